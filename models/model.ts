/** Any model that a prior and a log-likelihood describe. */

import { checkSameShape } from "../samplers/parameters.js";
import type { Distribution } from "../src/distributions/distribution.js";
import { checkKeys, InputError, isList, show } from "../src/errors.js";
import { checkKernel, type Kernel } from "../src/kernel.js";
import type { Coordinates, Model } from "../src/model.js";
import { createRandom } from "../src/random.js";
import { Cursor } from "../src/transforms.js";
import { generalEvidence } from "./evidence/general.js";
import { priorCoordinates } from "./prior/coordinates.js";
import { defaultKernel } from "./prior/default-kernel.js";
import { checkName, logPriorOf, readEntries, type Values } from "./prior/entries.js";
import { findStart } from "./prior/starting-values.js";
import { flatten, namesIn, nestLike } from "./prior/values.js";
import { watchNaN } from "./prior/watch-nan.js";

/** The value of each parameter of a prior. */
export type ParametersOf<Prior> = {
  -readonly [Name in keyof Prior]: Prior[Name] extends
    | Distribution<infer Value>
    | ((above: never) => Distribution<infer Value>)
    ? Value
    : never;
};

/** Serves as a number or as an array. TypeScript types a prior's functions before it knows what any of them returns. */
type NumberOrArray = number & NumberOrArray[];

type Above<Known> = { readonly [Name in keyof Known]: unknown extends Known[Name] ? NumberOrArray : Known[Name] };

/** TypeScript also types a call such as `gibbs({ ... })` before the prior, so a kernel sees its parameters loosely. */
type KernelOption = Kernel<Record<string, NumberOrArray>> | { description: string; start?: object; step: object };

type Reported = number | boolean | ArrayLike<Reported>;

/** `Known` holds the types of the entries that are plain distributions, and is inferred before `Prior` is. */
export interface ModelOptions<Prior, Known> {
  /** For each parameter a distribution, or a function from the entries above it to a distribution. */
  readonly prior: Prior & {
    readonly [Name in keyof Known]: Distribution<Known[Name]> | ((above: Above<Known>) => unknown);
  };
  /** With every constant in it, if the evidence is wanted. -Infinity rules a value out. */
  readonly logLikelihood: (parameters: ParametersOf<Prior>) => number;
  /** The log density of each observation, given the parameters and all the others. LOO and WAIC need it. */
  readonly pointwise?: (parameters: ParametersOf<Prior>) => ArrayLike<number>;
  /** Replaces the default kernel. */
  readonly kernel?: KernelOption;
  /** Derived variables, reported after the parameters. */
  readonly report?: (parameters: ParametersOf<Prior>) => Readonly<Record<string, Reported>>;
}

/** A model whose state is the record of its parameters. It is evaluated once here, so that a mistake shows at once. */
export function model<Prior, Known>(options: ModelOptions<Prior, Known>): Model<ParametersOf<Prior>>;
export function model(options: ModelOptions<Record<string, Distribution>, unknown>): Model<Values> {
  checkKeys("model", options, ["prior", "logLikelihood", "pointwise", "kernel", "report"]);
  const entries = readEntries(options.prior);
  const logLikelihood = checkedLikelihood(options.logLikelihood);
  const example = findStart(entries, logLikelihood, createRandom(0));
  const derived = derivedVariables(options.report, example);
  const names = Object.keys(example);

  const blocks = new Map<string, Coordinates<Values>>();
  const coordinates: NonNullable<Model<Values>["coordinates"]> = (over, { standardised = false } = {}) => {
    const key = JSON.stringify([over, standardised]);
    const block = blocks.get(key) ?? priorCoordinates(entries, example, over, standardised);
    blocks.set(key, block);
    return block;
  };
  const kernel = (options.kernel as Kernel<Values> | undefined) ?? defaultKernel(entries, example);

  return {
    description: `model of ${names.join(", ")}`,
    priors: Object.fromEntries(entries.map(({ name, text }) => [name, text])),
    variables: [...names.flatMap((name) => namesIn(name, example[name])), ...derived.names],
    kernel: watchNaN(checkKernel("The kernel of model", kernel), coordinates()),
    initialState(random): Values {
      const values = findStart(entries, logLikelihood, random);
      for (const name of names) checkSameShape(name, values[name], example[name]);
      return values;
    },
    logPrior: (values) => logPriorOf(entries, values),
    logLikelihood(values): number {
      const result = logLikelihood(values);
      return result === Infinity ? Number.NaN : result;
    },
    report: (values) => flatten([names.map((name) => values[name]), derived.values(values)]),
    coordinates,
    ...generalEvidence(entries, example, options),
    restore(row): Values {
      const cursor = new Cursor(Array.from(row));
      return Object.fromEntries(names.map((name) => [name, nestLike(example[name], cursor)]));
    },
  };
}

function checkFunction(name: string, value: unknown): (values: Values) => unknown {
  if (typeof value !== "function")
    throw new InputError(`${name} in model must be a function of the parameters, but is ${show(value)}.`);
  if (value.constructor.name === "AsyncFunction")
    throw new InputError(`${name} in model must not be async. Load whatever it needs before building the model.`);
  return value as (values: Values) => unknown;
}

function checkedLikelihood(given: unknown): (values: Values) => number {
  const logLikelihood = checkFunction("logLikelihood", given);
  return (values) => {
    const result = logLikelihood(values);
    if (typeof result === "number") return result;
    const advice = isList(result) ? " Add up the terms." : result === undefined ? " Is a return missing?" : "";
    throw new InputError(`logLikelihood must return one number, but returned ${show(result)}.${advice}`);
  };
}

function derivedVariables(given: unknown, example: Values): { names: string[]; values(values: Values): unknown[] } {
  if (given === undefined) return { names: [], values: () => [] };
  const report = checkFunction("report", given);
  const first = report(example);
  if (typeof first !== "object" || first === null || isList(first))
    throw new InputError(`report must return named values, as in ({ ratio: a / b }), but returned ${show(first)}.`);
  const shapes = Object.entries(first);
  for (const [name] of shapes) {
    checkName("reported variable", name);
    if (Object.hasOwn(example, name))
      throw new InputError(`report returns ${show(name)}, which is a parameter and so is reported already.`);
  }
  return {
    names: shapes.flatMap(([name, value]) => namesIn(name, value)),
    values(values): unknown[] {
      const result = report(values) as Record<string, unknown> | undefined;
      return shapes.map(([name, shape]) => {
        checkSameShape(`The reported variable ${name}`, result?.[name], shape);
        return result?.[name];
      });
    },
  };
}
