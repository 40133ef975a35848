/** One Markov chain: it owns the loop, the random stream and the tuning, and advances an iteration at a time. */
import { LOG_POSTERIOR, type MoveCounts, type RunSettings } from "./draws.js";
import { checkInteger, InputError } from "./errors.js";
import { checkKernel, type Kernel, type StepContext } from "./kernel.js";
import { logPosterior, type Model } from "./model.js";
import { createRandom, freshSeed, type Random } from "./random.js";

export const SETTING_KEYS = ["chains", "warmup", "draws", "thin", "seed"] as const;

/** Checks the settings and fills in the defaults. */
export function resolveSettings(given: Partial<RunSettings>): RunSettings {
  return {
    chains: checkInteger("chains", given.chains ?? 4, 1, 1024),
    warmup: checkInteger("warmup", given.warmup ?? 1000, 0),
    draws: checkInteger("draws", given.draws ?? 1000, 1),
    thin: checkInteger("thin", given.thin ?? 1, 1),
    seed: checkInteger("seed", given.seed ?? freshSeed(), 0),
  };
}

export function iterationsPerChain({ warmup, draws, thin }: RunSettings): number {
  return warmup + draws * thin;
}

/** The names of the values in a chain's rows. */
export function columnNames(model: Model): string[] {
  return [LOG_POSTERIOR, ...model.variables, ...Object.keys(model.kernel?.columns ?? {})];
}

/** All that a chain needs to go on exactly as if it had never stopped. Plain data. */
export interface Checkpoint<State = unknown> {
  readonly iteration: number;
  readonly state: State;
  readonly tuning: unknown;
  readonly random: Uint32Array;
  readonly moves: MoveCounts;
}

export class Chain<State> {
  /** The number of iterations done, warm-up included. */
  iteration = 0;
  state: State;
  readonly moves: MoveCounts = {};
  private readonly kernel: Kernel<State>;
  private readonly tuning: unknown;
  private readonly random: Random;
  private readonly columns: readonly string[];
  /** The value of each of the kernel's columns in the current iteration. */
  private readonly noted: number[];

  /** `id` counts from 1. With the seed, it alone decides the chain's random stream. */
  constructor(
    readonly model: Model<State>,
    readonly settings: RunSettings,
    readonly id: number,
    checkpoint?: Checkpoint<State>,
  ) {
    this.kernel = checkKernel("The model's kernel", model.kernel);
    if (this.kernel.keepsHiddenStates && (model.hidden?.count ?? 0) > 1)
      throw new InputError(
        `The kernel ${this.kernel.description} never redraws the hidden states, so it would not sample the posterior. ` +
          "Cycle it with ffbs().",
      );
    this.columns = Object.keys(this.kernel.columns ?? {});
    this.noted = this.columns.map(() => Number.NaN);
    this.random = createRandom(settings.seed, id);
    if (checkpoint) {
      const saved = structuredClone(checkpoint);
      this.random.restore(saved.random);
      [this.iteration, this.state, this.tuning, this.moves] = [saved.iteration, saved.state, saved.tuning, saved.moves];
    } else {
      this.state = model.initialState(this.random);
      this.tuning = this.kernel.start?.(model, this.state);
    }
  }

  get done(): boolean {
    return this.iteration >= iterationsPerChain(this.settings);
  }

  /** Runs one iteration. Returns its row, in the order of `columnNames`, if the draw is kept. */
  advance(): number[] | undefined {
    const { warmup, thin } = this.settings;
    const warming = this.iteration < warmup;
    const isKept = !warming && (this.iteration + 1 - warmup) % thin === 0;
    this.noted.fill(Number.NaN);
    const context: StepContext<State> = {
      model: this.model,
      random: this.random,
      warmup: warming ? { iteration: this.iteration, length: warmup } : undefined,
      record: warming ? ignoreMove : this.countMove,
      note: isKept ? this.note : undefined,
    };
    const next = this.kernel.step(this.state, context, this.tuning);
    if (next === undefined) throw new InputError(`The kernel ${this.kernel.description} must return the next state.`);
    this.state = next;
    this.iteration++;
    return isKept ? this.row() : undefined;
  }

  checkpoint(): Checkpoint<State> {
    const { iteration, state, tuning, moves } = this;
    return structuredClone({ iteration, state, tuning, moves, random: this.random.save() });
  }

  private row(): number[] {
    const density = logPosterior(this.model, this.state);
    if (density === -Infinity)
      throw new Error(
        `Chain ${this.id} reached a state that the model rules out, at iteration ${this.iteration}: its log posterior ` +
          `is -Infinity or NaN. The kernel ${this.kernel.description} does not keep to the model.`,
      );
    return [density, ...this.model.report(this.state), ...this.noted];
  }

  /** A column that is not declared is passed over, since a kernel may wrap another without taking on its columns. */
  private readonly note = (column: string, value: number): void => {
    const index = this.columns.indexOf(column);
    if (index < 0) return;
    const earlier = this.noted[index];
    const rule = Number.isNaN(earlier) ? "last" : this.kernel.columns?.[column];
    this.noted[index] = rule === "sum" ? earlier + value : rule === "max" ? Math.max(earlier, value) : value;
  };

  private readonly countMove = (move: string, accepted: boolean): void => {
    this.moves[move] ??= { proposed: 0, accepted: 0 };
    this.moves[move].proposed++;
    if (accepted) this.moves[move].accepted++;
  };
}

function ignoreMove(): void {}
