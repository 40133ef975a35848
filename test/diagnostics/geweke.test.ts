import { test } from "vitest";
import { geweke } from "../../diagnostics/geweke.js";
import { expectFrequencies } from "../support/statistics.js";
import { autoregression, cases, expectClose } from "./fixtures.js";

test.each(cases)("$label equals coda", (item) => expectClose(geweke(item.input), item.gewekeZ));

test("independent draws fail one time in twenty", () => {
  const failures = geweke(autoregression(0, 400, 1000)).filter((z) => Math.abs(z) > 1.96).length;
  expectFrequencies([failures, 400 - failures], [0.05, 0.95]);
});
