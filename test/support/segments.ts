/** Semi-Markov chains by their definition, as oracles that share no code with the engine or the duration laws. */
import { enumerate } from "./enumeration.js";

export function runsOf(path) {
  const runs = [];
  for (const state of path)
    if (runs.at(-1)?.state === state) runs.at(-1).length++;
    else runs.push({ state, length: 1 });
  return runs;
}

export const shiftedPoisson = (rate) => (d) => {
  let logMass = -rate;
  for (let n = 1; n < d; n++) logMass += Math.log(rate / n);
  return Math.exp(logMass);
};

export function survivalOf(pmf, d) {
  let total = 1;
  for (let length = 1; length < d; length++) total -= pmf(length);
  return total < 1e-14 ? 0 : total;
}

export const normalDensity = (y, mean, sd = 1) =>
  Number.isNaN(y) ? 0 : -0.5 * ((y - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));

/** The law of the paths of sequences with the given `sizes`: the pmf for finished segments and survival for the last. */
export function enumerateSegments({ initial, jump, pmfs, logDensity, sizes }) {
  const logPrior = (path) =>
    runsOf(path).reduce((total, { state, length }, index, runs) => {
      const entering = index === 0 ? initial[state] : jump[runs[index - 1].state][state];
      return (
        total + Math.log(entering * (index === runs.length - 1 ? survivalOf(pmfs[state], length) : pmfs[state](length)))
      );
    }, 0);
  const starts = sizes.map((_, index) => sizes.slice(0, index).reduce((a, b) => a + b, 0));
  return enumerate(
    initial.length,
    starts.at(-1) + sizes.at(-1),
    (path) =>
      starts.reduce((total, start, index) => total + logPrior(path.slice(start, start + sizes[index])), 0) +
      path.reduce((total, state, t) => total + logDensity(t, state), 0),
  );
}

/** The jump matrix of Dewar, Wiggins and Wood (2012). */
export const JUMP = [
  [0, 0.3, 0.7],
  [0.6, 0, 0.4],
  [0.3, 0.7, 0],
];

export const lawOf = (pmf) => ({ logPmf: (d) => Math.log(pmf(d)), logSurvival: (d) => Math.log(survivalOf(pmf, d)) });
export const listed = (weights) => (d) => (weights[d - 1] ?? 0) / weights.reduce((a, b) => a + b);

/** Accurate far into both tails, where `lawOf` underflows. */
export function poissonLaw(rate) {
  const logs = [-Infinity, -rate];
  const logPmf = (d) => {
    while (logs.length <= d) logs.push(logs.at(-1) + Math.log(rate / (logs.length - 1)));
    return logs[d];
  };
  const logSurvival = (d) => {
    const peak = logPmf(Math.max(d, Math.ceil(rate)));
    let total = 0;
    for (let length = d; length < d + 3 * rate + 100; length++) total += Math.exp(logPmf(length) - peak);
    return peak + Math.log(total);
  };
  return { logPmf, logSurvival, logSlack: () => 0 };
}
