import { expect, test } from "vitest";
import { hpdInterval } from "../../diagnostics/hpd.js";
import { cases, expectClose } from "./fixtures.js";

test.each(cases)("$label equals coda", (item) => expectClose(hpdInterval(item.input), item.hpd));

test("the interval of a falling density starts at its least draw", () => {
  expect(hpdInterval([[64, 1, 2, 4, 8, 16]], 0.5)).toEqual([1, 8]);
  expect(hpdInterval([[1, NaN]])).toBeNull();
});
