/** What a likelihood with a gradient adds to a model. */
import { InputError } from "../../src/errors.js";
import type { Coordinates, Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { logDensityOf } from "../parameters/entry.js";
import { namesWith } from "../prior/default-kernel.js";
import type { Entry, Values } from "../prior/entries.js";
import type { GivenLikelihood } from "../prior/likelihood.js";
import { findStart } from "../prior/starting-values.js";
import { checkGradient, checkTrace } from "./checks.js";
import { tracedGradient } from "./gradient.js";
import { hiddenStatesOf, PATH_KEY } from "./hidden-states.js";

/** A program that works on more numbers than this is checked at one point, and a smaller one at several. */
const LARGE = 20_000;
const FURTHER_POINTS = 5;

export function gradientCapabilities(
  entries: readonly Entry[],
  example: Values,
  given: GivenLikelihood,
  coordinates: (over?: readonly string[]) => Coordinates<Values>,
): Pick<Model<Values>, "gradient" | "hidden"> {
  const likelihood = given.traceable?.(example);
  if (!likelihood) return {};
  const compiled = given.compiled?.(example);
  const gradient = tracedGradient(entries, example, likelihood, coordinates);

  const over = namesWith(entries, example, false);
  const random = createRandom(0, 1);
  const further = !compiled ? 1 : compiled.size > LARGE ? 0 : FURTHER_POINTS;
  for (const at of [example, ...arrayOf(further, () => findStart(entries, given.logLikelihood, random))]) {
    if (compiled) checkTrace("likelihood", compiled.evaluate(at), () => likelihood(at) as number, at);
    const position = Float64Array.from(coordinates(over).read(at));
    const density = gradient(at, { over, jacobian: false })(position, position.slice());
    if (density > -Infinity)
      checkTrace("log posterior", density, () => logDensityOf(entries, at) + given.logLikelihood(at), at);
    if (!compiled) checkGradient(gradient(at, { over }), coordinates(over), at);
  }

  if (!compiled?.trellis) return { gradient };
  if (PATH_KEY in example)
    throw new InputError(`${PATH_KEY} holds the states of the likelihood. Rename that parameter.`);
  return { gradient, hidden: hiddenStatesOf(compiled.trellis, compiled.evaluate, example) };
}
