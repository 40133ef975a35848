/** Joins one model for each value of a count into a single model, whose draws have a column for every parameter. */
import { stepChild } from "../../samplers/combinators.js";
import { InputError, show } from "../../src/errors.js";
import { columnsOf, type Kernel } from "../../src/kernel.js";
import type { Model, VaryingCount } from "../../src/model.js";
import type { Move } from "../../src/move.js";
import { COUNT_COLUMN } from "../../src/varying-draws.js";
import type { CountPrior } from "./count-prior.js";

/** The state of one of the fixed-count models, with the count beside its parameters. */
export type CountedState = Record<string, unknown>;

export interface VaryingModel<State = CountedState> extends Model<State> {
  readonly varying: VaryingCount;
}

export interface VaryingParts {
  readonly description: string;
  readonly variable: string;
  readonly prior: CountPrior;
  at(count: number): Model<CountedState>;
  /** Models that between them have every variable and every note. */
  readonly examples: readonly Model<CountedState>[];
  readonly priors: Model["priors"];
  readonly moves: readonly Move<CountedState>[];
  /** Chains start at one of this many of the lowest counts. */
  readonly startingCounts: number;
  /** Builds the whole kernel around the one that leaves the count as it is. */
  kernel(givenCount: Kernel<CountedState>): Kernel<CountedState>;
}

/** Builds each count's model when it is first wanted, since most counts may never be visited. */
export function cachedByCount<Item>(
  variable: string,
  { least, most }: CountPrior,
  build: (count: number) => Item,
): (count: number) => Item {
  const items = new Map<number, Item>();
  return (count) => {
    let item = items.get(count);
    if (item !== undefined) return item;
    if (!(Number.isInteger(count) && count >= least && count <= most))
      throw new InputError(`${variable} must be a whole number from ${least} to ${most}, but is ${show(count)}.`);
    item = build(count);
    items.set(count, item);
    return item;
  };
}

export function varyingModel(parts: VaryingParts): VaryingModel {
  const { variable, prior, at, examples } = parts;
  const variables = [variable, ...new Set(examples.flatMap((example) => example.variables)), COUNT_COLUMN];
  const circular = [...new Set(examples.flatMap((example) => example.circular ?? []))];
  const columnOf = new Map(variables.map((name, column) => [name, column]));
  const columnsAt = cachedByCount(variable, prior, (count) =>
    at(count).variables.map((name) => columnOf.get(name) as number),
  );
  const countOf = (state: CountedState): number => {
    if (typeof state[variable] === "number") return state[variable];
    throw new InputError(`A state must hold a number under ${show(variable)}, but this one is ${show(state)}.`);
  };

  const target: Pick<VaryingModel, "logPrior" | "logLikelihood" | "varying"> = {
    logPrior(state) {
      const logMass = prior.logMass(countOf(state));
      return logMass > -Infinity ? logMass + at(countOf(state)).logPrior(state) : -Infinity;
    },
    logLikelihood: (state) => at(countOf(state)).logLikelihood(state),
    varying: { variable, least: prior.least, most: prior.most, at, logPrior: prior.logMass, moves: parts.moves },
  };
  return {
    ...target,
    description: parts.description,
    priors: { [variable]: prior.text, ...parts.priors },
    variables,
    kernel: parts.kernel(givenCount(target, examples)),
    notes: [...new Set([...prior.notes, ...examples.flatMap(({ notes = [] }) => notes)])],
    improper: examples[0].improper,
    circular: circular.length > 0 ? circular : undefined,
    initialState(random) {
      const count = prior.draw(random, parts.startingCounts);
      return { ...at(count).initialState(random), [variable]: count };
    },
    drawPrior: examples.every(({ drawPrior }) => drawPrior)
      ? (random) => {
          const count = prior.draw(random, Infinity);
          return { ...at(count).drawPrior?.(random), [variable]: count };
        }
      : undefined,
    report(state) {
      const count = countOf(state);
      const row = new Array<number>(variables.length).fill(Number.NaN);
      const values = at(count).report(state);
      for (const [index, column] of columnsAt(count).entries()) row[column] = values[index];
      [row[0], row[row.length - 1]] = [count, count];
      return row;
    },
    restore: examples.every(({ restore }) => restore)
      ? (row) => ({ ...at(row[0]).restore?.(columnsAt(row[0]).map((column) => row[column])), [variable]: row[0] })
      : undefined,
  };
}

/** What each count's kernel has learnt, and the steps of warm-up that it has had. */
type Tunings = Record<number, { readonly tuning: unknown; warmed: number }>;

/** Runs the current count's own kernel. Each has a warm-up clock that runs only while the chain is at its count. */
function givenCount(
  own: Pick<VaryingModel, "logPrior" | "logLikelihood" | "varying">,
  examples: VaryingParts["examples"],
): Kernel<CountedState, Tunings> {
  const { variable } = own.varying;
  const kernels = examples.map(({ kernel }) => kernel);
  const descriptions = new Set(kernels.map(({ description }) => description));

  /** A caller may have put other densities in the model's place, as tempering does. */
  function targetAt({ logPrior, logLikelihood, varying = own.varying }: Model<CountedState>, count: number) {
    const model = varying.at(count) as Model<CountedState>;
    if (varying !== own.varying || (logPrior === own.logPrior && logLikelihood === own.logLikelihood)) return model;
    if (!model.conditionals) return { ...model, logPrior, logLikelihood };
    throw new InputError(
      `The prior or the likelihood of a model with unknown ${variable} was replaced, which its Gibbs updates cannot ` +
        'follow. To temper it, give the kernel as the option "kernel", which applies it within each count.',
    );
  }

  return {
    description: `given ${variable}: ${descriptions.size > 1 ? "each model's own kernel" : kernels[0].description}`,
    columns: columnsOf(kernels),
    start: () => ({}),
    step(state, context, tunings) {
      const count = state[variable] as number;
      const model = targetAt(context.model, count);
      tunings[count] ??= { tuning: model.kernel.start?.(model, state), warmed: 0 };
      const learnt = tunings[count];
      const length = context.warmup?.length ?? 0;
      const warmup = learnt.warmed < length ? { iteration: learnt.warmed++, length } : undefined;
      const next = stepChild(model.kernel, state, { ...context, model, warmup }, learnt.tuning);
      return next[variable] === count ? next : { ...next, [variable]: count };
    },
  };
}
