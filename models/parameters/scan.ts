/** The densities of a part's conjugate updates, which Chib's method and the sampling of allocations need. */
import { dirichletLogDensity } from "../../src/distributions/dirichlet.js";
import { sum } from "../../src/numerics/arrays.js";
import type { Value } from "../../src/transforms.js";
import { entriesOf, type Field, type ParameterValues, type Prior, priorsOf } from "./field.js";
import type { SimplexPrior } from "./simplex-prior.js";

/** The log density of the target's value of one field, given the statistics and the other parameters. */
export interface ScanStep<Parameters, Statistics> {
  logDensity(target: Parameters, statistics: Statistics, given: Parameters): number;
}

/** A Gibbs scan of a part's fields. Its order need not be that of the part's updates. */
export interface Scan<Parameters = unknown, Statistics = unknown> {
  /** Under the name of each field, in the order of the scan. Undefined where the prior is not conjugate. */
  readonly steps: Readonly<Record<string, ScanStep<Parameters, Statistics> | undefined>>;
  /** Whether no step depends on a field after its own, so that together they are the joint law of the fields. */
  readonly isJoint?: boolean;
}

/** The same for the entry that one prior covers. */
export type EntryDensity<Parameters, Statistics> = (entry: Value, statistics: Statistics, given: Parameters) => number;

/** The step of a field whose entries are independent. Undefined unless each one that is free has a density. */
export function stepByEntry<Parameters, Statistics>(
  field: Field,
  densityOf: (prior: Prior, index: number) => EntryDensity<Parameters, Statistics> | undefined,
): ScanStep<Parameters, Statistics> | undefined {
  const densities = priorsOf(field).map((prior, index) =>
    prior.fixed === undefined ? densityOf(prior, index) : () => 0,
  );
  if (!densities.every((density) => density !== undefined)) return undefined;
  return {
    logDensity: (target, statistics, given) =>
      sum(
        entriesOf(field, target as ParameterValues).map((entry, index) => densities[index](entry, statistics, given)),
      ),
  };
}

/** That of rows of probabilities. `countsOf` says how often each row gave each outcome. */
export function dirichletStep<Parameters, Statistics>(
  field: Field,
  countsOf: (statistics: Statistics) => readonly ArrayLike<number>[],
): ScanStep<Parameters, Statistics> | undefined {
  const step = stepByEntry<Parameters, readonly ArrayLike<number>[]>(field, (prior, row) => {
    const { concentration } = prior as SimplexPrior;
    // A path that crosses a structural zero is impossible, which the prior's own density then says.
    return (
      concentration &&
      ((entry, counts) =>
        dirichletLogDensity(
          entry as number[],
          concentration.map((alpha, j) => (alpha > 0 ? alpha + counts[row][j] : 0)),
        ))
    );
  });
  return step && { logDensity: (target, statistics, given) => step.logDensity(target, countsOf(statistics), given) };
}
