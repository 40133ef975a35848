/**
 * Celeux, Hurn and Robert (2000): estimate a mixture by the parameters whose density has the least posterior mean
 * symmetrised Kullback-Leibler distance to the drawn densities. That loss knows no labels. The paper stops at the
 * estimate; here the draws are then matched to its classification, so that the two can be read side by side.
 */
import { InputError, isDomainError } from "../../../src/errors.js";
import { argMax, range } from "../../../src/numerics/arrays.js";
import { logAddExp } from "../../../src/numerics/log-space.js";
import type { Random } from "../../../src/random.js";
import { assignEach } from "../assignment.js";
import { MeanClassification } from "../mean-classification.js";
import type { Method, With } from "../method.js";
import { spread } from "../permutations.js";

const NODES = 4000;
const AVERAGED_DRAWS = 1000;
const CANDIDATES = 100;
const SWEEPS = 200;
/** The temperature, as a share of the first loss, falls geometrically between these. */
const [HOTTEST, COLDEST] = [1e-2, 1e-9];
/** A density that has underflowed still gives a finite distance. */
const LEAST_LOG = -700;

/**
 * E ∫ (g - f)(log g - log f) for a density g, over the drawn f, up to a constant. It needs only the means
 * of f and log f, at nodes that are simulated from the mean of f.
 */
function expectedLoss({ mixture, draws, random }: With<"mixture">): (state: unknown) => number {
  const states = spread(draws, AVERAGED_DRAWS).map(mixture.state);
  const predictive = mixture.hidden.predictive(states, NODES, random);
  const logDensities = (state: unknown): Float64Array =>
    predictive.logDensities(state).map((value) => Math.max(value, LEAST_LOG));
  const [logMean, meanLog] = [new Float64Array(NODES).fill(-Infinity), new Float64Array(NODES)];
  for (const state of states)
    logDensities(state).forEach((value, node) => {
      logMean[node] = logAddExp(logMean[node], value - Math.log(states.length));
      meanLog[node] += value / states.length;
    });
  return (state) =>
    logDensities(state).reduce(
      (total, value, node) =>
        total + Math.exp(value - logMean[node]) * (value - meanLog[node]) - (value - logMean[node]),
      0,
    ) / NODES;
}

/** Simulated annealing, along one of the `free` coordinates at a time, with steps that shrink as they are refused. */
function anneal(
  first: number[],
  free: readonly number[],
  lossAt: (position: number[]) => number,
  random: Random,
): number[] {
  let [position, current] = [first, lossAt(first)];
  const [scale, steps] = [Math.abs(current), position.map((value) => 0.05 * (Math.abs(value) || 1))];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const temperature = scale * HOTTEST * (COLDEST / HOTTEST) ** (sweep / (SWEEPS - 1));
    for (const at of free) {
      const proposal = position.with(at, position[at] + steps[at] * random.normal());
      const proposed = lossAt(proposal);
      const isAccepted = proposed - current < -temperature * Math.log(random.uniform());
      if (isAccepted) [position, current] = [proposal, proposed];
      steps[at] *= isAccepted ? 1.5 : 0.8;
    }
  }
  return position;
}

/** The state of least loss, and its variables: NaN for one that the density does not depend on, like a hyperparameter. */
function minimise(switched: With<"mixture">): { state: unknown; estimate: number[] } {
  const { mixture, start } = switched;
  const { model, hidden } = mixture;
  const coordinates = model.coordinates();
  const candidates = spread(switched.draws, CANDIDATES)
    .map((draw) => hidden.permute(mixture.state(draw), start[draw]))
    .filter((state) => coordinates.read(state).every(Number.isFinite));
  if (candidates.length === 0)
    throw new InputError(
      "There is no point estimate to be found: in every draw that was tried, a component has a weight of 0 or " +
        'another parameter is at its limit. Fit only as many components as are occupied, or use "stephens".',
    );
  const lossOf = expectedLoss(switched);
  const best = candidates[argMax(candidates.map((state) => -lossOf(state)))];
  const stateAt = (position: number[]): unknown => coordinates.write(position, best).state;
  const lossAt = (position: number[]): number => {
    try {
      const state = stateAt(position);
      return model.logPrior(state) > -Infinity ? lossOf(state) : Infinity;
    } catch (error) {
      if (isDomainError(error)) return Infinity;
      throw error;
    }
  };

  const first = coordinates.read(best);
  const nudged = first.map((value, at) => first.with(at, value + 0.01 * (1 + Math.abs(value))));
  const free = range(first.length).filter((at) => lossAt(nudged[at]) !== lossAt(first));
  const [before, ...after] = [first, ...free.map((at) => nudged[at])].map((position) =>
    model.report(stateAt(position)),
  );
  const state = stateAt(anneal(first, free, lossAt, switched.random));
  const matters = (v: number): boolean => after.some((values) => values[v] !== before[v]);
  return { state, estimate: model.report(state).map((value, v) => (matters(v) ? value : Number.NaN)) };
}

export const loss: Method<"mixture" | "probabilities"> = {
  needs: ["mixture", "probabilities"],
  relabel(switched) {
    const { mixture, states, observations, start } = switched;
    const { state, estimate } = minimise(switched);
    const table = new Float64Array(observations * states);
    mixture.hidden.probabilities(state, table);
    const classification = new MeanClassification(observations, states);
    classification.add(table, range(states));
    classification.refresh();
    return {
      permutations: assignEach(switched, start, (draw, cost) =>
        classification.writeCosts(switched.probabilities(draw), cost),
      ),
      estimate,
      description:
        "The estimate is the mixture nearest to the drawn ones in symmetrised Kullback-Leibler distance, " +
        "and each draw was matched to its classification of the observations.",
    };
  },
};
