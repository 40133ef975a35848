/** Stored draws as parameters of a hidden-state model, grouped by the number of states if that varies. */

import { pool } from "../../diagnostics/chains.js";
import { anyStructureOf, structureOf } from "../../models/hidden/at-parameters.js";
import type { ColumnsModel } from "../../models/hidden/hidden-model.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { checkVariables } from "../../src/draws.js";
import { checkModel } from "../../src/driver.js";
import { checkInteger, InputError, show } from "../../src/errors.js";
import { type Model, requireCapability } from "../../src/model.js";
import { argMax, arrayOf, sum } from "../../src/numerics/arrays.js";
import { circularMean } from "../../src/numerics/circle.js";
import { once } from "../../src/numerics/once.js";
import { drawsFrom, type Source, sourceNotes } from "../source.js";

export interface PosteriorOptions {
  /** The most draws to use, evenly spread over the chains. */
  readonly draws?: number;
}

/** The draws that have one number of states. */
export interface Group {
  readonly structure: Structure;
  readonly draws: readonly ParameterValues[];
  /** The parameters at the mean of these draws, which for a direction is taken on the circle. */
  mean(): ParameterValues;
}

export interface Posterior {
  readonly groups: readonly Group[];
  readonly size: number;
  /** The largest group. States of different counts do not correspond, so what is said of states is given its count. */
  readonly likeliest: Group;
  /** Says so, if the count varies or the one draw is an estimate. */
  readonly notes: string[];
}

/** A model whose `y` is an object of columns. */
export type ModelOfColumns<State> = Model<State> & Pick<ColumnsModel, "columns">;

export function posteriorOf(owner: string, model: Model, source: Source, most: number): Posterior {
  checkModel(owner, model);
  checkInteger(`The draws of ${owner}`, most, 1);
  const { varying } = model;
  anyStructureOf(owner, model);
  if (typeof source !== "object" || source === null)
    throw new InputError(`${owner} needs a fit of the model, or its draws, but got ${show(source)}.`);
  const draws = drawsFrom(owner, model, source);
  checkVariables(model.variables, draws);

  const total = pool(draws[model.variables[0]]).length;
  if (total === 0) throw new InputError(`${owner} needs at least one draw.`);
  const size = Math.min(most, total);
  const thinned = (name: string): number[] => {
    const all = pool(draws[name]);
    return arrayOf(size, (index) => all[Math.floor(((index + 0.5) * total) / size)]);
  };
  const columns = new Map(model.variables.map((name) => [name, thinned(name)]));
  const counts = (varying && columns.get(varying.variable)) ?? arrayOf(size, () => 0);

  const groups = [...new Set(counts)]
    .sort((a, b) => a - b)
    .map((count) => {
      const own: Model = varying?.at(count) ?? model;
      const rowAt = (draw: number): number[] => own.variables.map((name) => columns.get(name)?.[draw] as number);
      return groupOf(
        owner,
        own,
        counts.flatMap((other, draw) => (other === count ? [rowAt(draw)] : [])),
      );
    });
  const likeliest = groups[argMax(groups.map((group) => group.draws.length))];
  const share = ((100 * likeliest.draws.length) / size).toFixed(0);
  const given = `${likeliest.structure.process.states} ${varying?.variable}`;
  const notes = varying
    ? [`What is said of hidden states is given ${given}, as in ${share}% of the draws.`]
    : (sourceNotes(source).notes ?? []);
  return { groups, size, likeliest, notes };
}

function groupOf(owner: string, model: Model, rows: readonly number[][]): Group {
  requireCapability(model, "restore", owner);
  const absent = model.variables.find((_, column) => rows.some((row) => Number.isNaN(row[column])));
  if (absent) throw new InputError(`${owner} cannot use these draws: ${absent} is NaN in some of them.`);
  const restore = (row: readonly number[]): ParameterValues => model.restore(row) as ParameterValues;
  const meanOf = (name: string, column: number): number => {
    const values = rows.map((row) => row[column]);
    return model.circular?.includes(name) ? circularMean(values) : sum(values) / rows.length;
  };
  return {
    structure: structureOf(owner, model),
    draws: rows.map(restore),
    mean: once(() => restore(model.variables.map(meanOf))),
  };
}
