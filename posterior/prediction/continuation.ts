/** One sequence of a model's data with missing observations added at its end: to a trellis, that is the future. */

import type { Observation } from "../../models/families/family.js";
import { inColumn } from "../../models/hidden/bind.js";
import { type AnyCovariates, readCovariates } from "../../models/hidden/data.js";
import { type Frame, joinFrames, selectRows } from "../../models/hidden/frame.js";
import { type Layout, layoutOf } from "../../models/hidden/layout.js";
import { hasMemory, type Series, seriesOf } from "../../models/hidden/series.js";
import type { Structure } from "../../models/hidden/structure.js";
import { isNamed, type NamedCovariates, nameInKey } from "../../models/parameters/covariates.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { splitCovariates } from "../../models/processes/start-covariates.js";
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import type { Path } from "../../src/trellis/transitions.js";
import { isBlank } from "./blank.js";
import { probe, type Setting } from "./probe.js";

export interface Continuation {
  /** The past, with its known states, and then the future. */
  readonly structure: Structure;
  /** The step of the first future observation. */
  readonly origin: number;
  /** One for each column. */
  readonly tails: readonly Tail[];
  /** Whether any of them needs weights. */
  readonly needsWeights: boolean;
}

export function continuationOf(
  base: Structure,
  steps: number,
  label: string | number | undefined,
  given: AnyCovariates,
): Continuation {
  const { process, frame } = base;
  const chosen = positionsOf(base.layout, label);
  const past = selectRows(frame, hasMemory(base) ? chosen : []);
  const origin = past.y[0].length;
  checkTrellisSize(origin + steps, process.stateOf?.length ?? process.states);
  const future = {
    y: frame.y.map(() => arrayOf(steps, () => null)),
    covariates: futureCovariates(base, past, given, steps),
  };
  const structure = base.on(joinFrames(past, future), layoutOf(origin + steps));
  const tails = seriesOf(structure).map((series) => inColumn(series.name, () => new Tail(series, origin)));
  return { structure, origin, tails, needsWeights: tails.some((tail) => tail.needsWeights) };
}

/** Those of the initial law have done their work once a sequence has begun, so they may be left out. */
function futureCovariates(base: Structure, past: Frame, given: AnyCovariates, steps: number): NamedCovariates {
  const named = isNamed(given.x) ? given.x : {};
  const spent = (past.y[0].length > 0 ? splitCovariates(base.process).ofStart : []).filter(
    (key) => !Object.hasOwn(named, key) && !Object.hasOwn(named, nameInKey(key)),
  );
  const wanted = Object.entries(base.frame.covariates).filter(([key]) => !spent.includes(key));
  return {
    ...readCovariates("forecast", Object.fromEntries(wanted), given, steps),
    ...Object.fromEntries(spent.map((key) => [key, arrayOf(steps, () => past.covariates[key][0] as number)])),
  };
}

/** The end of one column: the last values in a row that were observed, as many as it has lags, and all that follow. */
export class Tail {
  private readonly lags: number;
  private readonly values: readonly Observation[];
  private readonly start: number;

  constructor(
    readonly series: Series,
    private readonly origin: number,
  ) {
    const y = Array.from(series.y);
    this.lags = series.components.lags ?? 0;
    this.start = origin - this.lags;
    while (this.start >= 0 && y.slice(this.start, this.start + this.lags).some(isBlank)) this.start--;
    if (this.start < 0)
      throw new InputError(`To go on from this sequence, it needs ${this.lags} observed value(s) in a row.`);
    this.values = y.slice(this.start);
  }

  /** Whether a value was observed after one that `simulate` draws. Its simulations then count by `logWeight`. */
  get needsWeights(): boolean {
    return this.values.slice(this.lags).some((value) => !isBlank(value));
  }

  /** The tail with its missing values drawn, given the states of `path`. The future is its last part. */
  simulate(parameters: ParameterValues, path: Path, random: Random): Observation[] {
    const values = [...this.values];
    let index = this.lags;
    const earlier = (lag: number): Observation => values[index - lag];
    for (; index < values.length; index++) {
      const step = this.start + index;
      if (isBlank(values[index]))
        values[index] = this.series.components.simulate(parameters, path[step], step, random, earlier);
    }
    return values;
  }

  /** The log density of the values observed in a simulated tail, which the fit did not use. */
  logWeight(parameters: ParameterValues, path: Path, values: readonly Observation[]): number {
    let total = 0;
    for (let step = this.start + this.lags; step < this.origin; step++) {
      const observed = this.values[step - this.start];
      if (isBlank(observed)) continue;
      const densities = probe(this.series.components, [this.setting(step - this.origin, values)], [observed]);
      total += Math.log(densities(parameters)[path[step]]);
    }
    return total;
  }

  /** The setting of future observation `ahead`, from 0, in a simulated tail or as far as the data give it. */
  setting(ahead: number, values = this.values): Setting {
    const index = this.origin + ahead - this.start;
    return { earlier: values.slice(index - this.lags, index), position: this.origin + ahead };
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
