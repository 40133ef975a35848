/** The posterior predictive distribution of each missing observation. */
import type { Observation } from "../../models/families/family.js";
import type { Layout } from "../../models/hidden/layout.js";
import { type Series, seriesOf } from "../../models/hidden/series.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { resampleSystematically, weigh } from "../../samplers/smc/weights.js";
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { sum } from "../../src/numerics/arrays.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { Path } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import { type Source, sourceNotes } from "../source.js";
import { isWhole } from "./blank.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, overflowWarnings, type Predicted, predictedFrom } from "./predicted.js";

export interface ImputeOptions extends PosteriorOptions {
  /** The probability of each interval. 0.9 by default. */
  readonly level?: number;
  /** About how many times to draw each value. 4,000 by default, or fewer if very many are missing. */
  readonly simulations?: number;
  /** 1 by default. */
  readonly seed?: number;
}

export interface Imputed extends Predicted {
  /** The position in y, from 1. */
  readonly observation: number;
  /** Its column, if `y` has columns. */
  readonly column?: string;
  /** Draws of the value. Entry i of every observation together is one imputation of the data. */
  readonly simulations: Observation[];
}

export interface Imputation {
  readonly level: number;
  readonly values: Imputed[];
  /** Present for a maximum-likelihood estimate. */
  readonly notes?: string[];
  readonly warnings: string[];
}

/** A run of steps of one column that are wholly or partly left out of the likelihood. */
interface Gap {
  readonly steps: number[];
  /** The positions in y of those of them that were observed, but depend on an earlier value that was not. */
  readonly followers: number[];
  readonly logWeights: number[];
}

/** The work on one column. */
interface Holes {
  readonly gaps: Gap[];
  /** How many missing values come too early in their sequence to be drawn. */
  readonly unreachable: number;
  /** The column, with the latest draw of each missing value. */
  readonly filled: Observation[];
  /** All the draws, by position. */
  readonly drawn: Map<number, Observation[]>;
}

const MOST_VALUES = 10_000_000;
const FEWEST_EFFECTIVE = 50;

/** Each value is drawn given all that was observed, in its own column and in the others. */
export function impute<State>(model: Model<State>, source: Source, options: ImputeOptions = {}): Imputation {
  checkKeys("impute", options, ["level", "draws", "simulations", "seed"]);
  const level = checkLevel(options.level);
  const { structure } = posteriorOf("impute", model, source, 1).likeliest;
  const { layout } = structure;
  const holes = seriesOf(structure).map((series) => findHoles(series, layout));
  const count = sum(holes.map(({ drawn }) => drawn.size));
  const affordable = Math.max(100, Math.min(4000, Math.floor(MOST_VALUES / count)));
  const wanted = checkInteger("simulations", options.simulations ?? affordable, 1);
  const posterior = posteriorOf("impute", model, source, options.draws ?? Math.min(1000, wanted));
  const random = createRandom(options.seed ?? 1);

  for (const group of count > 0 ? posterior.groups : []) {
    const all = seriesOf(group.structure);
    for (const parameters of group.draws)
      for (let repeat = 0; repeat < wanted / posterior.size; repeat++) {
        const { path } = group.structure.drawPaths(parameters, random);
        for (const [c, series] of all.entries()) fill(series, layout, holes[c], parameters, path, random);
      }
  }

  let thinGaps = 0;
  const values = structure.columns.flatMap(({ name, components }, c) =>
    holes[c].gaps.flatMap((gap) => {
      const { weights, effectiveSize } = weigh(gap.logWeights);
      if (gap.followers.length > 0 && effectiveSize < FEWEST_EFFECTIVE) thinGaps++;
      const kept = gap.followers.length > 0 ? resampleSystematically(weights, random) : undefined;
      return gap.steps.flatMap((step): Imputed[] => {
        const all = holes[c].drawn.get(layout.positions[step]);
        if (!all) return [];
        const simulations = kept?.map((index) => all[index]) ?? all;
        const place = { observation: layout.positions[step] + 1, ...(name !== undefined && { column: name }) };
        return [{ ...place, ...predictedFrom(simulations, level, components), simulations }];
      });
    }),
  );
  const warnings = overflowWarnings(values);
  const unreachable = sum(holes.map((own) => own.unreachable));
  if (unreachable > 0)
    warnings.push(`${unreachable} missing value(s) were left out: the model conditions on the start of a sequence.`);
  if (thinGaps > 0)
    warnings.push(`In ${thinGaps} gap(s) few simulations suit the values that follow. Raise simulations.`);
  return { level, values: values.sort((a, b) => a.observation - b.observation), ...sourceNotes(source), warnings };
}

function findHoles({ y, observed, components }: Series, layout: Layout): Holes {
  const [gaps, drawn] = [[] as Gap[], new Map<number, Observation[]>()];
  let unreachable = 0;
  forEachSequence(layout.ends, (start, end) => {
    const isLeftOut = (t: number): boolean => observed.isMissing(t) || !isWhole(y[layout.positions[t]]);
    for (let t = start; t < end; t++) {
      const steps: number[] = [];
      while (t < end && isLeftOut(t)) steps.push(t++);
      const lags = components.lags ?? 0;
      const blanks = steps.filter((step) => !isWhole(y[layout.positions[step]]));
      if (blanks.length === 0) continue;
      if (blanks[0] - start < lags) {
        unreachable += blanks.length;
        continue;
      }
      for (const step of blanks) drawn.set(layout.positions[step], []);
      const own = steps.filter((step) => step >= blanks[0]);
      const followers = own.map((step) => layout.positions[step]).filter((position) => isWhole(y[position]));
      gaps.push({ steps: own, followers, logWeights: [] });
    }
  });
  return { gaps, unreachable, drawn, filled: gaps.length > 0 ? Array.from(y) : [] };
}

/** Draws every gap of a column, and weighs each by the density of its followers, which the fit did not use. */
function fill(
  { y, components, observed }: Series,
  layout: Layout,
  { gaps, filled, drawn }: Holes,
  parameters: ParameterValues,
  path: Path,
  random: Random,
): void {
  for (const { steps, logWeights } of gaps) {
    let logWeight = 0;
    for (const t of steps) {
      const position = layout.positions[t];
      if (isWhole(y[position])) {
        const emissions = components.observe(filled, Int32Array.of(position), layout.previous).emissions(parameters);
        const logDensities = new Float64Array(emissions.states);
        fillLogDensities(emissions, 0, 1, logDensities);
        logWeight += logDensities[path[t]];
      } else if (components.complete && !observed.isMissing(t))
        filled[position] = components.complete(parameters, path[t], y[position], random, position);
      else
        filled[position] = components.simulate(
          parameters,
          path[t],
          position,
          random,
          (lag) => filled[layout.positions[t - lag]],
        );
      drawn.get(position)?.push(filled[position]);
    }
    logWeights.push(logWeight);
  }
}
