/** Any model that a prior and a likelihood describe. */

import type { Candidate } from "../evidence/capabilities.js";
import { checkNames, checkSameShape } from "../samplers/parameters.js";
import type { Distribution } from "../src/distributions/distribution.js";
import { checkModel } from "../src/driver.js";
import { checkKeys } from "../src/errors.js";
import { withoutExact } from "../src/exact-positions.js";
import { checkKernel, type Kernel } from "../src/kernel.js";
import { type Coordinates, circularVariables, type Model } from "../src/model.js";
import { wrapAngles } from "../src/numerics/circle.js";
import { createRandom, type Random } from "../src/random.js";
import { Cursor } from "../src/transforms.js";
import { coordinatesOfEntries } from "./parameters/coordinates.js";
import { drawEntries, logDensityOf } from "./parameters/entry.js";
import { generalEvidence } from "./prior/capabilities.js";
import { defaultKernel, namesWith } from "./prior/default-kernel.js";
import { readEntries, type Values } from "./prior/entries.js";
import { readLikelihood } from "./prior/likelihood.js";
import type { ModelOptions, ParametersOf } from "./prior/options.js";
import { checkFunction, reporter } from "./prior/reported.js";
import { findGoodStart, findHighStart, findStart } from "./prior/starting-values.js";
import { flatten, namesIn, nestLike } from "./prior/values.js";
import { watchNaN } from "./prior/watch-nan.js";
import { gradientCapabilities } from "./traced/capabilities.js";
import { guessSwaps } from "./traced/swaps.js";
import { findSymmetry } from "./traced/symmetry.js";

const KEYS = [
  "prior",
  "derived",
  "likelihood",
  "logLikelihood",
  "gradient",
  "pointwise",
  "kernel",
  "report",
  "simulate",
];

/** A model whose state is the record of its parameters. It is evaluated once here, so that a mistake shows at once. */
export function model<Prior, Known, Derived>(options: ModelOptions<Prior, Known, Derived>): Model<ParametersOf<Prior>>;
export function model(options: ModelOptions<Record<string, Distribution>, unknown>): Model<Values> {
  checkKeys("model", options, KEYS);
  const entries = readEntries(options.prior);
  const likelihood = readLikelihood(options);
  const { logLikelihood } = likelihood;
  const example = findStart(entries, logLikelihood, createRandom(0));
  const names = Object.keys(example);
  const derived = reporter("derived", options.derived, example);
  const further = reporter("report", options.report, derived.extend(example));
  const extend = (values: Values): Values => derived.extend(withoutExact(values));
  const reported = [...names, ...derived.keys, ...further.keys];

  const blocks = new Map<string, Coordinates<Values>>();
  const coordinates: NonNullable<Model<Values>["coordinates"]> = (over, { standardised = false } = {}) => {
    const key = JSON.stringify([over, standardised]);
    let block = blocks.get(key);
    if (!block) {
      checkNames("A kernel", over ?? [], example);
      const own = entries.filter(({ name }) => over?.includes(name) ?? true);
      block = coordinatesOfEntries(own, example, standardised);
      blocks.set(key, block);
    }
    return block;
  };
  const { gradient, hidden } = gradientCapabilities(entries, example, likelihood, coordinates);
  const kernel = (options.kernel as Kernel<Values> | undefined) ?? defaultKernel(entries, example, !!gradient);
  const improper = entries.filter(({ given }) => given(example).isImproper).map(({ name }) => name);
  const terms = options.pointwise as unknown;
  const pointwise = typeof terms === "function" ? (values: Values) => terms(extend(values)) : terms;

  const dispersedState = (random: Random): Values => findStart(entries, logLikelihood, random);
  const parameters = names.flatMap((name) => namesIn(name, example[name]));
  const circular = coordinates().names.filter((_, index) => coordinates().isCircular?.[index]);
  const isCircular = circularVariables({ variables: parameters, circular });

  const built = {
    description: `model of ${names.join(", ")}`,
    priors: Object.fromEntries(entries.map(({ name, text }) => [name, text])),
    improper: improper.length > 0 ? improper : undefined,
    circular: circular.length > 0 ? circular : undefined,
    variables: [...parameters, ...derived.names, ...further.names],
    kernel: watchNaN(checkKernel("The kernel of model", kernel), coordinates()),
    initialState(random): Values {
      const draw = (): Values => dispersedState(random);
      const over = namesWith(entries, example, false);
      let values: Values;
      if (!gradient) values = draw();
      else if (hidden && over.length > 0)
        values = findHighStart(draw, coordinates(over), (at) => gradient(at, { over }));
      else values = findGoodStart(entries, logLikelihood, random);
      for (const name of names) checkSameShape(name, values[name], example[name]);
      return hidden?.redraw(values, random) ?? values;
    },
    logPrior: (values) => logDensityOf(entries, values),
    logLikelihood(values): number {
      const result = logLikelihood(values);
      return result === Infinity ? Number.NaN : result;
    },
    report(values): number[] {
      const all = further.extend(extend(values));
      return flatten(reported.map((name) => all[name]));
    },
    drawPrior: (random) => drawEntries(entries, random),
    simulate: options.simulate === undefined ? undefined : simulator(options.simulate, extend),
    dispersedState,
    coordinates,
    gradient,
    hidden,
    ...generalEvidence(entries, example, { logLikelihood, pointwise, kernel: options.kernel }),
    restore(row): Values {
      const cursor = new Cursor(isCircular ? wrapAngles(Array.from(row), isCircular) : row);
      return Object.fromEntries(names.map((name) => [name, nestLike(example[name], cursor)]));
    },
  } satisfies Candidate<Values>;
  const traced = likelihood.traceable?.(example);
  if (!traced || !hidden || hidden.count < 2 || coordinates().isInteger.includes(true)) return built;
  const guesses = guessSwaps(entries, example, traced);
  return { ...built, ...findSymmetry({ ...built, hidden }, guesses, dispersedState, parameters.length) };
}

function simulator(given: unknown, extend: (values: Values) => Values): Model<Values>["simulate"] {
  const simulate = checkFunction("simulate", given) as (values: Values, random: Random) => Model<Values>;
  return (values, random) => {
    const simulated = simulate(extend(values), random);
    checkModel("The result of simulate", simulated);
    return simulated;
  };
}
