/** Runs a tempered kernel and looks at every rung; and the exact posterior of a tiny normal HMM or mixture. */
import { logGamma } from "../../src/numerics/special.js";
import { createRandom } from "../../src/random.js";
import { enumerate } from "./enumeration.js";

/** result[rung][draw] = measure(that rung's state), with the levels that warm-up settled on. */
export function drawsAtEveryRung(model, measure, { warmup = 0, draws, seed = 1 }) {
  const random = createRandom(seed);
  let state = model.initialState(random);
  const tuning = model.kernel.start(model, state);
  const rows = [];
  for (let iteration = 0; iteration < warmup + draws; iteration++) {
    const warming = iteration < warmup ? { iteration, length: warmup } : undefined;
    state = model.kernel.step(state, { model, random, warmup: warming, record() {} }, tuning);
    if (!warming) rows.push(tuning.replicas.map((replica) => measure(replica.state)));
  }
  return { levels: tuning.levels, rungs: tuning.levels.map((_, rung) => rows.map((row) => row[rung])) };
}

export function logDirichletMultinomial(alphas, counts) {
  const total = (values) => values.reduce((a, b) => a + b);
  const cells = total(alphas.map((alpha, j) => logGamma(alpha + counts[j]) - logGamma(alpha)));
  return cells + logGamma(total(alphas)) - logGamma(total(alphas) + total(counts));
}

export function countMoves(path, states) {
  const counts = Array.from({ length: states }, () => new Array(states).fill(0));
  for (let t = 1; t < path.length; t++) counts[path[t - 1]][path[t]]++;
  return counts;
}

/** The law of the paths when y ~ normal(mean[z], 1)^power and each mean ~ normal(0, spread). */
export function exactPaths(y, states, logPathPrior, { power = 1, spread = 3 } = {}) {
  return enumerate(states, y.length, (path) => {
    let logWeight = logPathPrior(path);
    for (let k = 0; k < states; k++) {
      const own = y.filter((_, t) => path[t] === k);
      const precision = spread ** -2 + power * own.length;
      logWeight += (power * own.reduce((a, b) => a + b, 0)) ** 2 / (2 * precision) - 0.5 * Math.log(precision);
    }
    return logWeight;
  });
}

export const occupied = (path) => new Set(path).size;
