/** The default kernel of `model` at the default settings, against posteriordb's reference posteriors. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { summary } from "../../diagnostics/index.js";
import eightSchools from "../../examples/eight-schools.js";
import { dist, model, sample } from "../../index.js";
import { referenceFile } from "../support/reference.js";
import { expectMean } from "../support/statistics.js";

const folder = referenceFile("data/posteriordb");
const read = (name) => JSON.parse(readFileSync(`${folder}/${name}.json`, "utf8"));

// The reference's flat prior on beta is a very wide normal here.
const kidScores = ({ kid_score, mom_iq }) =>
  model({
    prior: { beta: dist.normal(0, 1e6).repeat(2), sigma: dist.halfCauchy(2.5) },
    logLikelihood: ({ beta, sigma }) =>
      kid_score.reduce((sum, y, n) => sum + dist.normal(beta[0] + beta[1] * mom_iq[n], sigma).logDensity(y), 0),
  });

test.skipIf(!folder).each([
  ["eight_schools_noncentered", () => eightSchools],
  ["kidscore_momiq", kidScores],
])("%s has the reference's means and variances, with no warning", async (name, build) => {
  const fit = await sample(build(read(`${name}.data`)), { seed: 1 });
  expect(summary(fit).warnings).toEqual([]);
  for (const [variable, { mean, sd, mcse_mean, mcse_sd }] of Object.entries(read(`${name}.reference`).parameters)) {
    const chains = fit.draws[variable];
    expectMean(chains, mean, mcse_mean);
    expectMean(
      chains.map((chain) => chain.map((x) => (x - mean) ** 2)),
      sd ** 2,
      2 * sd * mcse_sd,
    );
  }
});
