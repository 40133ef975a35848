/** Models whose evidence is known exactly, from closed forms, quadrature or enumeration. The tests use them too. */
import pineModel from "../../examples/pine.js";
import { dist, family, hmm, type Model, mixture, model } from "../../index.js";
import type { ScalarOption } from "../../models/parameters/value-prior.js";
import { readData } from "../../node/data/read-data.js";
import { tableOf } from "../../src/data/in-memory.js";

const williams = await readData("examples/data/pine.csv");
const changed = (name: string, value: number): number[] => williams.numbers(name).with(8, value);
/** Friel and Wyse's copy of the data differs in its ninth row. */
const frielWyse = tableOf({ y: changed("y", 3670), x: changed("x", 32.3), z: changed("z", 29) });

export const pine = (predictor: string): Model => pineModel(williams, { predictor });
export const conjugatePine = (predictor: string): Model => pineModel(frielWyse, { predictor, conjugate: true });

export const counts = { y: [0, 1, 7, 9, 0, 2, 8, 1], family: family.poisson({ rate: dist.gamma(2, 0.5) }) };

export const oneNormal = (): Model =>
  model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(1) });

/** Its two modes are so far apart that no chain ever switches. */
export const twoClusters = (mean: ScalarOption = dist.normal(0, 10)): Model =>
  mixture({ y: [-5, -5, 5, 5], components: 2, family: family.normal({ mean, sd: 1 }), weight: [0.5, 0.5] });

/** Data Set 6 of Emond, Raftery and Steele (2001), with the binomial coefficients. */
const identicalBinomials = (): Model =>
  mixture({ y: Array(204).fill(8), components: 2, family: family.binomial({ trials: 40 }) });

export const EXACT: Readonly<Record<string, readonly [build: () => Model, logEvidence: number]>> = {
  "Poisson HMM of 3": [() => hmm({ ...counts, states: 3 }), -20.360479],
  "Poisson mixture of 3": [() => mixture({ ...counts, components: 3 }), -20.372789],
  "identical binomials": [identicalBinomials, -386.703597],
  "Poisson HMM of 2": [() => hmm({ ...counts, states: 2 }), -21.024201],
  "Poisson mixture of 2": [() => mixture({ ...counts, components: 2 }), -20.726462],
  "two clusters": [twoClusters, -11.307257],
  "pine, density": [() => conjugatePine("x"), -310.128286],
  "pine, adjusted density": [() => conjugatePine("z"), -301.704602],
  "one normal mean": [oneNormal, -1.515512],
};
