/** The leave-one-out terms log p(y_t | every other y, parameters) of a hidden-state model. */
import type { Pointwise } from "../../evidence/capabilities.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { type Emissions, fillLogDensities } from "../../src/trellis/emissions.js";
import { forward } from "../../src/trellis/forward.js";
import { leaveOneOut } from "../../src/trellis/segments/leave-one-out.js";
import { type ForwardPass, hasSegments, isSemiMarkov } from "../../src/trellis/trellis.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Structure } from "./structure.js";

const INDEPENDENT =
  "The terms are p(y[i] | parameters), with the component summed out. Given the parameters, the observations of a " +
  "mixture are independent.";
const DEPENDENT =
  "The observations are dependent, so the terms are p(y[t] | all other y, parameters), with the hidden states summed " +
  "out. Dividing the likelihood by one gives that of the data with y[t] missing, so they are valid for leaving out " +
  "one observation. They measure how well a gap is filled, not how well the future is forecast.";
const LAGGED = " An observation that is left out still serves as a regressor for those after it.";

/** A state's density is raised to within this of the best state's, in logs, so that its probability cannot underflow. */
const WIDEST_GAP = 200;
/** The smoother on (state, age) has an absolute error, which a wider gap than this would magnify too far. */
const WIDEST_GAP_ON_AGES = 10;

export function pointwiseOf(structure: Structure): Pointwise<ParameterValues> {
  const { process, columns, layout, observed, length } = structure;
  let observedSteps: number[] | undefined;
  const steps = (): number[] => {
    observedSteps ??= range(length)
      .filter((step) => !observed.isMissing(step))
      .sort((a, b) => layout.positions[a] - layout.positions[b]);
    return observedSteps;
  };
  return {
    description:
      (process.isSequential ? DEPENDENT : INDEPENDENT) +
      (columns.some(({ components }) => components.lags) ? LAGGED : ""),
    positions: () => steps().map((step) => layout.positions[step]),
    terms: (parameters) => termsAt(structure, parameters, steps()),
  };
}

/** 1 / p(y_t | the others) = Σ_k P(z_t = k | y) / p(y_t | z_t = k), so one smoothing pass gives every term. */
function termsAt(structure: Structure, parameters: ParameterValues, steps: readonly number[]): Float64Array {
  const { length, process } = structure;
  const { states, stateOf = range(states) } = process;
  const trellis = structure.trellis(parameters);
  const passWith = (logDensities: Float64Array): ForwardPass =>
    forward(structure.trellis(parameters, emissionsOf(logDensities, states)));
  const exact = new Float64Array(length * states);
  fillLogDensities(structure.observed.emissions(parameters), 0, length, exact);
  const raised = exact.slice();
  const best = new Float64Array(length).fill(-Infinity);
  let gap = 0;
  for (let t = 0; t < length; t++) {
    for (let cell = t * states; cell < (t + 1) * states; cell++) best[t] = Math.max(best[t], exact[cell]);
    for (let cell = t * states; cell < (t + 1) * states; cell++) {
      gap = Math.max(gap, best[t] - exact[cell]);
      raised[cell] = Math.max(exact[cell], best[t] - WIDEST_GAP);
    }
  }

  const { logLikelihood } = structure.possibleForward(parameters);
  if (isSemiMarkov(trellis) && !(hasSegments(trellis) && trellis.transitions.onGraph) && gap > WIDEST_GAP_ON_AGES) {
    const { stepWeights } = process;
    const all = leaveOneOut(
      { ...trellis, emissions: emissionsOf(exact, states) },
      stepWeights && { kind: "table", states, codes: stepWeights.codes, logTable: stepWeights.logTable(parameters) },
    );
    return Float64Array.from(steps, (t) => all[t]);
  }
  const pass = gap > WIDEST_GAP ? passWith(raised) : structure.forward(parameters);
  // Structural zeros can force the path through a raised state. Each observation is then left out in its turn.
  if (Math.abs(pass.logLikelihood - logLikelihood) > 1e-6)
    return Float64Array.from(steps, (t) => {
      const without = exact.slice().fill(0, t * states, (t + 1) * states);
      return logLikelihood - passWith(without).logLikelihood;
    });

  const smoothed = new Float64Array(length * stateOf.length);
  pass.smoothed(smoothed);
  const terms = new Float64Array(steps.length);
  const inverse = arrayOf(states, () => 0);
  for (let index = 0; index < steps.length; index++) {
    const t = steps[index];
    for (let k = 0; k < states; k++) inverse[k] = Math.exp(best[t] - raised[t * states + k]);
    let total = 0;
    for (let node = 0; node < stateOf.length; node++)
      total += smoothed[t * stateOf.length + node] * inverse[stateOf[node]];
    terms[index] = best[t] - Math.log(total);
  }
  return terms;
}

function emissionsOf(logDensities: Float64Array, states: number): Emissions {
  return {
    kind: "general",
    states,
    fill: (from, to, out) => out.set(logDensities.subarray(from * states, to * states)),
  };
}
