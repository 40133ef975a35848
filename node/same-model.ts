/**
 * Whether a model that has been built again is still that of a run. Hashes vouch for its files, but not for a package
 * that it imports, a file that it reads, the environment, or the release of Ergodic.
 */
import { isDeepStrictEqual } from "node:util";
import { Chain } from "../src/chain.js";
import { InputError } from "../src/errors.js";
import { logPosterior, type Model } from "../src/model.js";
import { createRandom } from "../src/random.js";
import { readCheckpoint, type SavedChain } from "./folder/checkpoint.js";
import { allChains, type RunRecord } from "./folder/record.js";
import { RELEASE } from "./installation.js";
import { asRecorded, covers } from "./model/as-recorded.js";

/** Refuses a model that cannot be used on the run's draws. */
export function checkSameModel(folder: string, record: RunRecord, model: Model): void {
  const isSameRelease = record.ergodic === RELEASE;
  const refuse = (what: string): never => {
    const cause = isSameRelease
      ? "Something that it depends on has changed: a package, a file that it reads, or the environment."
      : `The run was made by Ergodic ${record.ergodic}: restore what the model depends on, use that release, or start a new run.`;
    throw new InputError(`The model of ${folder} now gives ${what}. ${cause}`);
  };
  if (!covers(model, record.variables) || needsNewVariables(model, record)) refuse("other variables");
  const verdicts = checkpoints(folder, record).map((saved) => hasSameDensity(model, saved));
  // Another release may word the same priors differently.
  const isReworded = !isDeepStrictEqual({ ...model.priors }, record.priors);
  if (isSameRelease && isReworded && !verdicts.includes(true)) refuse("other priors");
  if (verdicts.includes(false)) refuse("another log posterior");
}

/** Refuses to add draws to chains whose saved state this model and its kernel would misread. */
export function checkCanContinue(folder: string, record: RunRecord, model: Model): void {
  const isSameRelease = record.ergodic === RELEASE;
  const isUsable = (saved: SavedChain): boolean =>
    (saved.logPosterior === undefined || hasSameDensity(model, saved) === true) &&
    (isSameRelease || takesStep(model, record, saved));
  if (model.kernel.description === record.kernel && checkpoints(folder, record).every(isUsable)) return;
  const remedy = isSameRelease ? "Restore what the model depends on" : `Use Ergodic ${record.ergodic}, which made it`;
  throw new InputError(
    `${folder} cannot be continued, since its model is now sampled differently. Its draws can still be read. ` +
      `${remedy}, or start a new run.`,
  );
}

/** Each thread builds the model for itself, and only the result can show that they built the same one. */
export function mismatchWarnings(folder: string, record: RunRecord, model: Model): string[] {
  if (checkpoints(folder, record).every((saved) => hasSameDensity(model, saved) !== false)) return [];
  return [
    "The model is not the same each time that it is built, so the chains may be of different posteriors. If its " +
      "file draws on Math.random, the clock or the environment, use createRandom(seed) or --set.",
  ];
}

function checkpoints(folder: string, record: RunRecord): SavedChain[] {
  return allChains(record).flatMap((id) => readCheckpoint(folder, id) ?? []);
}

/** Undefined if there is no telling, as when the state has another form than the model expects. */
function hasSameDensity(model: Model, saved: SavedChain): boolean | undefined {
  if (saved.logPosterior === undefined) return undefined;
  try {
    const density = logPosterior(model, saved.restore().state);
    return Number.isFinite(density) ? isClose(density, saved.logPosterior) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the kernel can go on from the saved tuning. Its form changes in warm-up, so only a trial can tell. */
function takesStep(model: Model, { settings }: RunRecord, saved: SavedChain): boolean {
  try {
    const chain = new Chain(model, settings, 1, saved.restore());
    chain.advance();
    return logPosterior(model, chain.state) > -Infinity;
  } catch {
    return false;
  }
}

/** Whether the likelihood rests on a variable that the run does not have. */
function needsNewVariables(model: Model, { variables }: RunRecord): boolean {
  const recorded = asRecorded(model, variables);
  if (recorded === model || !recorded.restore) return false;
  const state = model.initialState(createRandom(0));
  try {
    return !isClose(model.logLikelihood(recorded.restore(recorded.report(state))), model.logLikelihood(state));
  } catch {
    return true;
  }
}

function isClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * (1 + Math.abs(b));
}
