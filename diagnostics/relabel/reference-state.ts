/** A state near the posterior's mode, found before sampling. Every chain on every thread finds the same one. */
import { Chain } from "../../src/chain.js";
import type { Model } from "../../src/model.js";
import { ascending } from "./permutations.js";

const PILOT = { chains: 4, warmup: 20, draws: 20, thin: 1 };
/** Beyond the streams of any run's own chains. */
const FIRST_STREAM = 2 ** 31;

/** The draw of highest density in a few short chains, with its states in the order of their first parameter. */
export function referenceState(model: Model, seed: number): unknown {
  let best = [-Infinity];
  for (let index = 0; index < PILOT.chains; index++) {
    const chain = new Chain(model, { ...PILOT, seed }, FIRST_STREAM + index);
    while (!chain.done) {
      const row = chain.advance();
      if (row && row[0] > best[0]) best = row;
    }
  }
  const values = best.slice(1);
  const { labels } = model;
  const order = labels && ascending(labels, (state) => values[labels.parameters[state][0]]);
  return model.restore?.(order ? labels.permuteVariables(order).map((v) => values[v]) : values);
}
