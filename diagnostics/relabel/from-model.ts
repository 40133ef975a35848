/** Gives the methods what they need from a model and its draws. */
import { extent } from "d3-array";
import { type Draws, LOG_POSTERIOR } from "../../src/draws.js";
import { InputError, isList } from "../../src/errors.js";
import { circularVariables, type HiddenStates, type Labels, type Model, requireCapability } from "../../src/model.js";
import { argMax, arrayOf, range } from "../../src/numerics/arrays.js";
import { TURN, wrapAngle } from "../../src/numerics/circle.js";
import { createRandom, type Random } from "../../src/random.js";
import { findClouds } from "./clouds.js";
import { type Group, gather, stateCount } from "./label-columns.js";
import type { Inputs, Switched } from "./method.js";
import { referenceState } from "./reference-state.js";
import type { Choice } from "./solve.js";

/** Longer data are read in an excerpt of this length, or of this share of them if that is more and nothing is stored. */
const EXCERPT = 2000;
const EXCERPT_SHARE = 0.01;
/** Allocations are stored for every draw, so their excerpt grows no further than this. */
const MOST_STORED = 32_000;
/** A state needs about this many observations to be told from another by them. */
const ENOUGH_MEMBERS = 5;
/** Chains use the streams from 1. */
const STREAM = 0;

export function canSwitch({ labels }: Model): boolean {
  return labels?.exchangeable.some(({ length }) => length > 1) ?? false;
}

/** `transition[1,1]` gives `transition`, and `mean[1,2]` gives `mean[2]` if the state has other means. */
function parameterNames({ variables }: Model, labels: Labels): string[] {
  const own = labels.parameters[0].map((v) => variables[v]);
  const bases = own.map((name) => name.split("[")[0]);
  return own.map((name, p) =>
    bases.indexOf(bases[p]) === bases.lastIndexOf(bases[p]) ? bases[p] : name.replace(/\[\d+,/, "["),
  );
}

/** Refuses a method that needs what the model does not have. */
export function checkNeeds(model: Model, { name, method, variant }: Choice): void {
  const user = `Relabelling by "${name}"`;
  requireCapability(model, "labels", user);
  const needs = (input: keyof Inputs): boolean => method.needs.includes(input);
  const { exchangeable, parameters } = model.labels;
  if (model.labels.tree && ["pivotal", "bernoulli", "permutation-model"].includes(name.split(":")[0]))
    throw new InputError(
      `${user} moves states one by one, but those of a hierarchy move with their subtrees. Use "stephens".`,
    );
  if (needs("parameters") && parameters[0].length === 0)
    throw new InputError(`${user} needs states with parameters of their own, and these have none.`);
  method.check?.({ states: stateCount(model), exchangeable }, variant, parameterNames(model, model.labels));
  if (method.needs.every((input) => input === "parameters")) return;
  requireCapability(model, "hidden", user);
  requireCapability(model, "restore", user);
  if (needs("y") && !numericObservations(model.hidden.excerpt(EXCERPT)))
    throw new InputError(`${user} needs observations that are numbers. Use "ecr", which reads only the allocations.`);
  if (needs("mixture") && !(model.hidden.predictive && model.coordinates))
    throw new InputError(`${user} compares the densities of mixtures, and this model is not one. Use "stephens".`);
  if (needs("mixture") && model.hidden.length === 0) throw new InputError(`${user} needs at least one observation.`);
}

function numericObservations(hidden: HiddenStates<unknown>): Float64Array[] | undefined {
  const rows = hidden.observations?.().map((value) => (isList(value) ? Array.from(value) : [value]));
  if (!rows || rows.some((row) => row.some((value) => typeof value === "string"))) return undefined;
  const dimensions = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return arrayOf(dimensions, (d) => Float64Array.from(rows, (row) => Number(row[d] ?? Number.NaN)));
}

/**
 * Where states have directions, a column that fits in one turn is read as points of the circle, whose means know no seam.
 * If it is not the column of angles after all, that still keeps its values apart.
 */
function onCircle(column: Float64Array, _: number, columns: readonly Float64Array[]): Float64Array[] {
  const [least, most] = extent(column);
  return columns.length > 1 && (most ?? 0) - (least ?? 0) > TURN + 0.01
    ? [column]
    : [column.map(Math.cos), column.map(Math.sin)];
}

/** An excerpt grows while it misses two states that the whole data would tell apart. */
export function excerptFor(whole: HiddenStates<unknown>, state: unknown, isStored: boolean): HiddenStates<unknown> {
  const random = createRandom(0);
  const sizesIn = (hidden: HiddenStates<unknown>): number[] => {
    const [path, sizes] = [hidden.path(hidden.redraw(structuredClone(state), random)), arrayOf(whole.count, () => 0)];
    for (let t = 0; t < path.length; t++) sizes[path[t]]++;
    return sizes;
  };
  const most = isStored ? Math.min(whole.length, MOST_STORED) : whole.length;
  let wholeSizes: number[] | undefined;
  for (let length = isStored ? EXCERPT : Math.max(EXCERPT, Math.ceil(EXCERPT_SHARE * whole.length)); ; length *= 4) {
    if (length >= whole.length) return whole;
    const excerpt = whole.excerpt(length);
    const rare = sizesIn(excerpt).flatMap((size, k) => (size < ENOUGH_MEMBERS ? [k] : []));
    if (rare.length < 2 || length >= most) return excerpt;
    const sizes = wholeSizes ?? sizesIn(whole);
    if (rare.filter((k) => sizes[k] >= 2 * ENOUGH_MEMBERS).length < 2) return excerpt;
    wholeSizes = sizes;
  }
}

/** `checkNeeds` has passed the group's model. */
export function switchedOf(group: Group, draws: Draws, { name, method }: Choice, seed: number): Switched {
  const { model, size } = group;
  const labels = model.labels as Labels;
  const columns = model.variables.map((variable) => gather(group, draws[variable]));
  const absent = labels.parameters.flat().find((v) => columns[v].some(Number.isNaN));
  if (absent !== undefined) throw new InputError(`Cannot relabel: some draws of ${model.variables[absent]} are NaN.`);
  const shape = { draws: size, states: stateCount(model), exchangeable: labels.exchangeable, tree: labels.tree };
  const best = LOG_POSTERIOR in draws ? argMax(gather(group, draws[LOG_POSTERIOR])) : size - 1;
  const angles = circularVariables(model);
  const values = labels.parameters.map((own) =>
    own.map((v) => (angles?.[v] ? columns[v].map((x) => wrapAngle(x)) : columns[v])),
  );
  const isCircular = angles && labels.parameters[0].map((v) => angles[v]);
  const clouds = values[0].length > 0 ? findClouds(shape, { values, isCircular }, best) : undefined;
  const basics = {
    ...shape,
    best,
    clouds,
    parameters: clouds && { values, isCircular, names: parameterNames(model, labels) },
    start: arrayOf(size, (draw) => clouds?.nearest(draw) ?? range(shape.states)),
    random: createRandom(seed, STREAM),
  };
  if (!model.hidden || !model.restore) return { ...basics, observations: 0 };

  const state = (draw: number): unknown => model.restore?.(columns.map((column) => column[draw]));
  const anchor = name === "deviance-online" ? referenceState(model, seed) : undefined;
  const hidden = excerptFor(model.hidden, anchor ?? state(best), method.needs.includes("allocations"));
  const table = new Float64Array(hidden.length * shape.states);
  const probabilitiesAt = (at: unknown): Float64Array => {
    hidden.probabilities(at, table);
    return table;
  };
  return {
    ...basics,
    observations: hidden.length,
    reference: anchor === undefined ? undefined : probabilitiesAt(anchor).slice(),
    probabilities: (draw) => probabilitiesAt(state(draw)),
    allocations: method.needs.includes("allocations") ? redrawn(hidden, state, basics.start, basics.random) : undefined,
    y: method.needs.includes("y")
      ? numericObservations(hidden)?.flatMap(isCircular?.includes(true) ? onCircle : (y) => [y])
      : undefined,
    mixture: { model, hidden, state } as Inputs["mixture"],
  };
}

/**
 * A run stores no allocations. Drawing them again given the parameters is as good, since the pair has the same law.
 * They are drawn under the first guess, so that they do not depend on the labels as sampled.
 */
function redrawn(
  hidden: HiddenStates<unknown>,
  state: (draw: number) => unknown,
  start: Switched["start"],
  random: Random,
): Inputs["allocations"] {
  const all = start.map((guess, draw) => {
    const path = hidden.path(hidden.redraw(hidden.permute(state(draw), guess), random));
    const labels = new Uint16Array(path.length);
    for (let i = 0; i < labels.length; i++) labels[i] = guess[path[i]];
    return labels;
  });
  return (draw) => all[draw];
}
