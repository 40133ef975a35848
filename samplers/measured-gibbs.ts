/**
 * Gibbs sampling of a hidden-state model that measures in warm-up what more it needs. A parameter with no conjugate
 * update is slice sampled given the path. If that proves slow, as it does where states overlap, Hamiltonian moves with
 * the states summed out take over most of the work. If the chain is still slow, each iteration makes several sweeps.
 * Nothing is measured by the clock, so a seed always gives the same draws.
 */
import type { Kernel, StepContext } from "../src/kernel.js";
import { circularVariables } from "../src/model.js";
import { largestAutocorrelation, startWatch, type Watch, watch } from "./adaptation/autocorrelation.js";
import { conditionals } from "./conditionals.js";
import { ffbs } from "./ffbs.js";
import { shortHmc } from "./hamiltonian/short.js";

/** What the model knows of its own costs. */
export interface GibbsPlan {
  /** The parameters with conjugate or otherwise cheap updates, and the others. */
  readonly cheap: readonly string[];
  readonly costly: readonly string[];
  /** The work of slice sampling the costly ones, in Hamiltonian moves. */
  readonly sliceCost: number;
  /** The most sweeps that an iteration can afford. */
  readonly mostSweeps: number;
}

interface Tuning {
  stage: "slices" | "whole" | "done";
  /** Every draw, and every `LAG`th, which shows a slow drift under quick noise. */
  watches: [near: Watch, far: Watch];
  readonly gibbs: unknown;
  /** Present once Hamiltonian moves are on, with the iteration at which they began. */
  hmc?: { readonly tuning: unknown; readonly since: number };
  /** While they are on, the share of the sweeps that also slice sample. */
  sliceShare: number;
  sweeps: number;
}

/** The parts of warm-up that watch slice sampling alone, and then the kernel that was chosen. */
const WINDOWS = { slices: { from: 0.04, to: 0.12 }, whole: { from: 0.4, to: 0.95 } };
const LEAST_DRAWS = 12;
const LAG = 5;
/** The autocorrelation time of a Hamiltonian move that works well, in sweeps. */
const HMC_TIME = 1.5;
/**
 * At an autocorrelation time of 3 iterations, a default run has effective draws to spare. Gibbs sweeps alone aim lower:
 * they are cheap, and often drift more slowly than a warm-up can show.
 */
const WANTED_TIME = { hmc: 3, gibbs: 1.25 };
/** Slice sampling then takes this share of the work, enough to free a chain from where Hamiltonian moves fail. */
const SLICE_WORK = 0.04;

const freshWatches = (): Tuning["watches"] => [startWatch(), startWatch()];

/** That of the slowest variable, if it were autoregressive. The largest of many estimates is first freed of its luck. */
function autocorrelationTime(watches: Tuning["watches"]): number {
  const [near, far] = watches.map((seen) => {
    const luck = Math.sqrt((2 * Math.log(seen.variables.length + 1)) / seen.count);
    const largest = largestAutocorrelation(seen);
    return Math.max(0, largest - luck * Math.sqrt(1 - largest ** 2) * (1 - largest)) || 0;
  });
  const correlation = Math.max(near, far > 0.2 ? far ** (1 / LAG) : 0);
  return (1 + correlation) / (1 - correlation);
}

export function measuredGibbs<State>(description: string, plan: GibbsPlan): Kernel<State> {
  const { cheap, costly, sliceCost, mostSweeps } = plan;
  const [paths, all] = [ffbs<State>(), conditionals<State>()];
  const some = cheap.length > 0 ? conditionals<State>(...cheap) : undefined;
  const hmc = costly.length > 0 ? shortHmc<State>(costly) : undefined;

  function sweep(state: State, context: StepContext<State>, tuning: Tuning): State {
    if (!hmc || !tuning.hmc) return all.step(paths.step(state, context, undefined), context, tuning.gibbs);
    const [{ warmup }, { since }] = [context, tuning.hmc];
    const own = warmup && { iteration: warmup.iteration - since, length: warmup.length - since };
    const moved = hmc.step(state, { ...context, warmup: own }, tuning.hmc.tuning);
    const gibbs = context.random.uniform() < tuning.sliceShare ? all : some;
    return gibbs ? gibbs.step(moved, context, tuning.gibbs) : moved;
  }

  function learn(state: State, { model, warmup }: StepContext<State>, tuning: Tuning): void {
    if (!warmup || tuning.stage === "done") return;
    const { from, to } = WINDOWS[tuning.stage];
    if (warmup.iteration < from * warmup.length) return;
    const [near, far] = tuning.watches;
    if (warmup.iteration < to * warmup.length) {
      const block = tuning.stage === "slices" ? model.coordinates?.(costly) : undefined;
      const [values, isCircular] = block
        ? [block.read(state), block.isCircular]
        : [model.report(state), circularVariables(model)];
      if (near.count % LAG === 0) watch(far, values, isCircular);
      watch(near, values, isCircular);
      return;
    }
    // Among models of several sizes, one that is seldom visited has seen too little to judge by.
    const isSeen = near.count >= Math.max(LEAST_DRAWS, 0.9 * (to - from) * warmup.length - 1);
    const time = isSeen ? autocorrelationTime(tuning.watches) : 0;
    tuning.watches = freshWatches();
    if (tuning.stage === "slices") {
      if (time * sliceCost > HMC_TIME) tuning.hmc = { tuning: hmc?.start?.(model, state), since: warmup.iteration + 1 };
      tuning.stage = "whole";
      return;
    }
    const wanted = tuning.hmc ? WANTED_TIME.hmc : WANTED_TIME.gibbs;
    tuning.sweeps = Math.max(1, Math.min(mostSweeps, Math.round(time / wanted)));
    if (tuning.sweeps > 2) tuning.sliceShare = Math.min(1, 1 / sliceCost);
    tuning.stage = "done";
  }

  return {
    description,
    start(model, state): Tuning {
      paths.start?.(model, state);
      return {
        stage: hmc && model.gradient ? "slices" : "whole",
        watches: freshWatches(),
        gibbs: all.start?.(model, state),
        sliceShare: Math.min(0.25, SLICE_WORK / sliceCost),
        sweeps: 1,
      };
    },
    step(state, context, tuning: Tuning): State {
      let next = state;
      for (let count = context.warmup ? 1 : tuning.sweeps; count > 0; count--) next = sweep(next, context, tuning);
      learn(next, context, tuning);
      return next;
    },
  };
}
