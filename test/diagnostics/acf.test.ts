import { expect, test } from "vitest";
import { acf, autocorrelations } from "../../diagnostics/acf.js";
import { cases, constant, draws, expectClose, expected } from "./fixtures.js";

test.each(Object.keys(expected))("short lags of %s equal R", (name) => {
  expectClose(autocorrelations(draws, { vars: [name], lags: 5 }).variables[name][0], expected[name].acfChain1);
});

test.each(cases)("lag 100 of $label, by transform, equals R", (item) => {
  expectClose(acf(item.input, 100)[0][100], item.acfLag100);
});

test("lags stop at the end of the chain, and a null chain has its reason", () => {
  expect(autocorrelations({ x: [[1, 2, 3]] })).toEqual({ variables: { x: [[1, 0, -0.5]] } });
  expect(autocorrelations({ x: [constant(1), [1, Infinity], []] })).toEqual({
    variables: { x: [null, null, null] },
    reasons: { x: "constant; some draws are not finite; no draws" },
  });
  expect(() => autocorrelations(draws, { lags: -1 })).toThrow(/lags must be a whole number/);
});
