/**
 * Parallel tempering (Geyer 1991), over the likelihood or over a sparse prior (van Havre, Rousseau, White and
 * Mengersen 2016). Even and odd pairs of rungs take turns to swap, which sends replicas along the ladder and not on a
 * random walk (Okabe et al. 2001).
 */
import { InputError } from "../../src/errors.js";
import { checkKernel, type Kernel, type StepContext } from "../../src/kernel.js";
import type { Model, Rung } from "../../src/model.js";
import { createRandom } from "../../src/random.js";
import { type Warmup, windowEnd } from "../adaptation/windows.js";
import { stepChild } from "../combinators.js";
import { emptyRecords, type PairRecord, retune } from "./ladder.js";
import { checkTemperOptions, describeOptions, firstLevels, type TemperOptions } from "./options.js";
import { endsRoundTrip, type Replica, trySwap } from "./replicas.js";
import { targetsOf } from "./targets.js";

/** After warm-up the levels and the inner tunings are frozen, and the replicas go on. Every array runs from cold to hot. */
export interface TemperTuning<State> {
  levels: number[];
  /** The first holds the chain's own state. */
  replicas: Replica<State>[];
  /** The inner kernel's tuning at each rung. */
  inner: unknown[];
  pairs: PairRecord[];
  /** Whether the even or the odd pairs swap next. */
  parity: number;
  windowEnd?: number;
}

interface TemperedKernel<State> extends Kernel<State> {
  readonly untempered: Kernel<State>;
}

const ROUND_TRIP = "round trips, per iteration";
const FEWEST_TRIES = 5;
const TRIAL_STEPS = 100;

/**
 * Runs `kernel` on the model and on a ladder of easier ones, and swaps states between neighbours. If `kernel` is
 * tempered already, as the default for a sparse prior is, its ladder is replaced.
 */
export function temper<State>(kernel: Kernel<State>, options: TemperOptions = {}): Kernel<State> {
  checkKernel("The first argument of temper", kernel);
  checkTemperOptions(options);
  const inner = (kernel as Partial<TemperedKernel<State>>).untempered ?? kernel;
  const { over = "likelihood" } = options;

  // Models are not plain data, so those of a chain's rungs are kept beside its tuning, and can always be built again.
  const built = new WeakMap<readonly number[], { source: unknown; rungs: Rung<State>[] }>();
  function rungsOf(model: Model<State>, levels: readonly number[]): Rung<State>[] {
    const source = model.tempering ?? model;
    const known = built.get(levels);
    if (known?.source === source) return known.rungs;
    const rungs = levels.map(targetsOf(model, over).at);
    built.set(levels, { source, rungs });
    return rungs;
  }

  const tempered: TemperedKernel<State> = {
    untempered: inner,
    description: `temper(${inner.description}; ${describeOptions(options)})`,
    columns: { ...inner.columns, rungs__: "last", roundTrips__: "sum" },
    start(model, state): TemperTuning<State> {
      const levels = firstLevels(options, targetsOf(model, over));
      const rungs = rungsOf(model, levels);
      const tunings = rungs.map((rung, index) => inner.start?.(index === 0 ? model : rung.model, state));
      checkFollowsTarget(inner, rungs[1].model, state, tunings[1]);
      const replicas = levels.map(() => ({ state: structuredClone(state) }));
      return { levels, replicas, inner: tunings, pairs: emptyRecords(levels), parity: 0 };
    },
    step(state, context, tuning: TemperTuning<State>): State {
      const { replicas, pairs } = tuning;
      const { model, random, warmup } = context;
      const rungs = rungsOf(model, tuning.levels);
      replicas[0].state = state;
      replicas.forEach((replica, rung) => {
        const own = rung === 0 ? context : unrecorded(rungs[rung].model, random, warmup);
        replica.state = stepChild(inner, replica.state, own, tuning.inner[rung]);
      });
      for (let pair = tuning.parity; pair < pairs.length; pair += 2) {
        const { isAccepted, probability } = trySwap(replicas, rungs, pair, random);
        const { tried, rejected } = pairs[pair];
        pairs[pair] = { tried: tried + 1, rejected: rejected + 1 - probability, wasLastAccepted: isAccepted };
      }
      // Once both halves have had their turn, so that a run lists the pairs in the order of the ladder.
      if (tuning.parity === 1)
        for (const [pair, { wasLastAccepted }] of pairs.entries())
          if (wasLastAccepted !== undefined) context.record(`swap rungs ${pair + 1} and ${pair + 2}`, wasLastAccepted);
      tuning.parity = 1 - tuning.parity;

      const isBack = endsRoundTrip(replicas);
      context.record(ROUND_TRIP, isBack);
      context.note?.("roundTrips__", Number(isBack));
      context.note?.("rungs__", replicas.length);
      if (warmup && !options.ladder) adaptLadder(tuning, warmup, options.rungs);
      return tuning.replicas[0].state;
    },
  };
  return tempered;
}

function unrecorded<State>(model: Model<State>, random: StepContext["random"], warmup?: Warmup): StepContext<State> {
  return { model, random, warmup, record() {} };
}

/** At the end of a window, moves the levels. Each new rung starts as a copy of the nearest old one. */
function adaptLadder<State>(tuning: TemperTuning<State>, warmup: Warmup, rungs?: number): void {
  tuning.windowEnd ??= windowEnd(warmup);
  if (warmup.iteration + 1 < tuning.windowEnd || tuning.pairs.some(({ tried }) => tried < FEWEST_TRIES)) return;
  const ladder = retune(tuning.levels, tuning.pairs, rungs);
  tuning.levels = ladder.map(({ level }) => level);
  tuning.replicas = ladder.map(({ nearest }) => ({ state: structuredClone(tuning.replicas[nearest].state) }));
  tuning.inner = ladder.map(({ nearest }) => structuredClone(tuning.inner[nearest]));
  tuning.pairs = emptyRecords(tuning.levels);
  tuning.windowEnd = undefined;
}

/** A kernel that never looks at its target would sample the posterior itself on every rung, and the swaps would bias it. */
function checkFollowsTarget<State>(kernel: Kernel<State>, target: Model<State>, state: State, tuning: unknown): void {
  let hasLooked = false;
  const watched = new Proxy(target, {
    get(model, key) {
      hasLooked = true;
      return Reflect.get(model, key);
    },
  });
  const context = unrecorded(watched, createRandom(0));
  for (let trial = 0; trial < TRIAL_STEPS && !hasLooked; trial++)
    stepChild(kernel, structuredClone(state), context, structuredClone(tuning));
  if (!hasLooked)
    throw new InputError(
      `The kernel ${kernel.description} never reads context.model, so it cannot follow a tempered target. ` +
        "Temper a kernel that takes its density from there, such as slice().",
    );
}
