/** Each family of duration laws: with proper priors, and at fixed values beside its pmf written out by hand. */
import { dist, duration } from "../../index.js";
import { shiftedPoisson } from "./segments.js";

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
export const geometricPmf = (stay) => (d) => stay ** (d - 1) * (1 - stay);
const stagesPmf = (count, stay) => (d) =>
  d < count ? 0 : choose(d - 1, count - 1) * (1 - stay) ** count * stay ** (d - count);
const negativeBinomialPmf = (rate, shape) => (d) =>
  choose(d - 2 + shape, d - 1) * (shape / (rate + shape)) ** shape * (rate / (rate + shape)) ** (d - 1);
export const weibullLogPmf = (d, { scale, shape = 1.5 }) =>
  -(((d - 1) / scale) ** shape) + Math.log(-Math.expm1(((d - 1) / scale) ** shape - (d / scale) ** shape));

const ENTRY = [0.7, 0.3];
const MOVES = [
  [0.2, 0.5, 0.3],
  [0.1, 0.3, 0.6],
];
function graphPmf(d) {
  let at = ENTRY;
  for (let step = 1; step < d; step++) at = [0, 1].map((to) => at[0] * MOVES[0][to] + at[1] * MOVES[1][to]);
  return at[0] * MOVES[0][2] + at[1] * MOVES[1][2];
}

const STAYS = [0.3, 0.5, 0.7];
const RATES = [0.5, 1, 2];
const LISTS = [[0.5, 0, 0.5], [1], [0.1, 0.2, 0.3, 0.4]];

/** Name, family, the pmfs of three states, and whether it has a graph. */
export const FIXED_DURATIONS = [
  ["Poisson", duration.poisson({ rate: RATES }), RATES.map(shiftedPoisson), false],
  [
    "negative binomial",
    duration.negativeBinomial({ rate: RATES, shape: 0.4 }),
    RATES.map((rate) => negativeBinomialPmf(rate, 0.4)),
    false,
  ],
  [
    "negative binomial with a whole shape",
    duration.negativeBinomial({ rate: RATES, shape: [3, 1, 2] }),
    [3, 1, 2].map((shape, k) => negativeBinomialPmf(RATES[k], shape)),
    true,
  ],
  ["geometric", duration.geometric({ stay: STAYS }), STAYS.map(geometricPmf), true],
  ["stages", duration.stages({ count: 2, stay: STAYS }), STAYS.map((stay) => stagesPmf(2, stay)), true],
  ["categorical", duration.categorical({ probability: LISTS }), LISTS.map((list) => (d) => list[d - 1] ?? 0), true],
  ["graph", duration.graph({ entry: ENTRY, moves: MOVES }), STAYS.map(() => graphPmf), true],
  [
    "mixture",
    duration.mixture({
      components: [duration.geometric({ stay: STAYS }), duration.stages({ count: 3, stay: 0.1 })],
      weight: [0.4, 0.6],
    }),
    STAYS.map((stay) => (d) => 0.4 * geometricPmf(stay)(d) + 0.6 * stagesPmf(3, 0.1)(d)),
    true,
  ],
  [
    "custom",
    duration.custom({ prior: { scale: RATES }, logPmf: weibullLogPmf }),
    RATES.map((scale) => (d) => Math.exp(weibullLogPmf(d, { scale }))),
    false,
  ],
  [
    "custom with a heavy tail",
    duration.custom({ logPmf: (d) => -Math.log(d * (d + 1)) }),
    RATES.map(() => (d) => 1 / (d * (d + 1))),
    false,
  ],
];

export const FREE_DURATIONS = [
  ["Poisson", duration.poisson({ rate: dist.gamma(2, 1) })],
  ["Poisson, slice update", duration.poisson({ rate: dist.logNormal(0, 0.7) })],
  ["negative binomial", duration.negativeBinomial({ rate: dist.gamma(3, 2), shape: dist.gamma(2, 1) })],
  ["geometric", duration.geometric({ stay: dist.beta(2, 2) })],
  ["stages", duration.stages({ count: 2, stay: dist.beta(2, 4) })],
  ["categorical", duration.categorical({ max: 4 })],
  ["graph", duration.graph({ nodes: 2, entry: dist.dirichlet(1) })],
  [
    "mixture",
    duration.mixture({
      components: [duration.geometric({ stay: dist.beta(2, 4) }), duration.poisson({ rate: dist.gamma(6, 2) })],
    }),
  ],
  ["custom", duration.custom({ prior: { scale: dist.gamma(6, 3) }, logPmf: weibullLogPmf, max: 200 })],
];
