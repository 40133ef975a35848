/** Bridge sampling (Meng and Wong 1996) between the folded posterior and a mixture of normals that is fitted to it. */
import type { Estimator } from "./estimator.js";
import { weightWarnings } from "./support/average.js";
import { mengWong } from "./support/meng-wong.js";
import { logRatios } from "./support/ratios.js";

export const bridge: Estimator = {
  budget: ["draws"],
  estimate({ posterior, random }, { draws }) {
    const { atProposals, atDraws } = logRatios(posterior(), random, draws);
    const result = mengWong(atProposals, atDraws);
    return {
      logEvidence: result.logRatio,
      standardError: result.standardError,
      warnings: weightWarnings(result, "draws", "Run longer chains."),
    };
  },
};
