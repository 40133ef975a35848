/** A model file for each column of docs/tools-by-model.md. Its priors ignore the data, and every family can give a value near 1. */
import { dist, duration, family, hmm, hsmm, linear, mixture } from "ergodic";

const [centre, positive] = [dist.normal(1, 0.5), dist.logNormal(0, 0.25)];
const normal = () => family.normal({ mean: centre, sd: positive });
const on = (data, intercept = dist.normal(0, 0.5)) =>
  linear({ x: { w: data.numbers("w") }, intercept, coefficient: dist.normal(0, 0.5) });

export const KINDS = {
  mixture: (options) => mixture({ components: 2, ...options }),
  hmm: (options) => hmm({ states: 2, ...options }),
  hsmm: (options) => hsmm({ states: 2, duration: duration.poisson({ rate: dist.gamma(8, 6) }), ...options }),
};
const ALL = Object.keys(KINDS);

/** Each feature's kinds of model, and the options that give it. */
export const FEATURES = {
  columns: [
    ALL,
    (data) => ({
      y: { y: data.numbers("y"), item: data.symbols("item") },
      family: { y: normal(), item: family.categorical({ alphabet: ["a", "b"] }) },
    }),
  ],
  "linear family": [ALL, (data) => ({ family: family.normal({ mean: on(data, centre), sd: positive }) })],
  "linear transition": [["hmm"], (data) => ({ transition: on(data) })],
  "linear weight": [["mixture"], (data) => ({ weight: on(data) })],
  "linear initial": [["hmm", "hsmm"], (data) => ({ initial: on(data) })],
  "linear duration": [["hsmm"], (data) => ({ duration: duration.poisson({ rate: on(data) }) })],
  "linear jumps": [["hsmm"], (data) => ({ states: 3, transition: on(data) })],
  custom: [
    ALL,
    () => ({
      family: family.custom({
        prior: { scale: positive, shape: dist.logNormal(0.4, 0.15) },
        distribution: ({ shape, scale }) => dist.weibull(shape, scale),
      }),
    }),
  ],
  zeroInflated: [
    ALL,
    (data) => ({
      y: data.numbers("y").map((value) => (value < 0.35 ? 0 : value)),
      family: family.zeroInflated(family.gamma({ mean: positive, sd: positive }), { zero: dist.beta(3, 9) }),
    }),
  ],
  direction: [ALL, () => ({ family: family.vonMises({ direction: dist.vonMises(2.5, 1), concentration: positive }) })],
  known: [ALL, () => ({})],
};

/** Every feature that this kind of model can have, with a column for each family. */
function together(data, kind) {
  const all = Object.values(FEATURES).flatMap(([kinds, optionsOf]) => (kinds.includes(kind) ? optionsOf(data) : []));
  const [columns, ...rest] = all;
  const families = rest.filter((options) => options.family);
  const named = (key, otherwise?) => Object.fromEntries(families.map((own, c) => [`c${c}`, own[key] ?? otherwise]));
  return {
    ...Object.assign({}, ...rest),
    y: { item: columns.y.item, ...named("y", data.numbers("y")) },
    family: { item: columns.family.item, ...named("family") },
  };
}

/** With no `feature`, the model has them all. */
export default function build(data, { feature, kind, isKnown = (feature ?? "known") === "known" }) {
  return KINDS[kind]({
    y: data.numbers("y"),
    family: normal(),
    ...(kind !== "mixture" && { sequence: data.symbols("id") }),
    ...(isKnown && { known: data.numbers("known") }),
    ...(feature ? FEATURES[feature][1](data) : together(data, kind)),
  });
}
