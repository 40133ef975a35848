/** One sequence of a model's data with missing observations added at its end: to a trellis, that is the future. */

import type { Observation } from "../../models/families/family.js";
import { joinFrames, selectRows } from "../../models/hidden/frame.js";
import { type Layout, layoutOf } from "../../models/hidden/layout.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { NamedCovariates } from "../../models/parameters/covariates.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import type { Path } from "../../src/trellis/transitions.js";
import { isBlank } from "./blank.js";
import { probe, type Setting } from "./probe.js";

export class Continuation {
  readonly structure: Structure;
  /** The step of the first future observation. */
  readonly origin: number;
  private readonly lags: number;
  /** The last `lags` values in a row that were observed, and all that follow. */
  private readonly tail: readonly Observation[];
  private readonly tailStart: number;

  constructor(base: Structure, steps: number, label?: string | number, future: NamedCovariates = {}) {
    const { process, components } = base;
    this.lags = components.lags ?? 0;
    const chosen = positionsOf(base.layout, label);
    const past = process.isSequential || this.lags > 0 ? Array.from(chosen) : [];
    this.origin = past.length;
    checkTrellisSize(past.length + steps, process.stateOf?.length ?? process.states);
    const blank = { y: base.frame.y.map(() => arrayOf(steps, () => null)), covariates: future };
    const frame = joinFrames(selectRows(base.frame, past), blank);
    const y = Array.from(frame.y[0]);
    this.structure = base.on(frame, layoutOf(y.length));

    this.tailStart = this.origin - this.lags;
    while (this.tailStart >= 0 && y.slice(this.tailStart, this.tailStart + this.lags).some(isBlank)) this.tailStart--;
    if (this.tailStart < 0)
      throw new InputError(`To go on from this sequence, it needs ${this.lags} observed value(s) in a row.`);
    this.tail = y.slice(this.tailStart);
  }

  /** Whether a value was observed after one that `simulate` draws. Its simulations then count by `logWeight`. */
  get needsWeights(): boolean {
    return this.tail.slice(this.lags).some((value) => !isBlank(value));
  }

  /** The tail with its missing values drawn, given the states of `path`. The future is its last part. */
  simulate(parameters: ParameterValues, path: Path, random: Random): Observation[] {
    const values = [...this.tail];
    let index = this.lags;
    const earlier = (lag: number): Observation => values[index - lag];
    for (; index < values.length; index++) {
      const step = this.tailStart + index;
      if (isBlank(values[index]))
        values[index] = this.structure.components.simulate(parameters, path[step], step, random, earlier);
    }
    return values;
  }

  /** The log density of the values observed in a simulated tail, which the fit did not use. */
  logWeight(parameters: ParameterValues, path: Path, values: readonly Observation[]): number {
    let total = 0;
    for (let step = this.tailStart + this.lags; step < this.origin; step++) {
      const observed = this.tail[step - this.tailStart];
      if (isBlank(observed)) continue;
      const densities = probe(this.structure.components, [this.setting(step - this.origin, values)], [observed]);
      total += Math.log(densities(parameters)[path[step]]);
    }
    return total;
  }

  /** The setting of future observation `ahead`, from 0, in a simulated tail or as far as the data give it. */
  setting(ahead: number, values = this.tail): Setting {
    const index = this.origin + ahead - this.tailStart;
    return {
      earlier: values.slice(index - this.lags, index),
      covariate: this.structure.components.covariates?.values[this.origin + ahead],
    };
  }
}

/** The positions in y of the sequence with this label, or of the last one. */
function positionsOf({ positions, ends, labels }: Layout, label?: string | number): Int32Array {
  if (label !== undefined && !labels)
    throw new InputError(`There is no sequence ${show(label)}: the model's data are not divided into sequences.`);
  const index =
    label === undefined ? ends.length - 1 : (labels ?? []).findIndex((own) => String(own) === String(label));
  if (index < 0 && label !== undefined)
    throw new InputError(`There is no sequence ${show(label)}. The sequences are ${show(labels)}.`);
  return positions.subarray(ends[index - 1] ?? 0, ends[index] ?? 0);
}
