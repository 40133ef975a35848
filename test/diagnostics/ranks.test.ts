import fc from "fast-check";
import { expect, test } from "vitest";
import { rank } from "../../diagnostics/ranks.js";

test("the radix sort orders any finite doubles, also those that single precision cannot tell apart", () => {
  const close = fc.integer({ min: -5, max: 5 }).map((step) => 1 + step * 1e-13);
  const value = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), close, fc.integer({ min: -2, max: 2 }));
  const property = fc.property(fc.array(value, { minLength: 1, maxLength: 60, size: "max" }), (values) => {
    const { sorted, order } = rank([Float64Array.from(values)]);
    expect(new Set(order).size).toBe(values.length);
    expect(sorted.every((item, place) => place === 0 || item >= sorted[place - 1])).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
