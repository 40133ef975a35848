import { test } from "vitest";
import { betaQuantile, fQuantile } from "../../diagnostics/beta-quantile.js";
import { expectClose } from "./fixtures.js";

test("quantiles equal their closed forms", () => {
  expectClose(betaQuantile(0.3, 1, 4000), 1 - 0.7 ** (1 / 4000));
  expectClose(fQuantile(0.975, 2, 7), 3.5 * (0.025 ** (-2 / 7) - 1));
  expectClose(fQuantile(0.975, 2, Infinity), -Math.log(0.025));
  expectClose(fQuantile(0.95, 1, Infinity), 1.959964 ** 2);
});
