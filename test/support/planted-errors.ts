/** Samplers with a mistake that a source paper prints. Each is built with the mistake, or without it. */
import { dist, duration, family, hmm, hsmm, model, modelChoice } from "../../index.js";
import { conditionals, cycle, ffbs, gibbs, metropolis } from "../../samplers/index.js";
import { arrayOf as list, sum as total } from "../../src/numerics/arrays.js";

const step = (description, move) => ({
  description,
  step: (state, { model: own, random }) => move(state, own, random),
});
const logPosterior = (own, state) => own.logPrior(state) + own.logLikelihood(state);

/** One or more independent observations from `law`, and a kernel that may depend on them. */
function general(prior, law, size, kernelFor, y = list(size, () => 1)) {
  return model({
    prior,
    logLikelihood: (values) => total(y.map((value) => law(values).logDensity(value))),
    kernel: kernelFor(y),
    simulate: (values, random) =>
      general(
        prior,
        law,
        size,
        kernelFor,
        list(size, () => law(values).sample(random)),
      ),
  });
}

const unitNormal = ({ mu }) => dist.normal(mu, 1);
const apart = family.normal({ mean: [-2, 2], sd: 1 });

function segmentsOf(path) {
  const starts = list(path.length, (t) => t).filter((t) => t === 0 || path[t] !== path[t - 1]);
  return starts.map((start, index) => ({ state: path[start], length: (starts[index + 1] ?? path.length) - start }));
}

/** The Gibbs update of Poisson durations, after the censored last segment has been completed. */
function durationRates({ offset = 1, completes = true }) {
  const update = step("rates", (state, _, random) => {
    const segments = segmentsOf(state.path);
    const last = segments.at(-1);
    const tail = list(60, (extra) =>
      Math.exp(dist.poisson(state.durationRate[last.state]).logDensity(last.length - 1 + extra)),
    );
    if (completes) last.length += random.index(tail);
    const rateOf = (own) =>
      dist.gamma(3 + total(own.map(({ length }) => length - offset)), 1 + own.length).sample(random);
    return { ...state, durationRate: [0, 1].map((k) => rateOf(segments.filter((segment) => segment.state === k))) };
  });
  return hsmm({
    y: list(6, () => 0),
    states: 2,
    family: apart,
    duration: duration.poisson({ rate: dist.gamma(3, 1) }),
    kernel: cycle(ffbs(), update),
  });
}

/** No effect, or an effect of `mu`, whose jump claims this prior constant and this bias towards the larger model. */
function twoModels(logError, y = 1) {
  const choice = modelChoice({
    models: [0, 1].map((size) =>
      model({
        prior: { sd: dist.uniform(0.5, 1.5), ...(size && { mu: dist.normal(0, 2) }) },
        logLikelihood: ({ sd, mu = 0 }) => dist.normal(mu, sd).logDensity(y),
      }),
    ),
    moves: [
      {
        forward: {
          name: "add",
          when: (s) => s.model === 1,
          auxiliary: () => dist.normal(0, 2),
          map: (s, mu) => ({ state: { ...s, model: 2, mu }, logJacobian: 0 }),
        },
        reverse: {
          name: "drop",
          when: (s) => s.model === 2,
          map: ({ sd, mu }) => ({ state: { model: 1, sd }, auxiliary: mu, logJacobian: 0 }),
        },
      },
    ],
  });
  const jump = step("jump", (state, own, random) => {
    const mu = state.model === 1 ? 2 * random.normal() : state.mu;
    const [small, large] = [
      { model: 1, sd: state.sd },
      { model: 2, sd: state.sd, mu },
    ];
    const logUp = logPosterior(own, large) - logPosterior(own, small) - dist.normal(0, 2).logDensity(mu) + logError;
    return Math.log(random.uniform()) < (state.model === 1 ? logUp : -logUp)
      ? state.model === 1
        ? large
        : small
      : state;
  });
  const simulate = ({ sd, mu = 0 }, random) => twoModels(logError, mu + sd * random.normal());
  return { ...choice, kernel: cycle(choice.kernel, jump), simulate };
}

export const PLANTED = {
  "Skilogianni (2017): a rejected proposal is kept all the same": (isWrong) =>
    general({ mu: dist.normal(0, 1) }, unitNormal, 2, () =>
      step("walk", (state, own, random) => {
        const proposal = { mu: state.mu + 0.5 * random.normal() };
        return isWrong || Math.log(random.uniform()) < logPosterior(own, proposal) - logPosterior(own, state)
          ? proposal
          : state;
      }),
    ),
  "Skilogianni (2017): a window that depends on the state, without its Hastings factor": (isWrong) =>
    general(
      { p: dist.beta(2, 2) },
      ({ p }) => dist.bernoulli(p),
      2,
      () =>
        metropolis({
          propose({ p }, random) {
            const reach = (at) => Math.min(at, 1 - at);
            const next = p + reach(p) * (2 * random.uniform() - 1);
            const logHastings = Math.abs(next - p) < reach(next) ? Math.log(reach(p) / reach(next)) : -Infinity;
            return { values: { p: next }, logHastings: isWrong ? 0 : logHastings };
          },
        }),
    ),
  "Skilogianni (2017): a conditional mean without the prior's mean": (isWrong) =>
    general({ mu: dist.normal(1, 1) }, unitNormal, 3, (y) =>
      gibbs({ mu: () => dist.normal((total(y) + Number(!isWrong)) / 4, 0.5) }),
    ),
  "Skilogianni (2017): a Poisson posterior with the rate b + 1, for b + n": (isWrong) =>
    general(
      { rate: dist.gamma(3, 1) },
      ({ rate }) => dist.poisson(rate),
      2,
      (y) => gibbs({ rate: () => dist.gamma(3 + total(y), isWrong ? 2 : 3) }),
    ),
  "Skilogianni (2017): a jump that drops the constant of a prior": (isWrong) =>
    twoModels(isWrong ? Math.log(2 * Math.sqrt(2 * Math.PI)) : 0),
  "Skilogianni (2017): a jump with the stray factor m' / m": (isWrong) => twoModels(isWrong ? Math.log(2) : 0),
  "Dias and Wedel (2004): the rate of a gamma taken for its scale": (isWrong) =>
    general(
      { precision: dist.gamma(3, 2) },
      ({ precision }) => dist.normal(0, precision ** -0.5),
      2,
      (y) =>
        gibbs({ precision: () => dist.gamma(4, (isWrong ? 1 / 2 : 2) + total(y.map((value) => value * value)) / 2) }),
    ),
  "Djurić and Chun (1999): time in a state counted in place of time less one": (isWrong) =>
    durationRates({ offset: isWrong ? 0 : 1 }),
  "Djurić and Chun (1999): the censored last segment taken as finished": (isWrong) =>
    durationRates({ completes: !isWrong }),
  "van Havre et al. (2016): the ratio for a stationary start upside down": (isWrong) => {
    const rows = step("rows", (state, _, random) => {
      const counts = [0, 1].map((i) =>
        [0, 1].map((j) => 1 + state.path.filter((k, t) => state.path[t - 1] === i && k === j).length),
      );
      const logTransition = counts.map((row) => dist.dirichlet(row).sample(random).map(Math.log));
      const first = state.path[0];
      const start = (logs) => 1 / (1 + Math.exp(logs[first][1 - first] - logs[1 - first][first]));
      const ratio = start(logTransition) / start(state.logTransition);
      return random.uniform() < (isWrong ? 1 / ratio : ratio) ? { ...state, logTransition } : state;
    });
    return hmm({ y: [0, 0], states: 2, family: apart, initial: "stationary", kernel: cycle(ffbs(), rows) });
  },
  "Mahmud and Schliep (2011): a transition before the first observation": (isWrong) => {
    const [initial, transition] = [
      [0.9, 0.1],
      [
        [0.2, 0.8],
        [0.6, 0.4],
      ],
    ];
    const options = { states: 2, transition, family: family.poisson({ rate: [dist.gamma(2, 1), dist.gamma(4, 1)] }) };
    const logInitial = (isWrong ? [0.24, 0.76] : initial).map(Math.log);
    const path = step("path", (state, own, random) => ({
      ...state,
      path: own.hidden.redraw({ ...state, logInitial }, random).path,
    }));
    return hmm({ ...options, y: [0, 0], initial, kernel: cycle(path, conditionals()) });
  },
};
