/** The split of any parameter: two values about the old one, a random offset apart in unconstrained coordinates. */
import type { Coordinates } from "../../src/model.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { LOG_SQRT_TWO_PI, logSumExp } from "../../src/numerics/log-space.js";
import { createRandom } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { fitToPath } from "../hidden/climb.js";
import type { Structure } from "../hidden/structure.js";
import { type Field, type ParameterValues, priorsOf } from "../parameters/field.js";
import { coordinatesOfFields } from "../parameters/field-entries.js";
import { entries } from "./anatomy.js";
import type { Splitter } from "./splitter.js";

/** How far apart two states may be is not known, so an offset takes one of these multiples of the unit at random. */
const MULTIPLES = [2.5, 1, 0.3];

const PILOT = { observations: 200, observationsPerState: 3, discarded: 10, draws: 40 };

/** One state's entry of the field as a vector. A split must be one to one, so a circle is cut open at ±π. */
function entryCoordinates(field: Field): Coordinates<ParameterValues> {
  const [prior] = priorsOf(field);
  const support = prior.support?.kind === "real" ? { ...prior.support, isCircular: false } : prior.support;
  return coordinatesOfFields([{ ...field, prior: { ...prior, support, supportAt: undefined } }]);
}

/** `unitOf` gives the size of a typical offset in each coordinate. */
export function offsetSplitter(field: Field, unitOf: (coordinate: number) => number): Splitter {
  const coordinates = entryCoordinates(field);
  const units = arrayOf(coordinates.names.length, unitOf);
  const logConstant = -Math.log(MULTIPLES.length) - sum(units.map((unit) => Math.log(unit) + LOG_SQRT_TWO_PI));
  const read = (entry: Value): number[] => coordinates.read({ [field.key]: entry });
  const write = (position: readonly number[]): { entries: Value[]; logJacobian: number } => {
    const { state, logJacobian } = coordinates.write(position, {});
    return { entries: [state[field.key]], logJacobian };
  };
  return {
    fields: [field],
    draw(random) {
      const multiple = MULTIPLES[random.integer(MULTIPLES.length)];
      return units.map((unit) => multiple * unit * random.normal());
    },
    logDensity(offsets) {
      const squares = sum(offsets.map((x, c) => (x / units[c]) ** 2));
      const terms = MULTIPLES.map(
        (multiple) => -squares / (2 * multiple * multiple) - units.length * Math.log(multiple),
      );
      return logConstant + logSumExp(terms);
    },
    // In the coordinates the map keeps volumes, so the Jacobian is that of the three transforms alone.
    split([whole], share, offsets) {
      const centre = read(whole);
      const [first, second] = [share - 1, share].map((pull) => write(centre.map((x, c) => x + pull * offsets[c])));
      const logJacobian = first.logJacobian + second.logJacobian - write(centre).logJacobian;
      return { first: first.entries, second: second.entries, logJacobian };
    },
    merge([first], [second], share) {
      const [a, b] = [read(first), read(second)];
      const drawn = a.map((x, c) => b[c] - x);
      const whole = write(a.map((x, c) => x + (1 - share) * drawn[c]));
      return {
        whole: whole.entries,
        drawn,
        logJacobian: write(a).logJacobian + write(b).logJacobian - whole.logJacobian,
      };
    },
    separation([first], [second]) {
      const [a, b] = [read(first), read(second)];
      return sum(a.map((x, c) => ((b[c] - x) / units[c]) ** 2)) / Math.max(1, a.length);
    },
  };
}

/**
 * For each field, the spread of each coordinate of a state that has seen about three observations. That follows the
 * data under a vague prior and the prior under a tight one. The stream is fixed, so all chains make the same moves.
 */
export function typicalOffsets(whole: Structure, fields: readonly Field[]): Record<string, number[]> {
  const random = createRandom(0);
  const structure = whole.excerpt(PILOT.observations, 0.5);
  const { states } = structure.process;
  const evenly = new Uint16Array(structure.length).map((_, step) => step % states);
  let parameters = fitToPath(structure, evenly, random);
  const weight = Math.min(1, (PILOT.observationsPerState * states) / structure.length);
  const statistics = structure.expectedStatistics(parameters, weight);
  const draws = arrayOf(PILOT.discarded + PILOT.draws, () => {
    parameters = structure.update(parameters, statistics, { random, record() {} });
    return parameters;
  }).slice(PILOT.discarded);

  const spreadsOf = (field: Field): number[] => {
    const coordinates = entryCoordinates(field);
    const positions = draws.map((draw) => coordinates.read({ [field.key]: entries(draw, field)[0] }));
    return coordinates.names.map((_, c) => robustSpread(positions.map((position) => position[c])));
  };
  return Object.fromEntries(fields.map((field) => [field.key, spreadsOf(field)]));
}

/** The interquartile range, in standard deviations of a normal law. */
function robustSpread(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  const spread = (sorted[Math.floor(0.75 * sorted.length)] - sorted[Math.floor(0.25 * sorted.length)]) / 1.35;
  return spread > 0 && spread < Infinity ? spread : 1;
}
