/** The density of chosen values in each state, in settings that need not occur in the data. */

import type { Components, Observation } from "../../models/families/family.js";
import type { Layout } from "../../models/hidden/layout.js";
import type { Series } from "../../models/hidden/series.js";
import { covariatesOf, mapCovariates, withCovariates } from "../../models/parameters/covariates.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";

/** All that an observation's density depends on, beside its state. */
export interface Setting {
  /** As many earlier observations as the family has lags, oldest first. */
  readonly earlier: readonly Observation[];
  /** The row whose covariates it has. */
  readonly position: number;
}

/** The setting that a step of the data has. */
export function settingAt({ y, components }: Series, layout: Layout, step: number): Setting {
  const earlier: Observation[] = [];
  for (let position = layout.positions[step]; earlier.length < (components.lags ?? 0); ) {
    position = layout.previous(position);
    earlier.unshift(y[position]);
  }
  return { earlier, position: layout.positions[step] };
}

/** Gives the density of values[v] in settings[s] and state k, at (s × values + v) × K + k. */
export type Probe = (parameters: ParameterValues) => Float64Array;

export function probe(
  components: Components<ParameterValues>,
  settings: readonly Setting[],
  values: readonly Observation[],
): Probe {
  // Each value ends a short sequence of its own.
  const width = (components.lags ?? 0) + 1;
  const y = settings.flatMap(({ earlier }) => values.flatMap((value) => [...earlier, value]));
  const covariates = mapCovariates(covariatesOf(components), (own) =>
    y.map((_, at) => own[settings[Math.floor(at / width / values.length)].position]),
  );
  const positions = Int32Array.from({ length: y.length / width }, (_, index) => (index + 1) * width - 1);
  const observed = withCovariates(components, covariates).observe(y, positions, (position) =>
    position % width === 0 ? -1 : position - 1,
  );
  return (parameters) => {
    const emissions = observed.emissions(parameters);
    const logDensities = new Float64Array(positions.length * emissions.states);
    fillLogDensities(emissions, 0, positions.length, logDensities);
    return logDensities.map(Math.exp);
  };
}
