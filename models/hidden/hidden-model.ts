/** Wires a process and a family into a model. `mixture` and `hmm` differ only in the process that they pass. */
import { cycle } from "../../samplers/combinators.js";
import { conditionals } from "../../samplers/conditionals.js";
import { ffbs } from "../../samplers/ffbs.js";
import { marginal } from "../../samplers/metropolis/marginal.js";
import { temper } from "../../samplers/tempering/temper.js";
import { checkInteger, InputError, isList, show } from "../../src/errors.js";
import { checkKernel, type Kernel, type UntypedKernel } from "../../src/kernel.js";
import type { HiddenStates, Model } from "../../src/model.js";
import { once } from "../../src/numerics/once.js";
import { clearedTallies } from "../../src/numerics/scratch.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import type { Path } from "../../src/trellis/transitions.js";
import { checkFamily, type Family, type Observations } from "../families/family.js";
import { clampNotes } from "../parameters/clamped.js";
import { coordinatesOfFields } from "../parameters/coordinates.js";
import {
  describePriors,
  drawFromPrior,
  isFree,
  logPriorOf,
  type ParameterValues,
  reportValues,
  restoreValues,
  selectFields,
  variableNames,
} from "../parameters/field.js";
import { labelsOf, permuteValues } from "../parameters/labels.js";
import type { Process } from "../processes/process.js";
import { hiddenEvidence } from "./capabilities.js";
import { bindKeepingData } from "./data.js";
import { inDataOrder, isInOrder, layoutOf, type SequenceLabels } from "./layout.js";
import { predictive } from "./predictive.js";
import { replicate } from "./simulate.js";
import { mergeSpareStates } from "./sparse-start.js";
import { startingValues } from "./start.js";
import { type Paths, Structure } from "./structure.js";
import { isSparse, sparseStartNotes, temperingOf } from "./tempering.js";

export type HiddenState<Parameters> = Parameters & Paths;

export interface HiddenModel<Parameters = unknown> extends Model<HiddenState<Parameters>> {
  /** The model's inner workings, for the functions of this package. It may change in any release. */
  readonly structure: Structure;
  /** The same priors and kernel on other observations of the same shape. It too is for this package alone. */
  withData(y: Observations): HiddenModel<Parameters>;
}

/** The options that every hidden-state model takes. */
export interface HiddenOptions<Emission, Parameters> {
  readonly y: Observations;
  readonly family: Family<Emission, unknown>;
  /** Replaces the default kernel, or builds on it. */
  readonly kernel?:
    | Kernel<HiddenState<Parameters>>
    | UntypedKernel
    | ((standard: Kernel<HiddenState<Parameters>>) => Kernel<HiddenState<Parameters>>);
}

type State = HiddenState<ParameterValues>;

/** A row of K × K transition probabilities is stored with every draw. */
const MAX_STATES = 256;

/** From this many observations on, a posterior is often near enough to normal for the marginal move. */
const LONG_DATA = 2000;

export function checkStateCount(name: string, count: unknown): number {
  return checkInteger(name, count, 1, MAX_STATES);
}

/** `title` completes the description, as in "hidden Markov model with 2 states". */
export function hiddenModel<Emission, Hidden>(
  title: string,
  process: Process<Hidden>,
  { y, family, kernel, sequence }: HiddenOptions<Emission, Emission & Hidden> & { readonly sequence?: SequenceLabels },
): HiddenModel<Emission & Hidden> {
  if (!isList(y) && typeof y !== "string")
    throw new InputError(`y takes an array of observations, such as data.numbers("name"), but got ${show(y)}.`);
  checkFamily(family);
  checkTrellisSize(y.length, process.stateOf?.length ?? process.states);
  const components = bindKeepingData(family, { y, sequence }, process.states);
  const structure = new Structure(process as Process<ParameterValues>, components, y, layoutOf(y.length, sequence));
  const model = modelOf(structure, `${family.name} ${title}`) as unknown as HiddenModel<Emission & Hidden>;
  if (kernel === undefined) return model;
  return {
    ...model,
    kernel: checkKernel(
      "kernel",
      typeof kernel === "function" ? kernel(model.kernel) : (kernel as typeof model.kernel),
    ),
  };
}

function modelOf(structure: Structure, title: string): HiddenModel<ParameterValues> {
  const { fields, process, components, layout } = structure;
  const variables = [...variableNames(fields), "occupied"];
  const labels = labelsOf(fields, process, variables.length);
  const hidden = hiddenStatesOf(structure);
  const conditionalsOf: NonNullable<Model<State>["conditionals"]> = (names) => {
    const update = structure.updater(selectFields(fields, names));
    return { draw: (state, context) => update(state, structure.statistics(state, state, context.random), context) };
  };
  const [allConditionals, free] = [conditionalsOf(), fields.filter(isFree)];
  const allCoordinates = once(() => coordinatesOfFields<State>(selectFields(fields)));
  return {
    structure,
    description: `${title}, ${describeData(structure)}`,
    priors: describePriors(fields),
    variables,
    kernel: defaultKernel(structure),
    notes: [
      ...components.notes,
      ...(process.notes ?? []),
      ...clampNotes(fields),
      ...sparseStartNotes(process),
      ...(isInOrder(layout)
        ? []
        : ["The rows of a sequence are not all adjacent. Rows with the same label were joined, in their order."]),
    ],
    initialState(random) {
      const start = startingValues(structure, labels.exchangeable.length === 1, random);
      return hidden.redraw((isSparse(process) ? mergeSpareStates(structure, start, random) : start) as State, random);
    },
    logPrior: (state) => logPriorOf(fields, state),
    logLikelihood: (state) => structure.forward(state).logLikelihood,
    report(state) {
      const values = reportValues(free, state);
      values.push(countOccupied(structure, state.path));
      return values;
    },
    restore: (values) => ({ ...restoreValues(fields, values), path: new Uint16Array(0) }) as State,
    drawPrior: (random) => ({ ...drawFromPrior(fields, random), path: new Uint16Array(0) }) as State,
    withData(y) {
      return { ...modelOf(new Structure(process, components, y, layout), title), kernel: this.kernel };
    },
    simulate(state, random) {
      return this.withData(replicate(structure, state, random));
    },
    coordinates: (names) => (names ? coordinatesOfFields(selectFields(fields, names)) : allCoordinates()),
    conditionals: (names) => (names ? conditionalsOf(names) : allConditionals),
    hidden,
    labels,
    ...hiddenEvidence(structure),
    tempering: temperingOf(structure, (rung) => modelOf(rung, title)),
  };
}

function defaultKernel({ fields, components, process, length }: Structure): Kernel<State> {
  const updates = { ...components.conditionals, ...process.conditionals };
  const methods = fields.filter(isFree).map(({ name }) => `${name}: ${updates[name].method}`);
  if (methods.length === 0) return ffbs();
  const gibbs = [ffbs<State>(), { ...conditionals<State>(), description: `conditionals(${methods.join(", ")})` }];
  if (isSparse(process)) return temper(cycle(...gibbs), { over: "prior" });
  return length < LONG_DATA ? cycle(...gibbs) : cycle(marginal(), ...gibbs);
}

function describeData({ length, observed, layout }: Structure): string {
  let missing = 0;
  for (let step = 0; step < length; step++) if (observed.isMissing(step)) missing++;
  const sequences = layout.ends.length > 1 ? ` in ${layout.ends.length} sequences` : "";
  return `${length} observation${length === 1 ? "" : "s"}${sequences}${missing > 0 ? ` (${missing} missing)` : ""}`;
}

/** The states that hold an observation. One that is visited only where y is missing does not count. */
function countOccupied({ process, observed }: Structure, path: Path): number {
  const isOccupied = clearedTallies(process.states);
  let count = 0;
  for (let t = 0; t < path.length && count < process.states; t++) {
    if (isOccupied[path[t]] || observed.isMissing(t)) continue;
    isOccupied[path[t]] = 1;
    count++;
  }
  return count;
}

/** Whole data are answered in the order of `y`, and an excerpt in the order of its steps. */
function hiddenStatesOf(structure: Structure, isWhole = true): HiddenStates<State> {
  const { fields, length, layout } = structure;
  const { states } = structure.process;
  const isReordered = isWhole && !isInOrder(layout);
  const writer =
    (kind: "filtered" | "smoothed") =>
    (state: State, out: Float64Array): void => {
      structure.probabilities(state, kind, out);
      if (isReordered) out.set(inDataOrder(layout, out, states));
    };
  return {
    count: states,
    length,
    redraw: (state, random) => ({ ...state, ...structure.drawPaths(state, random, state) }) as State,
    probabilities: writer("smoothed"),
    filtered: writer("filtered"),
    path: ({ path }) => (isReordered ? inDataOrder(layout, path, 1) : path),
    permute(state, permutation) {
      const renamed = Array.from(permutation, (_, old) => Array.from(permutation).indexOf(old));
      return {
        ...state,
        ...permuteValues(fields, state, permutation),
        path: state.path.map((old) => renamed[old]),
      } as State;
    },
    observations: () => (isWhole ? Array.from(structure.y) : Array.from(layout.positions, (at) => structure.y[at])),
    predictive: structure.process.isSequential ? undefined : (...given) => predictive(structure, ...given),
    excerpt: (limit) =>
      limit >= length ? hiddenStatesOf(structure, isWhole) : hiddenStatesOf(structure.excerpt(limit, 0.5), false),
  };
}
