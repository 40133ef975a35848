/** Draws hidden states and observations, one after another, since an observation may depend on those before it. */
import { isList } from "../../src/errors.js";
import type { Random } from "../../src/random.js";
import type { Path } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Observation } from "../families/family.js";
import { isAbsent } from "../families/observations.js";
import type { ParameterValues } from "../parameters/field.js";
import { inDataOrder, type Layout } from "./layout.js";
import type { Structure } from "./structure.js";

/** Fresh sequences of the given layout. Both arrays are in the order of `y`, and states count from 0. */
export function simulateData(
  { process, components }: Structure,
  parameters: ParameterValues,
  layout: Layout,
  random: Random,
): { y: Observation[]; states: Path } {
  const { positions, ends } = layout;
  const path = new Uint16Array(positions.length);
  forEachSequence(ends, (start, end) => process.simulate(parameters, path.subarray(start, end), random));
  const y = new Array<Observation>(positions.length);
  forEachSequence(ends, (start, end) => {
    let t = start;
    const earlier = (lag: number): Observation => (t - lag >= start ? y[positions[t - lag]] : undefined);
    for (; t < end; t++) y[positions[t]] = components.simulate(parameters, path[t], positions[t], random, earlier);
  });
  return { y, states: inDataOrder(layout, path, 1) };
}

/** Data like the structure's own, with the same values missing. Under lags none is, since a gap drops its neighbours too. */
export function replicate(structure: Structure, parameters: ParameterValues, random: Random): Observation[] {
  const { y } = simulateData(structure, parameters, structure.layout, random);
  const masked = (value: unknown, own: unknown): unknown =>
    isList(own)
      ? Array.from(value as unknown[], (entry, index) => masked(entry, own[index]))
      : isAbsent(own) || own === ""
        ? null
        : value;
  return structure.components.lags
    ? y
    : (y.map((value, position) => masked(value, structure.y[position])) as Observation[]);
}
