/**
 * The posterior ordinate from the reversibility of a Metropolis-Hastings move (Chib and Jeliazkov 2001). The move is an
 * independence proposal on the folded posterior, so the ordinate is the average over all labellings. The draws may
 * come from any kernel.
 */
import type { Estimator } from "./estimator.js";
import { average, mapSeries, valuesOf, weightWarnings } from "./support/average.js";
import { logRatios } from "./support/ratios.js";

export const chibJeliazkov: Estimator = {
  budget: ["draws"],
  estimate({ posterior, random }, { draws }) {
    const { atProposals, atDraws } = logRatios(posterior(), random, draws);
    // Only its ratio to the proposal matters of the point θ*. At the median, moves to it and from it are both likely.
    const sorted = valuesOf(atDraws).sort();
    const star = sorted[sorted.length >> 1];
    const arriving = average(mapSeries(atDraws, (ratio) => Math.min(0, star - ratio)));
    const leaving = average(mapSeries(atProposals, (ratio) => Math.min(0, ratio - star)));
    return {
      logEvidence: star + leaving.logMean - arriving.logMean,
      standardError: Math.hypot(arriving.error, leaving.error),
      warnings: weightWarnings(leaving, "proposals", "Run longer chains, or raise draws."),
    };
  },
};
