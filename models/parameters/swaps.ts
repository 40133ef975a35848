/** Exchanges two components of the mixture within a state, which the likelihood may hardly tell apart. */
import { range } from "../../src/numerics/arrays.js";
import { entriesOf, type Field, type ParameterValues, priorsOf, type Swap, valueFrom } from "./field.js";
import type { SimplexPrior } from "./simplex-prior.js";

/** A field, and an index into its priors. */
export type Place = readonly [field: Field, index: number];

/**
 * A swap for each pair of a state's components. `matching` pairs up their parameters. One that is fixed stays where it
 * is, and so does its partner.
 */
export function componentSwaps(
  weight: Field,
  state: number,
  matching: (a: number, b: number) => (readonly [Place, Place])[],
): Swap[] {
  const { allowed, fixed } = priorsOf(weight)[state] as SimplexPrior;
  const used = range(allowed.length).filter((component) => allowed[component]);
  return used.flatMap((b, count) =>
    used.slice(0, count).flatMap((a): Swap[] => {
      const pairs = matching(a, b).filter((pair) => pair.every(([field, index]) => priorsOf(field)[index].support));
      if (pairs.length === 0) return [];
      return [
        (parameters) => {
          const swapped = { ...parameters };
          for (const [one, other] of pairs) {
            copy(parameters, one, swapped, other);
            copy(parameters, other, swapped, one);
          }
          const rows = parameters[weight.key] as number[][];
          const row = rows[state];
          if (!fixed) swapped[weight.key] = rows.with(state, row.with(a, row[b]).with(b, row[a]));
          return swapped;
        },
      ];
    }),
  );
}

function copy(source: ParameterValues, [from, i]: Place, target: ParameterValues, [to, j]: Place): void {
  const entries = entriesOf(to, target).with(j, entriesOf(from, source)[i]);
  target[to.key] = valueFrom(to, (_, index) => entries[index]);
}
