/** Runs chains on the calling thread: all of them to a fit, or one of them a draw at a time. */
import { Chain, columnNames, iterationsPerChain, resolveSettings } from "./chain.js";
import { drawsFromRows, type Fit, type MoveCounts, type RunSettings } from "./draws.js";
import { checkInteger, checkKeys, InputError, show } from "./errors.js";
import { isModel, type Model } from "./model.js";

export interface Progress {
  /** Iterations done and in all, over every chain and with warm-up. */
  readonly done: number;
  readonly total: number;
}

export interface RunControls {
  /** Stops the run early. The draws made until then are kept. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Chains take turns, so that a run that is stopped early has draws from each. */
const ITERATIONS_PER_TURN = 50;
const MILLISECONDS_BETWEEN_PAUSES = 50;

export function checkModel(owner: string, model: unknown): void {
  if (!isModel(model))
    throw new InputError(
      `${owner} needs a model, such as hmm(...), mixture(...) or model(...), but got ${show(model)}.`,
    );
}

/** Advances the chains until they are done or the signal fires, and hands each kept row to `keep`. */
export async function advanceChains<State>(
  chains: readonly Chain<State>[],
  keep: (chain: Chain<State>, row: number[]) => void,
  { signal, onProgress }: RunControls,
): Promise<void> {
  const total = chains.reduce((count, chain) => count + iterationsPerChain(chain.settings), 0);
  const reportProgress = (): void => onProgress?.({ done: chains.reduce((n, chain) => n + chain.iteration, 0), total });
  let lastPause = performance.now();
  while (!signal?.aborted && chains.some((chain) => !chain.done)) {
    for (const chain of chains) {
      for (let turn = 0; turn < ITERATIONS_PER_TURN && !chain.done && !signal?.aborted; turn++) {
        const row = chain.advance();
        if (row) keep(chain, row);
        if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) continue;
        await pause();
        lastPause = performance.now();
        reportProgress();
      }
    }
    reportProgress();
  }
}

/** Only a pause lets timers, signals and a page's rendering run. A timer's shortest wait would cost 2% of the run. */
function pause(): Promise<void> {
  return new Promise((resume) => (typeof setImmediate === "function" ? setImmediate(resume) : setTimeout(resume)));
}

/** Gathers what the chains made. `rows` holds each chain's rows, end to end. */
export function assembleFit(
  model: Model,
  settings: RunSettings,
  chains: readonly { readonly rows: ArrayLike<number>; readonly moves: MoveCounts }[],
): Fit {
  const names = columnNames(model);
  return {
    draws: drawsFromRows(
      names,
      chains.map(({ rows }) => rows),
    ),
    settings,
    model: model.description,
    priors: model.priors,
    kernel: model.kernel.description,
    moves: chains.map(({ moves }) => moves),
    notes: model.notes ?? [],
    complete: chains.every(({ rows }) => rows.length === settings.draws * names.length),
  };
}

/** The draws as sampled, with no relabelling. */
export async function runChains<State>(
  model: Model<State>,
  settings: RunSettings,
  controls: RunControls,
): Promise<Fit> {
  const chains = Array.from({ length: settings.chains }, (_, index) => new Chain(model, settings, index + 1));
  const results = chains.map(({ moves }) => ({ rows: [] as number[], moves }));
  const keep = (chain: Chain<State>, row: number[]): void => {
    for (const value of row) results[chain.id - 1].rows.push(value);
  };
  await advanceChains(chains, keep, controls);
  return assembleFit(model, settings, results);
}

export interface IterateOptions extends Partial<Omit<RunSettings, "chains">> {
  /** Which chain of a run with this seed to reproduce, from 1. */
  readonly chain?: number;
}

export interface Step<State> {
  /** `lp__`, the reported variables as sampled, and the kernel's columns. */
  readonly values: Record<string, number>;
  /** The chain's own state, which the next step may change. Copy what you keep. */
  readonly state: State;
}

/** One chain's kept draws, each made when it is asked for. It has no end unless `draws` is given. */
export function iterate<State>(model: Model<State>, options: IterateOptions = {}): Generator<Step<State>, void> {
  checkModel("iterate", model);
  checkKeys("iterate", options, ["warmup", "draws", "thin", "seed", "chain"]);
  const settings = resolveSettings({ ...options, draws: options.draws ?? Number.MAX_SAFE_INTEGER });
  return keptSteps(new Chain(model, settings, checkInteger("chain", options.chain ?? 1, 1)));
}

function* keptSteps<State>(chain: Chain<State>): Generator<Step<State>, void> {
  const names = columnNames(chain.model);
  while (!chain.done) {
    const row = chain.advance();
    if (row) yield { values: Object.fromEntries(names.map((name, index) => [name, row[index]])), state: chain.state };
  }
}
