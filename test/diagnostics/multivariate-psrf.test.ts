import { expect, test } from "vitest";
import { multivariatePsrf } from "../../diagnostics/multivariate-psrf.js";
import { mean, variance } from "../support/statistics.js";
import { draws, expectClose, further, transformed } from "./fixtures.js";

const variables = further.multivariate.names.map((name) => draws[name]);
const remainder = (total) =>
  draws.sticky.map((chain, index) => chain.map((value, draw) => total(index) - value - draws.shifted[index][draw]));

test("equals coda where there are as many variables as chains", () => {
  expectClose(multivariatePsrf(variables), further.multivariate.psrf);
});

test("of one variable is the uncorrected univariate factor", () => {
  const ratio = variance(draws.shifted.map(mean)) / mean(draws.shifted.map(variance));
  expectClose(multivariatePsrf([draws.shifted]), Math.sqrt(499 / 500 + (5 / 4) * ratio));
});

test("constants, copies and the last entry of a simplex change nothing", () => {
  const more = [transformed(draws.wider, () => 0.1), remainder(() => 1), transformed(draws.wider, (x) => x * 1e300)];
  expectClose(multivariatePsrf([...more, ...variables]), further.multivariate.psrf);
});

test("is null for one chain, or if a combination differs between chains and never moves", () => {
  expect(multivariatePsrf(variables.map((chains) => chains.slice(0, 1)))).toBeNull();
  expect(multivariatePsrf([...variables, remainder((chain) => chain)])).toBeNull();
});
