import fc from "fast-check";
import { expect, test } from "vitest";
import { autocorrelations, diagnose, summary } from "../../diagnostics/index.js";
import { acfPlot, formatDiagnosis, formatSummary, tracePlot } from "../../report/index.js";
import { constant, draws, expectClose, expected, further } from "./fixtures.js";

const diagnosis = diagnose(draws);

test.each(Object.keys(expected))("%s equals coda", (name) => {
  for (const key of ["psrf", "psrfUpper", "essSpectral", "gewekeZ"])
    expectClose(diagnosis.variables[name][key], expected[name][key], key);
});

test("the multivariate factor covers the selected variables of the model", () => {
  const vars = ["lp__", ...further.multivariate.names];
  expectClose(diagnose(draws, { vars }).multivariatePsrf, further.multivariate.psrf);
  expect(diagnose({ x: [draws.sticky[0]] })).toMatchObject({
    multivariatePsrf: null,
    reason: "Gelman-Rubin needs two chains",
  });
});

test("drift is warned of, and good or constant chains are not", () => {
  expect(diagnosis.warnings.at(-1)).toMatch(/Geweke.* for drifting\./);
  expect(diagnose({ x: draws.independent, fixed: [constant(1), constant(1)] }).warnings).toEqual([]);
});

test("whatever the draws, nothing is NaN and every null has a reason", () => {
  const run = fc.tuple(fc.oneof(fc.double(), fc.integer({ min: 0, max: 2 })), fc.constantFrom(1, 1, 2, 12, 200));
  const chain = fc.array(run, { maxLength: 6 }).map((runs) => runs.flatMap(([value, n]) => [...constant(value, n)]));
  const property = fc.property(fc.array(chain, { maxLength: 3 }), (x) => {
    const results = [summary({ x }), diagnose({ x }), autocorrelations({ x })];
    JSON.stringify(results, (key, value) => {
      if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`${key} is ${value}`);
      return value;
    });
    for (const { variables, reasons } of results)
      if (JSON.stringify(variables.x).includes("null")) expect(variables.x.reason ?? reasons.x).toBeTruthy();
    const text = [formatSummary(results[0]), formatDiagnosis(results[1]), acfPlot(results[2]), tracePlot({ x })];
    expect(text.join("\n")).not.toMatch(/[^(]NaN|Infinity|null/);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
