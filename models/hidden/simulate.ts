/** Draws hidden states and observations, one after another, since an observation may depend on those before it. */
import { isList } from "../../src/errors.js";
import type { Random } from "../../src/random.js";
import type { Path } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Observation } from "../families/family.js";
import { isAbsent } from "../families/observations.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Frame } from "./frame.js";
import { revealed } from "./known.js";
import { inDataOrder, type Layout } from "./layout.js";
import type { Structure } from "./structure.js";

/**
 * Fresh sequences, which owe nothing to any known states. Each column and the states, from 0, are in the order of the
 * data. Only a model with no covariates can take another layout than its own.
 */
export function simulateData(
  { process, columns }: Structure,
  parameters: ParameterValues,
  layout: Layout,
  random: Random,
): { y: Observation[][]; states: Path } {
  const { positions, ends } = layout;
  const path = new Uint16Array(positions.length);
  forEachSequence(ends, (start, end) => process.simulate(parameters, path.subarray(start, end), random, start));
  const y = columns.map(({ components }) => {
    const values = new Array<Observation>(positions.length);
    forEachSequence(ends, (start, end) => {
      let t = start;
      const earlier = (lag: number): Observation => (t - lag >= start ? values[positions[t - lag]] : undefined);
      for (; t < end; t++)
        values[positions[t]] = components.simulate(parameters, path[t], positions[t], random, earlier);
    });
    return values;
  });
  return { y, states: inDataOrder(layout, path, 1) };
}

/** Data like the structure's own, with the same values missing. Under lags none is, since a gap drops its neighbours too. */
export function replicate(structure: Structure, parameters: ParameterValues, random: Random): Frame {
  const { frame, columns, layout, process } = structure;
  const { y, states } = simulateData(structure, parameters, layout, random);
  const masked = (value: unknown, own: unknown): unknown =>
    isList(own)
      ? Array.from(value as unknown[], (entry, index) => masked(entry, own[index]))
      : isAbsent(own) || own === ""
        ? null
        : value;
  return {
    ...frame,
    y: y.map((values, c) =>
      columns[c].components.lags ? values : values.map((value, at) => masked(value, frame.y[c][at]) as Observation),
    ),
    known: frame.known && revealed(frame.known, states, process.states),
  };
}
