/**
 * Power posteriors (Friel and Pettitt 2008), joined by stepping stones (Xie, Lewis, Fan, Kuo and Chen 2011): each rung
 * estimates its ratio to the next by importance sampling, which has none of the bias of the trapezoid rule.
 */
import { rhat } from "../diagnostics/rhat.js";
import { arrayOf } from "../src/numerics/arrays.js";
import type { Estimator } from "./estimator.js";
import { average, weightWarnings } from "./support/average.js";
import { buildLadder, resample, tempered } from "./support/ladder.js";
import { PriorDraws } from "./support/prior-draws.js";
import { type Point, Space } from "./support/space.js";
import { warnIf } from "./support/warn-if.js";

const CHAINS = 8;
const SHORTEST_CHAIN = 12;
const WARMUP_SHARE = 0.1;
const LARGEST_RHAT = 1.25;

export const power: Estimator = {
  budget: ["draws", "rungs", "sweeps"],
  estimate({ model, random }, { draws = 2000, rungs, sweeps = 1 }) {
    const space = new Space(model);
    const prior = new PriorDraws(space, random);
    const ladder = buildLadder(space, prior, (stages) => rungs ?? Math.max(10, 2 * stages), random);
    const warmup = Math.ceil((WARMUP_SHARE * draws) / CHAINS);
    const length = Math.max(SHORTEST_CHAIN, Math.floor(draws / CHAINS) - warmup);

    const fromPrior = prior.take(draws);
    const stones = [average({ independent: fromPrior.map(({ logLikelihood }) => ladder[0].power * logLikelihood) })];
    let points = resample(fromPrior, ladder[0].power, CHAINS, random);
    let worstRhat = 1;
    ladder.slice(0, -1).forEach(({ power, mover }, index) => {
      const [target, step] = [tempered(power), ladder[index + 1].power - power];
      const visited = points.map((start) => {
        let point = mover.move(mover.admit(start), target, warmup * sweeps, random);
        return arrayOf(length, (): Point<(typeof start)["state"]> => {
          point = mover.move(point, target, sweeps, random);
          return point;
        });
      });
      const chains = visited.map((chain) => chain.map(({ logLikelihood }) => step * logLikelihood));
      stones.push(average({ chains }));
      worstRhat = Math.max(worstRhat, rhat(chains) ?? 1);
      // Each chain goes on from a draw of its own that suits the next rung, so the chains stay independent.
      points = visited.flatMap((chain) => resample(chain, step, 1, random));
    });

    const carrying = Math.min(...stones.map((stone) => stone.carrying));
    return {
      logEvidence: stones.reduce((total, { logMean }) => total + logMean, 0),
      standardError: Math.hypot(...stones.map(({ error }) => error)),
      warnings: [
        ...weightWarnings({ carrying }, "draws at one rung", "Raise rungs."),
        ...warnIf(
          worstRhat > LARGEST_RHAT,
          `The chains have not converged at every rung: R-hat reaches ${worstRhat.toFixed(2)}. Raise draws or sweeps.`,
        ),
        ...prior.warnings(),
      ],
    };
  },
};
