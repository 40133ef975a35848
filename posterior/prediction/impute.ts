/** The posterior predictive distribution of each missing observation. */
import type { Observation } from "../../models/families/family.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { resampleSystematically, weigh } from "../../samplers/smc/weights.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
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
  /** Draws of the value. Entry i of every observation together is one imputation of the data. */
  readonly simulations: Observation[];
}

export interface Imputation {
  readonly level: number;
  readonly values: Imputed[];
  readonly warnings: string[];
}

/** A run of steps that are wholly or partly left out of the likelihood. */
interface Gap {
  readonly steps: number[];
  /** The positions in y of those of them that were observed, but depend on an earlier value that was not. */
  readonly followers: number[];
  readonly logWeights: number[];
}

const MOST_VALUES = 10_000_000;
const FEWEST_EFFECTIVE = 50;

export function impute<State>(model: Model<State>, source: Fit | Draws, options: ImputeOptions = {}): Imputation {
  checkKeys("impute", options, ["level", "draws", "simulations", "seed"]);
  const level = checkLevel(options.level);
  const { structure } = posteriorOf("impute", model, source, 1).likeliest;
  const { gaps, unreachable } = findGaps(structure);
  const { positions } = structure.layout;
  const unknown = (gap: Gap): number[] => gap.steps.map((t) => positions[t]).filter((at) => !isWhole(structure.y[at]));
  const drawn = new Map(gaps.flatMap(unknown).map((position) => [position, [] as Observation[]]));
  const affordable = Math.max(100, Math.min(4000, Math.floor(MOST_VALUES / drawn.size)));
  const wanted = checkInteger("simulations", options.simulations ?? affordable, 1);
  const posterior = posteriorOf("impute", model, source, options.draws ?? Math.min(1000, wanted));
  const random = createRandom(options.seed ?? 1);

  const filled = Array.from(structure.y);
  for (const group of gaps.length > 0 ? posterior.groups : [])
    for (const parameters of group.draws)
      for (let repeat = 0; repeat < wanted / posterior.size; repeat++) {
        fill(group.structure, parameters, gaps, filled, random);
        for (const [position, values] of drawn) values.push(filled[position]);
      }

  let thinGaps = 0;
  const values = gaps.flatMap((gap) => {
    const { weights, effectiveSize } = weigh(gap.logWeights);
    if (gap.followers.length > 0 && effectiveSize < FEWEST_EFFECTIVE) thinGaps++;
    const kept = gap.followers.length > 0 ? resampleSystematically(weights, random) : undefined;
    return unknown(gap).map((position) => {
      const all = drawn.get(position) as Observation[];
      const simulations = kept?.map((index) => all[index]) ?? all;
      return {
        observation: position + 1,
        ...predictedFrom(simulations, level, structure.components.alphabet),
        simulations,
      };
    });
  });
  const warnings = overflowWarnings(values);
  if (unreachable > 0)
    warnings.push(`${unreachable} missing value(s) were left out: the model conditions on the start of a sequence.`);
  if (thinGaps > 0)
    warnings.push(`In ${thinGaps} gap(s) few simulations suit the values that follow. Raise simulations.`);
  return { level, values: values.sort((a, b) => a.observation - b.observation), warnings };
}

function findGaps({ y, layout, observed, components }: Structure): { gaps: Gap[]; unreachable: number } {
  const gaps: Gap[] = [];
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
      const own = steps.filter((step) => step >= blanks[0]);
      const followers = own.map((step) => layout.positions[step]).filter((position) => isWhole(y[position]));
      gaps.push({ steps: own, followers, logWeights: [] });
    }
  });
  return { gaps, unreachable };
}

/** Draws every gap into `filled`, and weighs each by the density of its followers, which the fit did not use. */
function fill(
  structure: Structure,
  parameters: ParameterValues,
  gaps: Gap[],
  filled: Observation[],
  random: Random,
): void {
  const { components, layout, y } = structure;
  const { path } = structure.drawPaths(parameters, random);
  const logDensities = new Float64Array(structure.process.states);
  for (const { steps, logWeights } of gaps) {
    let logWeight = 0;
    for (const t of steps) {
      const position = layout.positions[t];
      if (isWhole(y[position])) {
        const observed = components.observe(filled, Int32Array.of(position), layout.previous);
        fillLogDensities(observed.emissions(parameters), 0, 1, logDensities);
        logWeight += logDensities[path[t]];
      } else if (components.complete && !structure.observed.isMissing(t))
        filled[position] = components.complete(parameters, path[t], y[position], random);
      else
        filled[position] = components.simulate(
          parameters,
          path[t],
          position,
          random,
          (lag) => filled[layout.positions[t - lag]],
        );
    }
    logWeights.push(logWeight);
  }
}
