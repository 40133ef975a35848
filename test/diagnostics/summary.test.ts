import { describe, expect, test } from "vitest";
import { summary } from "../../diagnostics/summary.js";
import { autoregression, constant, draws, expectClose, expected, transformed } from "./fixtures.js";

const of = (chains) => summary({ x: chains }).variables.x;
const KEYS = ["mean", "sd", "q5", "median", "q95", "rhat", "essBulk", "essTail", "mcseMean"];

test.each(Object.keys(expected))("%s equals R's posterior", (name) => {
  for (const key of KEYS) expectClose(of(draws[name])[key], expected[name][key], key);
});

test("an ordinary variable has just the nine statistics, and sampler columns come only when asked for", () => {
  const source = { lp__: draws.lp__, stepsize__: [constant(0.1), constant(0.2)], x: draws.independent };
  expect(Object.keys(summary(source).variables)).toEqual(["lp__", "x"]);
  expect(Object.keys(of(draws.independent))).toEqual(KEYS);
  expect(summary(source, { vars: ["stepsize__"] })).toMatchObject({ variables: { stepsize__: {} }, warnings: [] });
  expect(summary({ draws: source, complete: true })).toEqual(summary(source));
});

test("only counts with few values get probabilities", () => {
  expect(of([[2, 2, 3, 2, -1]]).probabilities).toEqual({ "-1": 0.2, 2: 0.6, 3: 0.2 });
  expect(of([[2, 2.5]]).probabilities).toBeUndefined();
  expect(of([[1e300, 2e300]]).probabilities).toBeUndefined();
  expect(of([Array.from({ length: 51 }, (_, index) => index)]).probabilities).toBeUndefined();
});

describe("degenerate draws", () => {
  test.each([
    ["constant", [constant(0.1), constant(0.1)], { mean: 0.1, sd: 0, rhat: null, reason: "constant" }],
    ["no chains", [], { mean: null, median: null, reason: "no draws" }],
    ["no draws", [[], []], { mean: null, sd: null, reason: "no draws" }],
    ["one draw", [[1.5]], { mean: 1.5, sd: null, q95: 1.5, reason: expect.stringMatching(/too few/) }],
    ["three draws", [[1, 2, 3]], { mean: 2, sd: 1, essBulk: null, reason: expect.stringMatching(/too few/) }],
    ["absent twice", [[NaN, NaN, 2, 4]], { present: 0.5, mean: 3, median: 3 }],
    ["always absent", [constant(NaN)], { present: 0, mean: null, reason: expect.stringMatching(/absent/) }],
    ["infinite", [[1, 2, Infinity]], { mean: null, median: 2, q95: null, reason: expect.stringMatching(/finite/) }],
    ["stuck", [constant(0), constant(1)], { mean: 0.5, rhat: null, reason: expect.stringMatching(/stuck/) }],
    ["cut", [[5, ...constant(1)], constant(1)], { rhat: null, reason: expect.stringMatching(/last draws/) }],
  ])("%s", (_, chains, wanted) => {
    expect(of(chains)).toMatchObject(wanted);
    expect(JSON.parse(JSON.stringify(of(chains)))).toEqual(of(chains));
  });

  // Powers of two near 1e300 and 1e-300: any rounding could reorder the two draws that are equally near the median.
  test.each([2 ** 997, 2 ** -997, -1])("draws scaled by %s keep their diagnostics", (factor) => {
    const found = of(transformed(draws.independent, (value) => value * factor));
    const { mean, sd, mcseMean, rhat, essBulk } = expected.independent;
    const size = Math.abs(factor);
    expectClose([found.mean / factor, found.sd / size, found.mcseMean / size], [mean, sd, mcseMean]);
    expectClose([found.rhat, found.essBulk], [rhat, essBulk]);
  });

  test("a huge offset costs no accuracy", () => {
    const found = of(transformed(draws.counts, (value) => value + 1e15));
    for (const key of ["sd", "rhat", "essBulk", "essTail", "mcseMean"]) expectClose(found[key], expected.counts[key]);
  });

  test("chains of unequal length give every draw to the estimates and their last draws to R-hat", () => {
    const [a, b] = autoregression(0.5, 2, 200);
    const found = of([a, b.slice(0, 120)]);
    expectClose(found.mean, of([[...a, ...b.slice(0, 120)]]).mean);
    expect(found.rhat).toBe(of([a.slice(80), b.slice(0, 120)]).rhat);
    expect(found.reason).toMatch(/differ in length/);
  });
});

test("bad input is refused by name", () => {
  expect(() => summary(draws, { variables: [] })).toThrow(/no option "variables"/);
  expect(() => summary({ x: [1, 2, 3] })).toThrow(/"x" must be an array with one array of numbers per chain/);
  expect(() => summary({ x: [[1, null]] })).toThrow(/draw 2 is null/);
  expect(() => summary(Promise.resolve(draws))).toThrow(/await/);
  expect(() => summary(undefined)).toThrow(/Expected a fit/);
});
