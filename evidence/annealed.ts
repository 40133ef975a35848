/** Annealed importance sampling (Neal 2001). The mean weight is unbiased for the evidence, however poor the moves. */
import type { Estimator } from "./estimator.js";
import { average, weightWarnings } from "./support/average.js";
import { buildLadder, tempered } from "./support/ladder.js";
import { PriorDraws } from "./support/prior-draws.js";
import { Space } from "./support/space.js";

export const annealed: Estimator = {
  budget: ["draws", "rungs", "sweeps"],
  estimate({ model, random }, { draws = 300, rungs, sweeps = 1 }) {
    const space = new Space(model);
    const prior = new PriorDraws(space, random);
    // The variance of a log weight is about the squared length of the path over the number of rungs.
    const ladder = buildLadder(space, prior, (stages) => rungs ?? Math.min(2000, Math.max(30, stages ** 2)), random);
    const logWeights = prior.take(draws).map((start) => {
      if (start.logLikelihood === -Infinity) return -Infinity;
      let [point, logWeight] = [start, 0];
      ladder.forEach(({ power, mover }, index) => {
        const below = ladder[index - 1];
        logWeight += (power - (below?.power ?? 0)) * point.logLikelihood;
        if (mover !== below?.mover) point = mover.admit(point);
        if (power < 1) point = mover.move(point, tempered(power), sweeps, random);
      });
      return logWeight;
    });
    const weights = average({ independent: logWeights });
    return {
      logEvidence: weights.logMean,
      standardError: weights.error,
      warnings: [...weightWarnings(weights, "particles", "Raise rungs or sweeps."), ...prior.warnings()],
    };
  },
};
