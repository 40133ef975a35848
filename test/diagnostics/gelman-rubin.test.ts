import { expect, test } from "vitest";
import { gelmanRubin } from "../../diagnostics/gelman-rubin.js";
import { cases, draws, expectClose } from "./fixtures.js";

test.each(cases)("$label equals coda", (item) => {
  const found = gelmanRubin(item.input);
  expectClose(found && [found.psrf, found.psrfUpper], item.psrf);
});

test("identical chains have infinite degrees of freedom and no correction", () => {
  const found = gelmanRubin([draws.sticky[0], draws.sticky[0]]);
  expect(found.psrf).toBeCloseTo(Math.sqrt(499 / 500), 12);
  expect(found.psrfUpper).toBeCloseTo(found.psrf, 12);
});
