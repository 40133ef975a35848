import { expect, test } from "vitest";
import { rhat } from "../../diagnostics/rhat.js";
import { cases, constant, expectClose } from "./fixtures.js";

test.each(cases)("$label equals R's posterior", (item) => expectClose(rhat(item.input), item.rhat));

test("two equally frequent values, which fold into one, still have an R-hat", () => {
  expect(rhat([constant(0).map((_, draw) => draw % 2)])).toBeCloseTo(Math.sqrt(49 / 50), 12);
});
