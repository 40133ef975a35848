/** A hidden-state model whose number of states has a prior. Its jumps follow from its fields, whatever the family. */

import { cycle, repeat } from "../../samplers/combinators.js";
import { reversibleJump } from "../../samplers/reversible-jump/reversible-jump.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import { InputError, isInputError } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import type { Model } from "../../src/model.js";
import type { Move } from "../../src/move.js";
import type { Frame } from "../hidden/frame.js";
import { replicate } from "../hidden/simulate.js";
import type { Structure } from "../hidden/structure.js";
import { type Field, isFree, type ParameterValues } from "../parameters/field.js";
import { type Anatomy, anatomyOf, type Ladder } from "./anatomy.js";
import { birthDeath } from "./birth-death.js";
import { type CountPrior, countPrior } from "./count-prior.js";
import { covarianceSplitter } from "./split-covariances.js";
import { splitMerge } from "./split-merge.js";
import { momentSplitter } from "./split-moments.js";
import { offsetSplitter, typicalOffsets } from "./split-offsets.js";
import type { Splitter } from "./splitter.js";
import { type CountedState, cachedByCount, type VaryingModel, varyingModel } from "./varying-model.js";

type Buildable = Model & { readonly structure: Structure; withData(data: Frame): Buildable };
type FixedModel = Model<CountedState> & Pick<Buildable, "structure" | "withData">;

/** Every draw has a column for each parameter of the largest model, and an HMM's are as many as its states squared. */
const MOST_STATES = 100;
const STARTING_COUNTS = 8;
const ATTEMPTS_PER_ROUND = 8;
/** The count moves slowly and short data are cheap, so an iteration runs rounds until it has seen this many steps. */
const STEPS_PER_ITERATION = 2500;
const MOST_ROUNDS = 8;
/** Warm-up has only to find the posterior, so it takes this share of the rounds. */
const SHARE_IN_WARMUP = 0.25;
/** About the spread of a log ratio of two probabilities under a flat Dirichlet. */
const ROW_OFFSET = 1.2;

/** `variable` is "components" or "states", and `build` makes the model with a given number of them. */
export function unknownStates<State>(
  variable: string,
  given: Distribution,
  build: (count: number) => Buildable,
): VaryingModel<State> {
  const prior = countPrior(variable, given, 1, MOST_STATES);
  const { least, most } = prior;
  const at = cachedByCount(variable, prior, (count) => build(count) as FixedModel);
  const largest = checkBothEnds(variable, prior, at);
  const anatomyAt = cachedByCount(variable, prior, (count) => anatomyOf(at(count).structure));
  const ladder: Ladder = {
    variable,
    least,
    most,
    at: anatomyAt,
    of: (state, change) => anatomyAt((state[variable] as number) + (change ?? 0)),
  };
  if (least < most) anatomyAt(most);

  const moves = [splitMerge(ladder, splittersOf(ladder, prior)), birthDeath(ladder)] as Move[] as Move<CountedState>[];
  const jumps = reversibleJump(moves, { attempts: ATTEMPTS_PER_ROUND });
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(STEPS_PER_ITERATION / largest.structure.length));
  const model = varyingModel({
    description: largest.description.replace(new RegExp(`${most} ${variable}?`), `${least} to ${most} ${variable}`),
    variable,
    prior,
    at,
    examples: [largest],
    priors: largest.priors,
    moves,
    startingCounts: STARTING_COUNTS,
    kernel: (givenCount) => inRounds(cycle(jumps, givenCount), rounds),
  });
  const simulate: VaryingModel["simulate"] = (state, random) => {
    const frame = replicate(at(state[variable] as number).structure, state as ParameterValues, random);
    return unknownStates(variable, given, (count) => at(count).withData(frame));
  };
  return { ...model, simulate, ...("columns" in largest && { columns: largest.columns }) } as VaryingModel<State>;
}

function inRounds(round: Kernel<CountedState>, rounds: number): Kernel<CountedState> {
  if (rounds === 1) return round;
  const [whole, short] = [repeat(round, rounds), repeat(round, Math.ceil(SHARE_IN_WARMUP * rounds))];
  return { ...whole, step: (state, context, tuning) => (context.warmup ? short : whole).step(state, context, tuning) };
}

/** An option with an entry for each state suits one count at most, so it fails at one end or the other. */
function checkBothEnds(variable: string, { least, most }: CountPrior, at: (count: number) => FixedModel): FixedModel {
  try {
    at(least);
    return at(most);
  } catch (error) {
    if (!isInputError(error) || !/\bentries\b/.test(error.message)) throw error;
    throw new InputError(
      `${error.message} Here ${variable} runs from ${least} to ${most}, so give one prior that serves every state, ` +
        "such as dist.dirichlet(1) for probabilities.",
    );
  }
}

function splittersOf(ladder: Ladder, prior: CountPrior): (count: number) => Splitter[] {
  let offsets: Record<string, number[]> | undefined;
  const unitOf = (field: Field, coordinate: number): number => {
    if (field.stateAxes === 2) return ROW_OFFSET;
    const { structure, own } = ladder.at(ladder.least);
    offsets ??= typicalOffsets(
      structure,
      own.filter((other) => isFree(other) && other.stateAxes === 1),
    );
    return offsets[field.key][coordinate];
  };
  return cachedByCount(ladder.variable, prior, (count) => {
    const anatomy = ladder.at(count);
    const moments = momentSplitters(anatomy);
    const others = anatomy.own.filter(
      (field) => isFree(field) && !moments.some(({ fields }) => fields.includes(field)),
    );
    return [...moments, ...others.map((field) => offsetSplitter(field, (coordinate) => unitOf(field, coordinate)))];
  });
}

/** A split can keep the first two moments of a column if each state has a free mean and a free spread of its own. */
function momentSplitters({ own, structure }: Anatomy): Splitter[] {
  const free = (name?: string): Field | undefined => own.find((field) => field.name === name && isFree(field));
  return structure.columns.flatMap(({ components: { moments } }) => {
    const [mean, sd, covariance] = [free(moments?.mean), free(moments?.sd), free(moments?.covariance)];
    if (mean && sd) return [momentSplitter(mean, sd)];
    return mean && covariance ? [covarianceSplitter(mean, covariance)] : [];
  });
}
