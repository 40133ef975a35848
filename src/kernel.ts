/** The one interface that every sampler implements, whether it is built in or the user's own. */
import { isSamplerColumn, LOG_POSTERIOR } from "./draws.js";
import { InputError, show } from "./errors.js";
import type { Model } from "./model.js";
import type { Random } from "./random.js";

/**
 * A move that leaves the posterior invariant. A kernel holds nothing that changes, so one object serves any number
 * of chains: what it learns goes in its `Tuning`, which belongs to one chain and is plain data, like the state.
 */
export interface Kernel<State = unknown, Tuning = unknown> {
  /** How a run prints the kernel, such as `slice(mu, tau)`. */
  readonly description: string;
  /** The columns that it adds to each draw, and fills through `context.note`. */
  readonly columns?: SamplerColumns;
  /** True if it never redraws the hidden states, so that a run with no other kernel must be refused. */
  readonly keepsHiddenStates?: boolean;
  /** Checks that the kernel suits the model, and returns a chain's first tuning. */
  start?(model: Model<State>, state: State): Tuning;
  /** Returns the next state: a new object, or `state` itself, changed or not. It may change `tuning` in warm-up. */
  step(state: State, context: StepContext<State>, tuning: Tuning): State;
}

/**
 * Any kernel, as the option of a model. TypeScript types a call such as `cycle(ffbs(), conditionals())` before it knows
 * the model's parameters. This has no signatures, so a kernel that is written in place still gets those of its model.
 */
export interface UntypedKernel {
  readonly description: string;
  readonly start?: object;
  readonly step: object;
}

export interface StepContext<State = unknown> {
  /** The target. */
  readonly model: Model<State>;
  /** The only source of randomness that a kernel may use. */
  readonly random: Random;
  /** How far warm-up has come, with `iteration` from 0. Undefined after it, when tuning must stay as it is. */
  readonly warmup: { readonly iteration: number; readonly length: number } | undefined;
  /** Counts a proposal towards the acceptance rate that the run reports for `move`. */
  record(move: string, accepted: boolean): void;
  /** Gives a value to one of the kernel's `columns`. Undefined where the draw is not kept. */
  readonly note?: (column: string, value: number) => void;
}

/**
 * Names that end in two underscores, each with what a draw keeps of the values noted during its iteration: the last,
 * their sum or the largest. A column that was given none holds NaN.
 */
export type SamplerColumns = Readonly<Record<string, "last" | "sum" | "max">>;

/** The columns of a kernel that is made of these. */
export function columnsOf(kernels: readonly Pick<Kernel, "columns">[]): SamplerColumns {
  return Object.assign({}, ...kernels.map(({ columns }) => columns));
}

export function checkKernel<State>(owner: string, kernel: Kernel<State>): Kernel<State> {
  if (typeof kernel?.step !== "function" || typeof kernel.description !== "string")
    throw new InputError(`${owner} must be a kernel, an object with a description and a step, but is ${show(kernel)}.`);
  for (const [name, rule] of Object.entries(kernel.columns ?? {}))
    if (!isSamplerColumn(name) || name === LOG_POSTERIOR || !["last", "sum", "max"].includes(rule))
      throw new InputError(
        `The kernel ${kernel.description} has the column ${show(name)}: ${show(rule)}. A column's name must end in ` +
          `"__" and not be ${LOG_POSTERIOR}, and its rule must be "last", "sum" or "max".`,
      );
  return kernel;
}
