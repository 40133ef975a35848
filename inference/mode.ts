/** The maximum of the posterior density of a model with a gradient, by L-BFGS from several starts. */
import { checkModel } from "../src/driver.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { EXACT_KEY } from "../src/exact-positions.js";
import { type Model, requireCapability } from "../src/model.js";
import { argMax, arrayOf } from "../src/numerics/arrays.js";
import { periodic } from "../src/numerics/circle.js";
import { maximise } from "../src/numerics/lbfgs.js";
import { LOG_BOUND } from "../src/numerics/log-space.js";
import { createRandom } from "../src/random.js";

export interface ModeOptions {
  /** The number of starting points. 4 by default. */
  readonly restarts?: number;
  /** The most iterations from each. 1000 by default. */
  readonly iterations?: number;
  /** True finds the mode on the unconstrained scale, in place of that on the parameters' own. */
  readonly jacobian?: boolean;
  /** 1 by default. */
  readonly seed?: number;
}

export interface Mode {
  /** The value of each reported variable. */
  readonly variables: Readonly<Record<string, number>>;
  /** log p(parameters) + log p(y | parameters) there, with the Jacobian if that was asked for. */
  readonly logDensity: number;
  readonly converged: boolean;
  readonly warnings: readonly string[];
}

/** Starts whose log densities end further apart than this have found different peaks. */
const SAME_PEAK = 0.01;

export function posteriorMode<State>(model: Model<State>, options: ModeOptions = {}): Mode {
  checkModel("posteriorMode", model);
  checkKeys("posteriorMode", options, ["restarts", "iterations", "jacobian", "seed"]);
  if (!model.gradient)
    throw new InputError(
      `The mode needs a gradient, which this model (${model.description}) does not have. In model(...), give a ` +
        "traced likelihood. A mixture or an HMM has one if its number of states is fixed and its family gives one.",
    );
  requireCapability(model, "gradient", "posteriorMode");
  requireCapability(model, "coordinates", "posteriorMode");
  const restarts = checkInteger("restarts", options.restarts ?? 4, 1);
  const maxIterations = checkInteger("iterations", options.iterations ?? 1000, 1);
  const coordinates = model.coordinates();
  const whole = coordinates.names.find((_, index) => coordinates.isInteger[index]);
  if (whole) throw new InputError(`The mode needs real parameters, but ${whole} is a whole number.`);

  const peaks = arrayOf(restarts, (restart) => {
    const start = model.initialState(createRandom(options.seed ?? 1, restart + 1));
    const density = periodic(model.gradient(start, { jacobian: options.jacobian === true }), coordinates.isCircular);
    const { position, value, converged } = maximise(density, coordinates.read(start), { maxIterations });
    const { state } = coordinates.write(Array.from(position), start);
    // Under a shape below 1 the density rises without end, long after the value has rounded to the edge of its range.
    const hasRunOff = !options.jacobian && EXACT_KEY in Object(state) && position.some((x) => Math.abs(x) > LOG_BOUND);
    return { state, value, converged: converged && !hasRunOff };
  });
  const best = peaks[argMax(peaks.map(({ value }) => value))];
  const lower = peaks.filter(({ value, converged }) => converged && value < best.value - SAME_PEAK).length;
  const warnings: string[] = [];
  if (!best.converged)
    warnings.push(
      "The search did not converge. The density may have no maximum, as in a centred hierarchical model, or under " +
        "a prior whose shape is below 1.",
    );
  if (lower > 0) warnings.push(`${lower} of ${restarts} starts ended on a lower peak, so there may be a higher one.`);
  const values = model.report(best.state);
  return {
    variables: Object.fromEntries(model.variables.map((name, index) => [name, values[index]])),
    logDensity: best.value,
    converged: best.converged,
    warnings,
  };
}
