/** NAME LENGTH [COLUMNS]: prints the seconds of one sweep of a model on simulated data. A process of its own shows its memory. */
import { createRandom, dist, duration, family, hhmm, hmm, hsmm, linear, type Model, mixture, model } from "ergodic";
import { observe } from "ergodic/math";
import { hmc } from "ergodic/samplers";
import { sweepSeconds } from "./sweep.js";

const [name, size, width = "4"] = process.argv.slice(2);
const random = createRandom(1);
let level = 0;
const y = Array.from({ length: Number(size) }, (_, t) => {
  if (t % 5 === 0 && random.uniform() < 0.4) level = (level + 1 + random.integer(2)) % 3;
  return 3 * level + random.normal();
});
const normal = { y, states: 3, family: family.normal() };
const durations = { ...normal, duration: duration.negativeBinomial({ shape: 2 }) };
const onNoise = (): ReturnType<typeof linear> => linear({ x: { noise: y.map(() => random.normal()) } });
const columns = (draw: (value: number) => number): Record<string, number[]> =>
  Object.fromEntries(Array.from({ length: Number(width) }, (_, column) => [`y${column}`, y.map(draw)]));

const MODELS: Record<string, () => Model> = {
  mixture: () => mixture({ y, components: 3, family: family.normal() }),
  "mixture of unknown size": () => mixture({ y, components: dist.discreteUniform(2, 4), family: family.normal() }),
  hmm: () => hmm(normal),
  "Poisson hmm": () =>
    hmm({ ...normal, y: y.map((value) => random.poisson(1 + value ** 2)), family: family.poisson() }),
  "Student-t hmm": () => hmm({ ...normal, family: family.studentT() }),
  "bivariate hmm": () =>
    hmm({ ...normal, y: y.map((value) => [value, random.normal()]), family: family.multivariateNormal() }),
  "autoregressive hmm": () => hmm({ ...normal, family: family.autoregression() }),
  "hmm of order 2": () => hmm({ ...normal, order: 2 }),
  "hmm of 2 lags": () => hmm({ ...normal, lags: 2 }),
  hhmm: () => hhmm({ ...normal, states: [2, 2] }),
  "hsmm on ages": () => hsmm({ ...durations, paths: "ages" }),
  "hsmm on a graph": () => hsmm({ ...durations, paths: "graph" }),
  "hsmm by beam": () => hsmm({ ...durations, paths: "beam" }),
  "latent classes": () =>
    mixture({
      y: columns((value) => Number(value + 3 * random.normal() > 3)),
      components: 3,
      family: family.categorical(),
    }),
  "gamma columns": () =>
    hmm({ ...normal, y: columns((value) => Math.exp(value / 3 + random.normal())), family: family.gamma() }),
  "hmm with covariates on its mean and moves": () =>
    hmm({ ...normal, family: family.normal({ mean: onNoise() }), transition: onNoise() }),
  "traced model": () =>
    model({
      prior: { mu: dist.normal(0, 5), sd: dist.halfNormal(5) },
      likelihood: ({ mu, sd }) => observe(y, dist.normal(mu, sd)),
      kernel: hmc(),
    }),
};

// Batches of equal work: the best of five short ones would catch quiet moments that no long one can.
const isHeavy = /columns|classes|covariates/.test(name);
const batch = Math.ceil(isHeavy ? 4e6 / (y.length * Number(width)) : 3e6 / y.length);
console.log(name === "list" ? Object.keys(MODELS).join("\n") : sweepSeconds(MODELS[name](), batch));
