/**
 * Do two samples share a mean? Three different jumps give the same answer (Skilogianni 2017, section 5.4.2). Choose
 * one with --set jump=split, shift or fresh.
 */
import { dist, InputError, model, modelChoice } from "ergodic";
import type { Move } from "ergodic/samplers";

// Made-up samples, with a known standard deviation of 1.
const first = [0.1, -0.4, 0.6];
const second = [1.2, 0.9, 1.8];
const logLikelihood = (sample: number[], mean: number) =>
  sample.reduce((sum, value) => sum + dist.normal(mean, 1).logDensity(value), 0);

const prior = dist.normal(0, 2);
const models = [
  model({ prior: { t: prior }, logLikelihood: ({ t }) => logLikelihood(first, t) + logLikelihood(second, t) }),
  model({
    prior: { t1: prior, t2: prior },
    logLikelihood: ({ t1, t2 }) => logLikelihood(first, t1) + logLikelihood(second, t2),
  }),
];

type State = Record<string, number>;
const toTwo = { name: "to two means", when: (state: State) => state.model === 1 };
const toOne = { name: "to one mean", when: (state: State) => state.model === 2 };
const step = dist.normal(0, 0.7);

/** One draw sets the two means apart, and the way back draws nothing. */
const split: Move<State, number, undefined> = {
  forward: {
    ...toTwo,
    auxiliary: () => step,
    map: ({ t }, u) => ({ state: { model: 2, t1: t + u, t2: t - u }, logJacobian: Math.LN2 }),
  },
  reverse: {
    ...toOne,
    map: ({ t1, t2 }) => ({ state: { model: 1, t: (t1 + t2) / 2 }, auxiliary: (t1 - t2) / 2, logJacobian: -Math.LN2 }),
  },
};

/** Both ways are random. */
const shift: Move<State, number[], number> = {
  forward: {
    ...toTwo,
    auxiliary: () => step.repeat(2),
    map: ({ t }, [v1, v2]) => ({
      state: { model: 2, t1: t + v1, t2: t + v2 },
      auxiliary: (v1 + v2) / 2,
      logJacobian: 0,
    }),
  },
  reverse: {
    ...toOne,
    auxiliary: () => step,
    map({ t1, t2 }, v) {
      const t = (t1 + t2) / 2 - v;
      return { state: { model: 1, t }, auxiliary: [t1 - t, t2 - t], logJacobian: 0 };
    },
  },
};

/** The new parameters are drawn whole, and the old ones are what the way back would have to draw. */
const fresh: Move<State, number[], number> = {
  forward: {
    ...toTwo,
    auxiliary: ({ t }) => dist.normal(t, 0.7).repeat(2),
    map: ({ t }, [t1, t2]) => ({ state: { model: 2, t1, t2 }, auxiliary: t, logJacobian: 0 }),
  },
  reverse: {
    ...toOne,
    auxiliary: ({ t1, t2 }) => dist.normal((t1 + t2) / 2, 0.7),
    map: ({ t1, t2 }, t) => ({ state: { model: 1, t }, auxiliary: [t1, t2], logJacobian: 0 }),
  },
};

export default (_data: unknown, { jump = "split" }) => {
  const move = new Map<string, Move<State>>(Object.entries({ split, shift, fresh })).get(jump);
  if (!move) throw new InputError("jump must be split, shift or fresh.");
  return modelChoice({ models, moves: [move] });
};
