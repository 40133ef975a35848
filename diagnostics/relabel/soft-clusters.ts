/** Soft labels across draws whose number of clusters varies (Puolamäki and Kaski 2009, Algorithm 2). */
import { type Fit, rowsOf } from "../../src/draws.js";
import { checkModel } from "../../src/driver.js";
import { checkInteger, checkKeys } from "../../src/errors.js";
import { type Model, requireCapability } from "../../src/model.js";
import { argMax, arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { BernoulliMixture } from "./bernoulli-mixture.js";
import { groupsOf } from "./label-columns.js";
import { describeFit } from "./membership.js";
import { readAllocations } from "./read-arrays.js";

export interface SoftClusterOptions {
  /** How many groups to find. By default, the most frequent number of clusters that have members. */
  readonly groups?: number;
  readonly seed?: number;
}

export interface SoftClusters {
  /** membership[i][g] = P(observation i is in group g). Groups are numbered by size, largest first. */
  readonly membership: number[][];
  /** For each draw, from each label in use to the probability of each group. Two clusters may share a group. */
  readonly weights: Map<number, number[]>[];
  readonly description: string;
}

/** `allocations` is [draw][observation]. Labels are any whole numbers from 0 to 65,535, with gaps or not. */
export function softClusters(
  allocations: ArrayLike<ArrayLike<number>>,
  options: SoftClusterOptions = {},
): SoftClusters {
  checkKeys("softClusters", options, ["groups", "seed"]);
  const { labels } = readAllocations(allocations, { firstLabel: 0 });
  const inUse = labels.map((own) => [...new Set(own)]);
  const packed = labels.map((own, draw) => own.map((label) => inUse[draw].indexOf(label)));
  const [draws, observations] = [labels.length, labels[0].length];
  const frequencies = new Float64Array(observations + 1);
  for (const { length } of inUse) frequencies[length]++;
  const groups = checkInteger("groups", options.groups ?? argMax(frequencies), 1, observations);
  const states = frequencies.findLastIndex((count) => count > 0);

  const mixture = new BernoulliMixture(
    { draws, observations, states, allocations: (draw) => packed[draw] },
    groups,
    false,
  );
  const { beta, isSettled } = mixture.fit(createRandom(options.seed ?? 1));
  const rows = arrayOf(observations, (i) => Array.from(beta.subarray(i * groups, (i + 1) * groups)));
  const sizes = arrayOf(groups, (g) => sum(rows.map((row) => row[g])));
  const order = range(groups).sort((a, b) => sizes[b] - sizes[a]);
  const [write, shares] = [mixture.rowLikelihoods(beta), new Float64Array(groups * states)];
  return {
    membership: rows.map((row) => order.map((g) => row[g] / sum(row))),
    weights: inUse.map((own, draw) => {
      write(draw, shares);
      mixture.share(draw, shares);
      return new Map(own.map((label, l) => [label, order.map((g) => shares[g * states + l])]));
    }),
    description: `The clusters of all draws were fitted with a Bernoulli mixture of ${groups} groups.${describeFit(draws, isSettled)}`,
  };
}

/** One draw of the hidden states, from 1, for each draw of a fit: [draw][observation], with the chains end to end. */
export function drawAllocations(model: Model, fit: Fit): Uint16Array[] {
  checkModel("drawAllocations", model);
  const random = createRandom(fit.settings.seed);
  const chains: Uint16Array[][] = [];
  for (const { model: own, positions } of groupsOf(model, fit.draws)) {
    requireCapability(own, "hidden", "Drawing allocations");
    requireCapability(own, "restore", "Drawing allocations");
    const rows = rowsOf(fit.draws, own.variables);
    positions.forEach((draws, chain) => {
      chains[chain] ??= [];
      for (const draw of draws) {
        const path = own.hidden.path(own.hidden.redraw(own.restore(rows[chain][draw]), random));
        chains[chain][draw] = new Uint16Array(path).map((state) => state + 1);
      }
    });
  }
  return chains.flat();
}
