/** The posterior as the estimators see it: draws, and a density whose integral is the evidence, both folded. */
import { spread } from "../../diagnostics/relabel/permutations.js";
import { rhat } from "../../diagnostics/rhat.js";
import { cycle } from "../../samplers/combinators.js";
import { Chain } from "../../src/chain.js";
import { checkVariables, type Draws, LOG_POSTERIOR, type RunSettings, rowsOf } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { argMax, arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import type { Candidate } from "../capabilities.js";
import { clampWarnings } from "./clamp.js";
import { rivalSwaps, swappingKernel } from "./components.js";
import { Fold } from "./fold.js";
import { imagesOf, type Labellings, naturalDensity, relabellingKernel, rivalLabellings } from "./labellings.js";
import { missedModeWarnings } from "./mirrors.js";
import { logDensity, type Point, Space } from "./space.js";
import { warnIf } from "./warn-if.js";

const FEWEST_DRAWS = 50;
const DRAWS_FOR_RHAT = 2000;
/** Apart from the streams of the chains and of the estimators. */
const SEARCH_STREAM = 2 ** 31 + 1;
/** Looser than a summary's limit, since the errors of the estimators already allow for slow mixing. */
export const LARGEST_RHAT = 1.05;

export interface Source {
  /** Without them, chains are run. */
  readonly draws?: Draws;
  readonly settings: RunSettings;
}

export class Posterior<State> {
  readonly space: Space<State>;
  readonly fold: Fold<State>;
  /** Draws of the posterior itself, in whatever labelling they came. */
  readonly sampled: readonly (readonly Point<State>[])[];
  /** The same draws, folded: they follow `logDensity`. */
  readonly chains: readonly (readonly Point<State>[])[];
  readonly warnings: string[];
  /** For the estimators that take the draws to follow `logDensity`. */
  readonly clampWarnings: string[];
  readonly notes: string[] = [];
  private readonly labellings: Labellings;

  constructor(model: Candidate<State>, { draws, settings }: Source, random: Random) {
    const stored = draws && model.restore ? storedStates(model, draws) : undefined;
    const space = new Space(model, stored?.[0][0]);
    let sampled = stored?.map((states) => states.map((state) => space.locate(state, random)));
    if (sampled?.flat().some((point) => isLost(point) || model.isRounded?.(point.state))) {
      this.notes.push("Some stored draws had rounded to the edge of their range, so the chains were run again.");
      sampled = undefined;
    }
    if (sampled) checkLogPosterior(sampled, draws?.[LOG_POSTERIOR]);
    sampled ??= runChains(space, model.kernel, settings, random);

    const swaps = rivalSwaps(space, sampled.flat());
    const kernel = swaps?.length ? cycle(model.kernel, swappingKernel(swaps)) : model.kernel;
    if (swaps?.length) {
      this.notes.push(
        "Other labellings of the components within a state carry mass. The chains were run again with moves between them.",
      );
      sampled = runChains(space, kernel, settings, random);
    }

    const fold = new Fold(space, halvesOf(sampled)[0].flat());
    const rivals = rivalLabellings(space, fold, sampled.flat());
    [this.space, this.fold, this.labellings] = [space, fold, rivals ?? []];
    if (this.labellings.length > 0) {
      this.notes.push(
        `The prior is not the same for every state, yet ${this.labellings.length} labellings may carry mass. ` +
          "The chains were run again with moves between them.",
      );
      sampled = runChains(space, cycle(kernel, relabellingKernel(space, this.labellings)), settings, random);
      fold.centreTurns(halvesOf(sampled)[0].flat(), (point) => this.nearestImage(point));
    }
    this.sampled = sampled;
    this.clampWarnings = clampWarnings(space, sampled.flat());
    this.chains = sampled.map((chain) => chain.map((point) => this.align(point)));
    this.warnings = [
      ...warnIf(
        !rivals,
        "The states' priors differ, yet other labellings carry mass, and they are too many to sum. The estimate " +
          'may be too low. Give the states the same prior, or use the method "annealed".',
      ),
      ...warnIf(
        !swaps,
        "Other labellings of the components within a state carry mass, and they are too many to visit. The estimate " +
          'may be too low. Use fewer components, or the method "annealed".',
      ),
      ...missedModeWarnings(
        space,
        this.chains,
        (point) => this.align(point),
        createRandom(settings.seed, SEARCH_STREAM),
      ),
      ...this.mixingWarnings(),
    ];
  }

  /** The density of all the labellings of a point together. It is smooth across the edge of the fold. */
  logHeight(point: Point<State>): number {
    if (this.labellings.length === 0 || isLost(point)) return logDensity(point) + this.fold.logSize;
    const images = imagesOf(this.space, point, this.labellings);
    return logSumExp(images.map(naturalDensity)) + point.logJacobian + this.fold.logSize;
  }

  /** `logHeight` within the fold, and -Infinity outside it. */
  logDensity(point: Point<State>): number {
    if (isLost(point)) return -Infinity;
    const isHeld = this.fold.holds(point) && this.nearestImage(point) === point;
    return isHeld ? this.logHeight(point) : -Infinity;
  }

  private align(point: Point<State>): Point<State> {
    return this.fold.align(this.nearestImage(point));
  }

  private nearestImage(point: Point<State>): Point<State> {
    if (this.labellings.length === 0) return point;
    const images = imagesOf(this.space, point, this.labellings).filter((image) => !isLost(image));
    return images[argMax(images.map(({ state }) => -this.fold.nearest(state).distance))];
  }

  private mixingWarnings(): string[] {
    const kept = spread(this.chains[0].length, DRAWS_FOR_RHAT);
    const series = (value: (point: Point<State>) => number): number =>
      rhat(this.chains.map((chain) => kept.map((draw) => value(chain[draw])))) ?? 1;
    const names = ["the log-likelihood", ...this.space.coordinates.names];
    const rhats = [
      series(({ logLikelihood }) => logLikelihood),
      ...arrayOf(this.space.dimension, (index) => series(({ position }) => position[index])),
    ];
    const worst = argMax(rhats);
    return warnIf(
      rhats[worst] > LARGEST_RHAT,
      `The chains have not converged: R-hat is ${rhats[worst].toFixed(2)} for ${names[worst]}, with the labels ` +
        "aligned. The estimate may be off by more than its error. Run longer chains.",
    );
  }
}

/** The first half of each chain, to fit proposals to, and the second, to estimate from. */
export function halvesOf<Item>(chains: readonly (readonly Item[])[]): [Item[][], Item[][]] {
  const middle = chains[0].length >> 1;
  return [chains.map((chain) => chain.slice(0, middle)), chains.map((chain) => chain.slice(middle))];
}

/** Returns the length of the shortest chain. */
export function checkDraws({ variables }: Pick<Candidate, "variables">, draws: Draws): number {
  checkVariables(variables, draws);
  const lengths = (draws[variables[0]] ?? []).map(({ length }) => length);
  return checkLength(lengths.length > 0 ? Math.min(...lengths) : 0);
}

/** The state of each draw, in chains of one length. */
export function storedStates<State>(model: Candidate<State>, draws: Draws): State[][] {
  const length = checkDraws(model, draws);
  return rowsOf(draws, model.variables).map((rows) => rows.slice(-length).map((row) => model.restore?.(row) as State));
}

function checkLength(length: number): number {
  if (length >= FEWEST_DRAWS) return length;
  throw new InputError(`Judging a model takes at least ${FEWEST_DRAWS} draws in each chain, but there are ${length}.`);
}

function isLost(point: Point<unknown>): boolean {
  return logDensity(point) === -Infinity;
}

/** Draws of another model with the same variables would give a wrong number with a small error. */
function checkLogPosterior(chains: Point<unknown>[][], stored: Draws[string] | undefined): void {
  if (!stored) return;
  const recorded = stored[0].subarray(-chains[0].length);
  const differing = chains[0].filter((point, draw) => !(Math.abs(naturalDensity(point) - recorded[draw]) < 1e-3));
  if (differing.length > recorded.length / 2)
    throw new InputError("These draws are not of this model: it gives them another log posterior than their lp__.");
}

function runChains<State>(
  space: Space<State>,
  kernel: Kernel<State>,
  settings: RunSettings,
  random: Random,
): Point<State>[][] {
  checkLength(settings.draws);
  return arrayOf(settings.chains, (index) => {
    const chain = new Chain({ ...space.model, kernel }, settings, index + 1);
    const points: Point<State>[] = [];
    while (!chain.done) if (chain.advance()) points.push(space.locate(chain.state, random));
    const lost = points.find(isLost);
    if (!lost) return points;
    const name = space.coordinates.names[lost.position.findIndex((x) => !Number.isFinite(x))] ?? "a parameter";
    throw new InputError(
      `Some draws of ${name} round to the edge of its range, where the posterior has no density to integrate. ` +
        "Give it a prior with less weight at the edge.",
    );
  });
}
