/** Models of the same data side by side: by their evidence, and by how well they predict. */
import { extent } from "../diagnostics/chains.js";
import type { Fit } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { checkKeys, checkPositive, InputError, isInputError, isList, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { argMax, range } from "../src/numerics/arrays.js";
import { normaliseLogs } from "../src/numerics/log-space.js";
import { type Criterion, criteria, errorOfSum } from "./criteria/criteria.js";
import { representative, termsOfFit } from "./criteria/terms.js";
import type { Evidence } from "./estimator.js";
import { checkEvidenceOptions, type EvidenceOptions, evidence } from "./evidence.js";
import { checkSameData } from "./same-data.js";

export interface Fitted {
  readonly model: Model;
  readonly fit: Fit;
}

export interface CompareOptions extends EvidenceOptions {
  /** Only the evidence, or only LOO and WAIC. By default both, as far as the models have pointwise terms. */
  readonly by?: "evidence" | "loo";
  /** The prior odds of the models, in their order. Equal by default. */
  readonly prior?: readonly number[];
}

export interface ComparedEvidence extends Pick<Evidence, "method" | "logEvidence" | "standardError" | "converged"> {
  /** log [p(y | this model) / p(y | the model with the highest evidence)]. */
  readonly logBayesFactor: number;
  readonly logBayesFactorError: number;
  /** p(this model | y), among these models. */
  readonly probability: number;
  readonly probabilityError: number;
}

export interface ComparedCriterion extends Pick<Criterion, "elpd" | "standardError" | "effectiveParameters"> {
  /** Its elpd less that of the best model. */
  readonly difference: number;
  /** From the pointwise differences, so usually far less than the error of either elpd. */
  readonly differenceError: number;
  /** False if it has a warning. */
  readonly reliable: boolean;
}

export interface ComparedModel extends Partial<ComparedEvidence> {
  readonly name: string;
  readonly description: string;
  readonly loo?: ComparedCriterion & { readonly largestParetoK: number };
  readonly waic?: ComparedCriterion;
}

export interface Comparison {
  /** In the order in which they were given. */
  readonly models: readonly ComparedModel[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

type Named = Fitted & { readonly name: string };

/** Takes `{ model, fit }` under each model's name, or an array of them, each with an optional `name`. */
export function compare(
  given: Readonly<Record<string, Fitted>> | readonly (Fitted & { readonly name?: string })[],
  options: CompareOptions = {},
): Comparison {
  const entries = readEntries(given);
  checkKeys("compare", options, ["by", "prior", "method", "seed", "draws", "rungs", "sweeps"]);
  const { by, prior = entries.map(() => 1), ...rest } = options;
  checkEvidenceOptions(rest);
  if (by !== undefined && by !== "evidence" && by !== "loo")
    throw new InputError(`by must be "evidence" or "loo", but is ${show(by)}.`);
  if (!isList(prior) || prior.length !== entries.length)
    throw new InputError(`prior needs a number for each of the ${entries.length} models, but is ${show(prior)}.`);
  const logPrior = Array.from(prior, (odds) => Math.log(checkPositive("Each entry of prior", odds)));
  checkSameData(entries);

  const bare = entries.filter(({ model }) => !representative(model).pointwise).map(({ name }) => name);
  const predicts = by === "loo" || (by === undefined && bare.length === 0);
  const evidences = by === "loo" ? [] : each(entries, ({ model, fit }) => evidence(model, fit, rest));
  const scores = predicts ? each(entries, ({ model, fit }) => criteria(termsOfFit("LOO", model, fit))) : [];
  const weighed = weigh(evidences, logPrior);
  const [loos, waics] = [rank(scores.map(({ loo }) => loo)), rank(scores.map(({ waic }) => waic))];

  const gather = (kind: "warnings" | "notes"): string[] =>
    attribute(entries, (index) =>
      [evidences[index], scores[index]?.loo, scores[index]?.waic].flatMap((result) => result?.[kind] ?? []),
    );
  const isFlagged = evidences.some(({ converged }) => !converged);
  const noTerms = `LOO and WAIC are left out, since there are no pointwise terms in ${bare.join(", ")}.`;
  return {
    models: entries.map(({ name, model }, index) => ({
      name,
      description: model.description,
      ...weighed[index],
      ...(predicts && {
        loo: { ...loos[index], largestParetoK: extent(scores[index].loo.paretoK)[1] },
        waic: waics[index],
      }),
    })),
    warnings: [
      ...gather("warnings"),
      ...(isFlagged ? ["The Bayes factors and probabilities rest on an estimate that cannot be trusted."] : []),
    ],
    notes: [...gather("notes"), ...(by === undefined && !predicts ? [noTerms] : [])],
  };
}

function readEntries(given: Parameters<typeof compare>[0]): Named[] {
  const entries = Object.entries(typeof given === "object" && given !== null ? given : {}).map(([key, entry]) => {
    const name = Array.isArray(given) ? ((entry as Named | undefined)?.name ?? `model ${Number(key) + 1}`) : key;
    checkKeys(`compare, for ${name},`, entry, ["model", "fit", "name"]);
    checkModel(`compare, for ${name},`, entry.model);
    return { ...entry, name };
  });
  if (entries.length >= 2) return entries;
  throw new InputError(`compare needs two or more models, each as { model, fit }, but got ${show(given)}.`);
}

/** Says which model an error is about. */
function each<Result>(entries: readonly Named[], work: (entry: Named) => Result): Result[] {
  return entries.map((entry) => {
    try {
      return work(entry);
    } catch (error) {
      throw isInputError(error) ? new InputError(`${entry.name}: ${error.message}`) : error;
    }
  });
}

/** Each distinct message once, headed by the models that it is about unless that is all of them. */
function attribute(entries: readonly Named[], messagesOf: (index: number) => readonly string[]): string[] {
  const messages = range(entries.length).map(messagesOf);
  return [...new Set(messages.flat())].map((message) => {
    const names = entries.filter((_, index) => messages[index].includes(message)).map(({ name }) => name);
    return names.length === entries.length ? message : `${names.join(", ")}: ${message}`;
  });
}

/** The estimates are taken as independent, and their errors carried through to first order. */
function weigh(evidences: readonly Evidence[], logPrior: readonly number[]): ComparedEvidence[] {
  const best = evidences[argMax(evidences.map(({ logEvidence }) => logEvidence))];
  const probabilities = normaliseLogs(evidences.map(({ logEvidence }, m) => logEvidence + logPrior[m])).map(Math.exp);
  return evidences.map((own, m) => ({
    method: own.method,
    logEvidence: own.logEvidence,
    standardError: own.standardError,
    converged: own.converged,
    logBayesFactor: own.logEvidence - best.logEvidence,
    logBayesFactorError: own === best ? 0 : Math.hypot(own.standardError, best.standardError),
    probability: probabilities[m],
    probabilityError:
      probabilities[m] *
      Math.hypot(
        ...evidences.map(({ standardError }, other) => (Number(other === m) - probabilities[other]) * standardError),
      ),
  }));
}

function rank(scores: readonly Criterion[]): ComparedCriterion[] {
  const best = scores[argMax(scores.map(({ elpd }) => elpd))];
  return scores.map(({ elpd, standardError, effectiveParameters, pointwise, warnings }) => ({
    elpd,
    standardError,
    effectiveParameters,
    difference: elpd - best.elpd,
    differenceError: errorOfSum(pointwise.map((term, index) => term - best.pointwise[index])),
    reliable: warnings.length === 0,
  }));
}
