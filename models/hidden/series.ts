/** One column of a structure with all that belongs to it, for the tools that work column by column. */
import type { Components, Observations, Observed } from "../families/family.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Structure } from "./structure.js";

export interface Series {
  /** Absent for a plain `y`. */
  readonly name?: string;
  /** In the order of the data. */
  readonly y: Observations;
  readonly components: Components<ParameterValues>;
  /** In the order of the steps. */
  readonly observed: Observed<ParameterValues>;
}

/** One for each column. */
export function seriesOf({ columns, frame, byColumn }: Structure): Series[] {
  return columns.map((column, c) => ({ ...column, y: frame.y[c], observed: byColumn[c] }));
}

/** Whether an observation depends on those before it, through the hidden chain or through lags. */
export function hasMemory({ process, columns }: Structure): boolean {
  return process.isSequential || columns.some(({ components }) => components.lags);
}
