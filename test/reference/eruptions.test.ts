/** Paroli and Spezia (2002): 107 eruption durations with gaps. Their printed M step is wrong; these are the corrected fits. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { em, family, hmm } from "../../models/index.js";
import { referenceFile } from "../support/reference.js";
import { expectClose } from "../support/statistics.js";

const source = referenceFile("methods/013.md");
const GAPS = [20, 34, 35, 36, 52, 78, 90, 91, 92, 93, 94];

describe.skipIf(!source)("Old Faithful's durations of August 1978", () => {
  const fit = (states) => {
    const durations = readFileSync(source, "utf8").split("```")[1].trim().split(/\s+/).map(Number);
    const y = durations.map((value, t) => (GAPS.includes(t + 1) ? null : value));
    return em(hmm({ y, states, family: family.normal(), initial: "stationary" }), { varianceFloor: 1e-3 });
  };

  test("one state", () => {
    const { logLikelihood, parameters } = fit(1);
    expectClose([logLikelihood, parameters.mean, parameters.sd[0] ** 2], [-136.5527, 3.4924, 1.007], 1e-4);
  });

  test("two states", () => {
    const { logLikelihood, parameters } = fit(2);
    // The reference figures leave the stationary start out of the M step, and so stop just short of the maximum.
    expect(logLikelihood).toBeGreaterThan(-90.83314);
    expect(logLikelihood).toBeLessThan(-90.83314 + 0.01);
    expectClose([parameters.mean, parameters.sd.map((sd) => sd ** 2)], [1.9157, 4.0146, 0.0445, 0.2297], 1e-3);
    expectClose([parameters.transition[0][1], parameters.transition[1][0]], [1, 0.3433], 0.01);
  });

  test("BIC prefers three states to two", () => {
    expect(fit(3).bic).toBeLessThan(fit(2).bic);
  });
});
