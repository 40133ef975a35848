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
  return [LOG_POSTERIOR, ...model.variables];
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

  /** `id` counts from 1. With the seed, it alone decides the chain's random stream. */
  constructor(
    readonly model: Model<State>,
    readonly settings: RunSettings,
    readonly id: number,
    checkpoint?: Checkpoint<State>,
  ) {
    this.kernel = checkKernel("The model's kernel", model.kernel);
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
    const context: StepContext<State> = {
      model: this.model,
      random: this.random,
      warmup: warming ? { iteration: this.iteration, length: warmup } : undefined,
      record: warming ? ignoreMove : this.countMove,
    };
    const next = this.kernel.step(this.state, context, this.tuning);
    if (next === undefined) throw new InputError(`The kernel ${this.kernel.description} must return the next state.`);
    this.state = next;
    this.iteration++;
    return warming || (this.iteration - warmup) % thin !== 0 ? undefined : this.row();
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
    return [density, ...this.model.report(this.state)];
  }

  private readonly countMove = (move: string, accepted: boolean): void => {
    this.moves[move] ??= { proposed: 0, accepted: 0 };
    this.moves[move].proposed++;
    if (accepted) this.moves[move].accepted++;
  };
}

function ignoreMove(): void {}
