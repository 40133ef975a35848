/** The lag-1 autocorrelation of some variables, kept up to date a draw at a time. */
import { type Circular, wrapAngle } from "../../src/numerics/circle.js";

export interface Watch {
  count: number;
  /** Per variable: the last value, the mean, and the sums of squared deviations and jumps. */
  variables: { last: number; mean: number; scatter: number; jumps: number }[];
}

export function startWatch(): Watch {
  return { count: 0, variables: [] };
}

/**
 * An angle is taken within half a turn of its running mean. `isCircular` is that of the `Coordinates` for a position,
 * and `circularVariables(model)` for a report.
 */
export function watch(seen: Watch, values: readonly number[], isCircular?: Circular): void {
  seen.count++;
  values.forEach((given, index) => {
    seen.variables[index] ??= { last: given, mean: given, scatter: 0, jumps: 0 };
    const variable = seen.variables[index];
    const value = isCircular?.[index] ? wrapAngle(given, variable.mean) : given;
    const deviation = value - variable.mean;
    variable.mean += deviation / seen.count;
    variable.scatter += deviation * (value - variable.mean);
    variable.jumps += (value - variable.last) ** 2;
    variable.last = value;
  });
}

/** At least 0. A constant has no autocorrelation to speak of. */
export function largestAutocorrelation({ variables }: Watch): number {
  return variables.reduce((largest, { scatter, jumps }) => Math.max(largest, 1 - jumps / (2 * scatter) || 0), 0);
}
