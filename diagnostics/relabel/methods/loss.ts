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

/** Simulated annealing, a coordinate at a time, with steps that shrink as they are refused. Returns the coordinates. */
function anneal(
  { model }: With<"mixture">["mixture"],
  first: unknown,
  loss: (state: unknown) => number,
  random: Random,
): number[] {
  const coordinates = model.coordinates();
  const lossAt = (position: number[]): number => {
    try {
      const { state } = coordinates.write(position, first);
      return model.logPrior(state) > -Infinity ? loss(state) : Infinity;
    } catch (error) {
      if (isDomainError(error)) return Infinity;
      throw error;
    }
  };
  let position = coordinates.read(first);
  let current = lossAt(position);
  const [scale, steps] = [Math.abs(current), position.map((value) => 0.05 * (Math.abs(value) || 1))];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const temperature = scale * HOTTEST * (COLDEST / HOTTEST) ** (sweep / (SWEEPS - 1));
    steps.forEach((step, at) => {
      const proposal = position.with(at, position[at] + step * random.normal());
      const proposed = lossAt(proposal);
      // A coordinate that leaves the density as it is, such as a hyperparameter, stays where it was.
      const isAccepted = proposed !== current && proposed - current < -temperature * Math.log(random.uniform());
      if (isAccepted) [position, current] = [proposal, proposed];
      steps[at] *= isAccepted ? 1.5 : 0.8;
    });
  }
  return position;
}

export const loss: Method<"mixture" | "probabilities"> = {
  needs: ["mixture", "probabilities"],
  relabel(switched) {
    const { mixture, states, observations, start } = switched;
    const { model, hidden } = mixture;
    const lossOf = expectedLoss(switched);
    const coordinates = model.coordinates();
    const candidates = spread(switched.draws, CANDIDATES)
      .map((draw) => hidden.permute(mixture.state(draw), start[draw]))
      .filter((state) => coordinates.read(state).every(Number.isFinite));
    if (candidates.length === 0)
      throw new InputError(
        "There is no point estimate to be found: in every draw that was tried, a component has a weight of 0 or " +
          'another parameter is at its limit. Fit only as many components as are occupied, or use "stephens".',
      );
    const first = candidates[argMax(candidates.map((state) => -lossOf(state)))];
    const found = coordinates.write(anneal(mixture, first, lossOf, switched.random), first).state;
    // The same round trip through the coordinates leaves equal, to the bit, whatever the search has not moved.
    const unmoved = model.report(coordinates.write(coordinates.read(first), first).state);

    const [classification, table] = [
      new MeanClassification(observations, states),
      new Float64Array(observations * states),
    ];
    hidden.probabilities(found, table);
    classification.add(table, range(states));
    classification.refresh();
    return {
      permutations: assignEach(switched, start, (draw, cost) =>
        classification.writeCosts(switched.probabilities(draw), cost),
      ),
      estimate: model.report(found).map((value, v) => (value === unmoved[v] ? Number.NaN : value)),
      description:
        "The estimate is the mixture nearest to the drawn ones in symmetrised Kullback-Leibler distance, " +
        "and each draw was matched to its classification of the observations.",
    };
  },
};
