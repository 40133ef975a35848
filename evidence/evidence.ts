/** The evidence of a model, by any of the estimators. */
import { resolveSettings } from "../src/chain.js";
import { type Fit, isFit } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { checkInteger, checkKeys, InputError, isInputError, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { createRandom, type Random } from "../src/random.js";
import { annealed } from "./annealed.js";
import { bridge } from "./bridge.js";
import type { Candidate } from "./capabilities.js";
import { chib } from "./chib.js";
import { chibJeliazkov } from "./chib-jeliazkov.js";
import { defensiveMixture } from "./defensive-mixture.js";
import type { Budget, Estimate, Estimator, Evidence } from "./estimator.js";
import { harmonic } from "./harmonic.js";
import { laplace } from "./laplace.js";
import { nested } from "./nested.js";
import { power } from "./power.js";
import { Posterior, type Source } from "./support/posterior.js";
import { warnIf } from "./support/warn-if.js";
import { checkProper, commonestCount } from "./varying.js";
import { zDistance } from "./z-distance.js";

const ESTIMATORS = {
  bridge,
  chib,
  "chib-jeliazkov": chibJeliazkov,
  laplace,
  annealed,
  power,
  nested,
  "defensive-mixture": defensiveMixture,
  "z-distance": zDistance,
  harmonic,
} satisfies Record<string, Estimator>;

export const METHODS = Object.keys(ESTIMATORS) as EvidenceMethod[];
export type EvidenceMethod = keyof typeof ESTIMATORS;

export interface EvidenceOptions extends Budget {
  /** "bridge" by default, or "chib" for a model with known conditionals that is small or whose draws were clamped. */
  readonly method?: EvidenceMethod;
  /** By default that of the fit, or 1, so that an estimate can be repeated. */
  readonly seed?: number;
}

const LEAST_BUDGET: Required<Budget> = { draws: 20, rungs: 1, sweeps: 1 };
/** Apart from the streams of the chains. */
const STREAM = 2 ** 31;
/** Beyond this the error, which comes from a linear approximation, is itself unsure. */
const LARGEST_ERROR = 0.5;
const MOST_FOR_CHIB = 3;
const CLAMP_NOTE =
  "Some draws were clamped to the range of a double, which Chib's method allows for. Under so vague a prior an empty " +
  "state seldom fills, so the error may be understated unless the chains are long.";

/** log p(y), with its error. Without a fit, an estimator that needs posterior draws makes its own. */
export function evidence<State>(model: Model<State>, fit?: Fit, options?: EvidenceOptions): Evidence;
export function evidence<State>(model: Model<State>, options: EvidenceOptions): Evidence;
export function evidence(model: Model, second?: Fit | EvidenceOptions, third?: EvidenceOptions): Evidence {
  checkModel("evidence", model);
  const fit = second && isFit(second as Fit) ? (second as Fit) : undefined;
  if (second !== undefined && !fit && third !== undefined)
    throw new InputError(`evidence takes a fit, as sample gives, after the model, but got ${show(second)}.`);
  const options = third ?? (fit ? {} : ((second as EvidenceOptions | undefined) ?? {}));
  checkEvidenceOptions(options);
  checkProper(model);
  const seed = options.seed ?? fit?.settings.seed ?? 1;
  const source = { draws: fit?.draws, settings: resolveSettings({ ...fit?.settings, seed }) };
  const found = (model.varying ? overCounts : estimate)(model, source, options, createRandom(seed, STREAM));

  const { method, logEvidence, standardError } = found;
  if (!Number.isFinite(logEvidence + standardError))
    throw new Error(`The method "${method}" found no estimate. ${found.warnings.join(" ")}`);
  const warnings = [
    ...found.warnings,
    ...warnIf(
      found.warnings.length === 0 && standardError > LARGEST_ERROR,
      `The error of the log evidence is ${standardError.toFixed(1)}, so it has not converged. Take more draws.`,
    ),
  ];
  const notes = [...scaledPriorNotes(model), ...found.notes];
  return { method, logEvidence, standardError, converged: warnings.length === 0, warnings, notes };
}

export function checkEvidenceOptions(options: EvidenceOptions): void {
  checkKeys("evidence", options, ["method", "seed", ...Object.keys(LEAST_BUDGET)]);
  const { method, seed } = options;
  if (method !== undefined && !METHODS.includes(method))
    throw new InputError(
      `There is no method ${show(method)} for the evidence. The methods are: ${METHODS.join(", ")}.`,
    );
  if (seed !== undefined) checkInteger("seed", seed, 0);
  for (const [key, least] of Object.entries(LEAST_BUDGET) as [keyof Budget, number][]) {
    if (options[key] === undefined) continue;
    checkInteger(key, options[key], least, 10_000_000);
    const heeding = METHODS.filter((name) => ESTIMATORS[name].budget.includes(key));
    if (!heeding.includes(method ?? "bridge"))
      throw new InputError(
        `${key} is an option of the methods ${heeding.join(", ")}, not of ${method ?? "the default"}.`,
      );
  }
}

type Found = Estimate & Pick<Evidence, "method" | "notes">;

function estimate(given: Candidate, source: Source, options: EvidenceOptions, random: Random): Found {
  const model = given.symmetry ? { ...given, labels: given.symmetry } : given;
  if (model.coordinates?.().names.length === 0) {
    const logEvidence = model.logLikelihood(model.initialState(random));
    return { method: "exact", logEvidence, standardError: 0, warnings: [], notes: ["No parameter is free."] };
  }
  let made: Posterior<unknown> | undefined;
  const posterior = (): Posterior<unknown> => {
    made ??= new Posterior(model, source, random);
    return made;
  };
  const method = options.method ?? defaultMethod(model, options, posterior);
  const result = ESTIMATORS[method].estimate({ model, random, posterior }, options);
  // Chib's ordinate needs only the conditionals given each draw, which a clamp leaves as they are.
  const clamped = made?.clampWarnings ?? [];
  const isSpared = method === "chib" && clamped.length > 0;
  const warnings = [...(isSpared ? [] : clamped), ...result.warnings, ...(made?.warnings ?? [])];
  return { ...result, method, warnings, notes: [...(made?.notes ?? []), ...(isSpared ? [CLAMP_NOTE] : [])] };
}

/**
 * Given a few known conditionals, Chib's method is the most precise. With many, or hidden states, it is often the least,
 * but it alone is right where draws were clamped.
 */
function defaultMethod(model: Candidate, { draws }: Budget, posterior: () => Posterior<unknown>): EvidenceMethod {
  if (draws !== undefined || !model.gibbsScan) return "bridge";
  const isSmall = (model.coordinates?.().names.length ?? Infinity) <= MOST_FOR_CHIB;
  if ((!isSmall || model.hidden) && posterior().clampWarnings.length === 0) return "bridge";
  try {
    model.gibbsScan();
    return "chib";
  } catch (error) {
    if (isInputError(error)) return "bridge";
    throw error;
  }
}

/** p(y) = p(y | k) p(k) / p(k | y) for any count k, and the commonest has the best known probability. */
function overCounts(model: Model, source: Source, options: EvidenceOptions, random: Random): Found {
  const { member, name, logOdds, error, warnings } = commonestCount(model, source);
  const found = estimate(member, { settings: source.settings }, options, random);
  const note =
    `This averages over the counts. It comes from the log evidence at ${name}, ${found.logEvidence.toFixed(3)}, ` +
    "and that count's prior and posterior probabilities.";
  return {
    method: found.method,
    logEvidence: found.logEvidence + logOdds,
    standardError: Math.hypot(found.standardError, error),
    warnings: [...found.warnings, ...warnings],
    notes: [note, ...found.notes],
  };
}

function scaledPriorNotes({ notes = [] }: Model): string[] {
  return notes
    .filter((note) => note.includes("scaled to the data"))
    .map(
      (note) =>
        `${note} The evidence depends strongly on the width of a prior, and one that came from the data uses them ` +
        "twice. Give priors of your own before you rely on a Bayes factor.",
    );
}
