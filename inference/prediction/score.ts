/** How probable new data are under a stored posterior. */
import { COVARIATE_KEYS, type NewData, onData } from "../../models/hidden/data.js";
import { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { weigh } from "../../samplers/smc/weights.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkKeys, InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logAddExp, logSumExp } from "../../src/numerics/log-space.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import { forward } from "../../src/trellis/forward.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";

export interface PartScore {
  /** The sequence's label or, in a mixture, the observation's position from 1. */
  readonly label: string | number;
  /** How many observations were scored. */
  readonly observations: number;
  /** log p(this part | y), as if it were the only new one. */
  readonly logDensity: number;
}

export interface Score {
  /** log p(all the new data | y): the logarithm of their likelihood averaged over the draws. */
  readonly logDensity: number;
  readonly observations: number;
  /** How many of the draws carry that average. */
  readonly effectiveDraws: number;
  /** Each sequence or, in a mixture, each observation. They share the parameters, so they do not add up to the whole. */
  readonly parts: PartScore[];
  readonly warnings: string[];
}

export const NEW_DATA_KEYS = ["y", "sequence", ...COVARIATE_KEYS];

const FEWEST_EFFECTIVE = 20;

export function score<State>(
  model: Model<State>,
  source: Fit | Draws,
  data: NewData,
  options: PosteriorOptions = {},
): Score {
  checkKeys("The new data of score", data, NEW_DATA_KEYS);
  checkKeys("score", options, ["draws"]);
  const posterior = posteriorOf("score", model, source, options.draws ?? 1000);
  const example = onData("score", posterior.likeliest.structure, data);
  if (example.length === 0) throw new InputError("score needs at least one new observation.");
  const ends = partEnds(example);

  const logSums = new Float64Array(ends.length).fill(-Infinity);
  const totals = posterior.groups.flatMap(({ structure, draws }) => {
    const logLikelihoods = partLikelihoods(onData("score", structure, data));
    return draws.map((parameters) =>
      logLikelihoods(parameters).reduce((total, logLikelihood, part) => {
        logSums[part] = logAddExp(logSums[part], logLikelihood);
        return total + logLikelihood;
      }, 0),
    );
  });

  const parts = arrayOf(ends.length, (part) => ({
    label: example.layout.labels?.[part] ?? part + 1,
    observations: countObserved(example, ends[part - 1] ?? 0, ends[part]),
    logDensity: logSums[part] - Math.log(posterior.size),
  }));
  const { logMean, effectiveSize } = weigh(totals);
  const warnings: string[] = [];
  if (logMean === -Infinity)
    warnings.push("The new data are impossible under every draw: their log density is -Infinity.");
  else if (effectiveSize < Math.min(FEWEST_EFFECTIVE, posterior.size / 2))
    warnings.push(
      `The score of the whole rests on ${effectiveSize.toFixed(1)} of the ${posterior.size} draws, so it is probably ` +
        "too low: the new data would change the posterior a lot. Score shorter sequences, or use more draws.",
    );
  const observations = countObserved(example, 0, example.length);
  return { logDensity: logMean, observations, effectiveDraws: effectiveSize, parts, warnings };
}

function isByObservation({ process, layout }: Structure): boolean {
  return !process.isSequential && !layout.labels;
}

function partEnds(structure: Structure): ArrayLike<number> {
  return isByObservation(structure) ? arrayOf(structure.length, (step) => step + 1) : structure.layout.ends;
}

function countObserved({ observed }: Structure, start: number, end: number): number {
  return range(end - start).filter((offset) => !observed.isMissing(start + offset)).length;
}

function partLikelihoods(structure: Structure): (parameters: ParameterValues) => number[] {
  const { process, components, y, layout, length } = structure;
  if (isByObservation(structure))
    return (parameters) => {
      const { transitions, emissions } = structure.trellis(parameters);
      const logWeight = "logWeight" in transitions ? transitions.logWeight : [];
      const terms = new Float64Array(process.states);
      return arrayOf(length, (t) => {
        fillLogDensities(emissions, t, t + 1, terms);
        for (let k = 0; k < terms.length; k++) terms[k] += logWeight[k];
        return logSumExp(terms);
      });
    };
  const sequences = Array.from(layout.ends, (end, index) => {
    const positions = layout.positions.subarray(layout.ends[index - 1] ?? 0, end);
    return new Structure(process, components, y, { ...layout, positions, ends: Int32Array.of(positions.length) });
  });
  return (parameters) => sequences.map((sequence) => forward(sequence.trellis(parameters)).logLikelihood);
}
