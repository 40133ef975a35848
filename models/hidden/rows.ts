/** The options that give a hidden-state model its data. */
import type { Observations } from "../families/family.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import { type Families, familyCovariates, type GivenColumn, readColumns } from "./bind.js";
import { asGiven, checkKnown, keepingData } from "./data.js";
import type { Columns } from "./frame.js";
import type { KnownStates } from "./known.js";
import { type Layout, layoutOf, type SequenceLabels } from "./layout.js";

/** Those options, in any of their forms. */
export interface DataOptions {
  readonly y: Observations | Columns;
  readonly family: Families;
  readonly sequence?: SequenceLabels;
  readonly known?: KnownStates;
}

/** The same, checked. */
export interface Rows {
  readonly columns: readonly GivenColumn[];
  readonly length: number;
  readonly layout: Layout;
  readonly known?: KnownStates;
}

/** Builds a model on its rows. `covariates` are those of its process. */
export function onRows<Result>(
  { y, family, sequence, known }: DataOptions,
  covariates: NamedCovariates,
  build: (rows: Rows) => Result,
): Result {
  const columns = readColumns(y, family);
  const { length } = columns[0].y;
  const data = { y, sequence, ...asGiven({ ...familyCovariates(columns), ...covariates }), ...(known && { known }) };
  return keepingData(data, () =>
    build({ columns, length, layout: layoutOf(length, sequence), known: checkKnown(known, length) }),
  );
}
