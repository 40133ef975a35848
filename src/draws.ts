/** Draws, the finished run that holds them, and the naming rules that they share with Stan. */
import { InputError } from "./errors.js";
import { arrayOf } from "./numerics/arrays.js";

/** For each variable, one array per chain: `draws["mean[1]"][chain][draw]`. */
export type Draws = Record<string, Float64Array[]>;

export interface RunSettings {
  readonly chains: number;
  readonly warmup: number;
  /** Kept draws per chain, after thinning. */
  readonly draws: number;
  readonly thin: number;
  readonly seed: number;
}

/** How often each kind of proposal was made and accepted after warm-up. */
export type MoveCounts = Record<string, { proposed: number; accepted: number }>;

export interface Relabelling {
  readonly method: string;
  /** What was done, in a sentence or two. */
  readonly description: string;
  /** The share of draws in which some label is in doubt. */
  readonly ambiguous?: number;
  /** The share of draws that the pivotal method keeps. */
  readonly kept?: number;
  /** The method's own point estimate of each variable, if it has one that the summary does not show. */
  readonly estimate?: Readonly<Record<string, number>>;
}

export interface Fit {
  readonly draws: Draws;
  readonly settings: RunSettings;
  readonly model: string;
  readonly priors: Readonly<Record<string, string>>;
  readonly kernel: string;
  /** One entry per chain. */
  readonly moves: readonly MoveCounts[];
  /** Absent if the draws are in the order in which they were sampled. */
  readonly relabelling?: Relabelling;
  /** What the user should know about the set-up and the run. Convergence warnings come from `summary`. */
  readonly notes: readonly string[];
  /** False if the run was stopped early, so that it holds fewer draws than `settings` asked for. */
  readonly complete: boolean;
}

/** The log prior plus the log-likelihood: the first column of every run. */
export const LOG_POSTERIOR = "lp__";

/** As in Stan, a name that ends in two underscores describes the sampler and not the model. */
export function isSamplerColumn(name: string): boolean {
  return name.endsWith("__");
}

/** The column that says which sampled state, from 1, was renamed `state` (from 0) by relabelling. */
export function labelColumn(state: number): string {
  return `label${state + 1}__`;
}

/** `variableName("transition", [0, 1])` is `transition[1,2]`. */
export function variableName(base: string, indices: readonly number[]): string {
  return indices.length === 0 ? base : `${base}[${indices.map((index) => index + 1).join(",")}]`;
}

/** Turns each chain's rows, laid end to end, into draws. */
export function drawsFromRows(names: readonly string[], chains: readonly ArrayLike<number>[]): Draws {
  const column = (rows: ArrayLike<number>, index: number): Float64Array => {
    const values = new Float64Array(Math.floor(rows.length / names.length));
    for (let draw = 0; draw < values.length; draw++) values[draw] = rows[draw * names.length + index];
    return values;
  };
  return Object.fromEntries(names.map((name, index) => [name, chains.map((rows) => column(rows, index))]));
}

/** The named variables of each chain, as one array per draw. */
export function rowsOf(draws: Draws, names: readonly string[]): number[][][] {
  const columns = names.map((name) => draws[name]);
  return (columns[0] ?? []).map(({ length }, chain) =>
    arrayOf(length, (draw) => columns.map((column) => column[chain][draw])),
  );
}

/** Refuses the draws of a smaller model, and those of a larger one, whose first entries would otherwise pass for all. */
export function checkVariables(variables: readonly string[], draws: Draws): void {
  const missing = variables.find((name) => !Object.hasOwn(draws, name));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
  const baseOf = (name: string): string => name.split("[")[0];
  const [own, bases] = [new Set(variables), new Set(variables.map(baseOf))];
  const extra = Object.keys(draws).find((name) => !own.has(name) && bases.has(baseOf(name)));
  if (extra) throw new InputError(`These draws are not of this model: it has no variable ${extra}.`);
}

/** Lets a function take a whole fit or bare draws. */
export function drawsOf(source: Fit | Draws): Draws {
  return isFit(source) ? source.draws : source;
}

export function isFit(source: Fit | Draws): source is Fit {
  return typeof source.complete === "boolean";
}
