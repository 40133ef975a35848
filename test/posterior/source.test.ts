import { expect, test } from "vitest";
import {
  changePoints,
  decode,
  durationLaws,
  family,
  fittedDensity,
  forecast,
  hmm,
  impute,
  mle,
  posteriorPredictive,
  score,
  stateProbabilities,
} from "../../index.js";
import { filter, logLikelihood, smooth } from "../../models/index.js";
import { expectClose, expectMean } from "../support/statistics.js";

const y = [0.1, -0.4, 0.5, null, 0.2, 5.2, 4.4, 5.9, 4.9, -0.8, 0.3, 0.9, 5.5, 4.2];
const chainOn = (y) => hmm({ y, states: 2, family: family.normal() });
const model = chainOn(y);
const found = mle(model, { restarts: 4 });

test("an estimate stands in for a fit, as a single draw", () => {
  const { mean, transition } = found.parameters;
  expectClose(stateProbabilities(model, found).probabilities, smooth(model, found));
  const scored = score(model, found, { y: [0, 5] }, { continue: false });
  expect(scored.logDensity).toBeCloseTo(logLikelihood(chainOn([0, 5]), found), 10);
  expect(durationLaws(model, found)[0].mean.median).toBeCloseTo(1 / transition[0][1], 2);
  const last = filter(model, found).at(-1);
  const high = last[0] * transition[0][1] + last[1] * transition[1][1];
  const { simulations } = forecast(model, found, { steps: 1 });
  expectMean(simulations.flat(), (1 - high) * mean[0] + high * mean[1]);
});

test.each([
  ["forecast", forecast],
  ["impute", impute],
  ["score", score, { y: [1] }],
  ["decode", decode, { y: [1] }],
  ["posteriorPredictive", posteriorPredictive, { replicates: 10 }],
  ["fittedDensity", fittedDensity],
  ["stateProbabilities", stateProbabilities],
  ["changePoints", changePoints],
])("%s says that the uncertainty of an estimate is left out", (_, tool, argument = undefined) => {
  expect(tool(model, found, argument).notes[0]).toMatch(/uncertainty of the parameters is left out/);
});

test("the estimate of another model is refused", () => {
  expect(() => forecast(hmm({ y, states: 3, family: family.normal() }), found)).toThrow(/array of 3 numbers/);
});
