/** How probable new data are under a stored posterior. */
import { type AnyData, onData } from "../../models/hidden/data.js";
import { mixtureTerms } from "../../models/hidden/predictive.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { weigh } from "../../samplers/smc/weights.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { logAddExp } from "../../src/numerics/log-space.js";
import { forward } from "../../src/trellis/forward.js";
import { type Source, sourceNotes } from "../source.js";
import { isBlank } from "./blank.js";
import { checkNewData, describeJoin, type Joined, joinedSequences, type NewDataOptions } from "./joined.js";
import { posteriorOf } from "./posterior.js";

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
  /** Whether the hidden chain carried on from the old data. Absent for a mixture, which has no chain. */
  readonly continued?: boolean;
  readonly notes?: string[];
  readonly warnings: string[];
}

const FEWEST_EFFECTIVE = 20;
const KNOWN_NOTE =
  "The new data have known states, so the score is that of the observations and those states together.";

/** The log predictive density of new data, with the parameters averaged over the posterior of the old. */
export function score<State>(model: Model<State>, source: Source, data: AnyData, options: NewDataOptions = {}): Score {
  checkNewData("score", data, options);
  const posterior = posteriorOf("score", model, source, options.draws ?? 1000);
  const old = posterior.likeliest.structure;
  const sequencesUnder = (structure: Structure): Joined[] =>
    joinedSequences(structure, onData("score", structure, data), options.continue);
  const sequences = sequencesUnder(old);
  if (sequences.length === 0) throw new InputError("score needs at least one new observation.");
  const isByObservation = !old.process.isSequential && sequences[0].label === undefined;
  const counts = isByObservation ? observedIn(sequences[0]) : sequences.map((part) => sum(observedIn(part)));

  const logSums = new Float64Array(counts.length).fill(-Infinity);
  const totals = posterior.groups.flatMap(({ structure, draws }) => {
    const own = structure === old ? sequences : sequencesUnder(structure);
    const logLikelihoods = (parameters: ParameterValues): number[] =>
      isByObservation
        ? Array.from(mixtureTerms(own[0].whole, parameters).subarray(own[0].before?.length))
        : own.map((part) => logLikelihoodOf(part, parameters));
    return draws.map((parameters) =>
      logLikelihoods(parameters).reduce((total, logLikelihood, part) => {
        logSums[part] = logAddExp(logSums[part], logLikelihood);
        return total + logLikelihood;
      }, 0),
    );
  });

  const parts = counts.map((observations, part) => ({
    label: sequences[part]?.label ?? part + 1,
    observations,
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
  const join = describeJoin(old, sequences);
  return {
    logDensity: logMean,
    observations: sum(counts),
    effectiveDraws: effectiveSize,
    parts,
    ...join,
    notes: [
      ...(sourceNotes(source).notes ?? []),
      ...join.notes,
      ...(Array.prototype.every.call(data.known ?? [], isBlank) ? [] : [KNOWN_NOTE]),
    ],
    warnings: [...join.warnings, ...warnings],
  };
}

/** 1 for each new observation that has a density, and 0 for one that counts as missing. */
function observedIn({ whole, before, positions }: Joined): number[] {
  return arrayOf(positions.length, (step) => Number(!whole.observed.isMissing((before?.length ?? 0) + step)));
}

/** log p(new | old, parameters). */
function logLikelihoodOf({ whole, before }: Joined, parameters: ParameterValues): number {
  const of = (structure: Structure): number => forward(structure.trellis(parameters)).logLikelihood;
  const total = of(whole);
  return before && total > -Infinity ? total - of(before) : total;
}
