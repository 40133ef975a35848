/**
 * The parameters of a process that are all rows of probabilities. Laid end to end, their entries are its cells, and
 * a path's probability is a product of cells. So counting how often a path uses each cell gives every update.
 */
import { flattenInto } from "../../src/numerics/nested.js";
import type { Random } from "../../src/random.js";
import type { TransitionCounts } from "../../src/trellis/counts.js";
import { entriesOf, type Field, type ParameterValues, priorsOf, valueFrom } from "../parameters/field.js";
import type { SimplexPrior } from "../parameters/simplex-prior.js";
import type { Process } from "./process.js";

/** With `random`, whatever the path leaves open is drawn. Without it, that is shared out in expectation. */
export type CountCells = (parameters: ParameterValues, counts: TransitionCounts, random?: Random) => Float64Array;

type RowUpdate = (prior: SimplexPrior, current: number[], counts: Float64Array) => number[];

export class Cells {
  readonly size: number = 0;
  private readonly firsts = new Map<Field, number>();

  constructor(readonly fields: readonly Field[]) {
    for (const field of fields) {
      this.firsts.set(field, this.size);
      this.size += field.shape.reduce((size, length) => size * length);
    }
  }

  /** The cell of an entry of a field, whose rows are numbered from 0 with the last index changing fastest. */
  at(field: Field, row: number, entry: number): number {
    return (this.firsts.get(field) as number) + row * field.shape[field.shape.length - 1] + entry;
  }

  /** False at the structural zeros. */
  allowed(): boolean[] {
    return this.fields.flatMap((field) => (priorsOf(field) as SimplexPrior[]).flatMap(({ allowed }) => allowed));
  }

  /** The log probability in each cell. */
  logs(parameters: ParameterValues): number[] {
    return flattenInto(
      this.fields.map(({ key }) => parameters[key]),
      [],
    );
  }

  /** The maximum-likelihood rows for these counts. */
  fit(parameters: ParameterValues, counts: Float64Array): ParameterValues {
    const rows = this.fields.map((field) =>
      this.update(field, parameters, counts, (prior, current, own) => prior.maximise(own, current)),
    );
    return Object.assign({ ...parameters }, ...rows);
  }

  updates(countCells: CountCells): Pick<Process<ParameterValues>, "fields" | "conditionals" | "gradient" | "maximise"> {
    // The fields of one sweep share one count, and so one draw of whatever the path leaves open.
    const counted = new WeakMap<TransitionCounts, Float64Array>();
    const conditionals: Record<string, Process<ParameterValues>["conditionals"][string]> = {};
    for (const field of this.fields)
      conditionals[field.name] = {
        method: "conjugate",
        draw: (parameters, counts, context) => {
          const cells = counted.get(counts) ?? countCells(parameters, counts, context.random);
          counted.set(counts, cells);
          return this.update(field, parameters, cells, (prior, current, own) => prior.update(current, own, context));
        },
      };
    return {
      fields: this.fields,
      conditionals,
      gradient: (parameters, counts) => {
        const cells = countCells(parameters, counts);
        const rows = this.fields.map((field) => this.update(field, parameters, cells, (_, __, own) => Array.from(own)));
        return Object.assign({}, ...rows);
      },
      maximise: (parameters, counts) => this.fit(parameters, countCells(parameters, counts)),
    };
  }

  private update(field: Field, parameters: ParameterValues, counts: Float64Array, change: RowUpdate): ParameterValues {
    const rows = entriesOf(field, parameters) as number[][];
    const countsOf = (row: number): Float64Array => counts.subarray(this.at(field, row, 0), this.at(field, row + 1, 0));
    return { [field.key]: valueFrom(field, (prior, row) => change(prior as SimplexPrior, rows[row], countsOf(row))) };
  }
}
