/** Wires a process and the families of the columns into a model. `mixture` and `hmm` differ only in the process that they pass. */

import { checkInteger, InputError, isList, show } from "../../src/errors.js";
import { checkKernel, type Kernel, type UntypedKernel } from "../../src/kernel.js";
import type { Coordinates, HiddenStates, Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { clearedTallies } from "../../src/numerics/scratch.js";
import { describeObservation } from "../../src/provenance.js";
import { createRandom } from "../../src/random.js";
import { checkTrellisSize, firstImpossibleStep, forward } from "../../src/trellis/forward.js";
import type { Path } from "../../src/trellis/transitions.js";
import type { Family, Observations } from "../families/family.js";
import { clampNotes } from "../parameters/clamped.js";
import { covariatesOf } from "../parameters/covariates.js";
import {
  describePriors,
  isFree,
  type ParameterValues,
  reportValues,
  restoreValues,
  selectFields,
  variableNames,
} from "../parameters/field.js";
import { coordinatesOfFields, drawFromPrior, logPriorOf } from "../parameters/field-entries.js";
import { labelsOf, permuteValues } from "../parameters/labels.js";
import { checkDistinct } from "../parameters/names.js";
import type { Process } from "../processes/process.js";
import { bindColumns, columnNotes, describeFamilies, type Families, isObservations } from "./bind.js";
import { hiddenEvidence } from "./capabilities.js";
import { defaultKernel } from "./default-kernel.js";
import type { Columns, Frame } from "./frame.js";
import { gradientOf, hasGradient } from "./gradient.js";
import { type KnownStates, marksOf } from "./known.js";
import { inDataOrder, isInOrder } from "./layout.js";
import { predictive } from "./predictive.js";
import type { Rows } from "./rows.js";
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
  withData(data: Observations | Frame): HiddenModel<Parameters>;
}

/** A hidden-state model whose `y` is an object of columns. What is predicted or simulated for it comes by column. */
export interface ColumnsModel extends HiddenModel<ParameterValues> {
  /** Their names. */
  readonly columns: readonly string[];
}

/** The options of a model with a plain `y`, with columns in its place. */
export type WithColumns<Options> = Omit<Options, "y" | "family"> & {
  /** Columns of one length, which are independent given the state. Each has its own missing values. */
  readonly y: Columns;
  /** One family for each column, or one for all of them. Either way each column has parameters of its own. */
  readonly family: Families;
};

/** The options that every hidden-state model takes. */
export interface HiddenOptions<Emission, Parameters> {
  readonly y: Observations;
  readonly family: Family<Emission, unknown>;
  /** For each observation its state from 1, an array of the states that it may be in, or a missing value. */
  readonly known?: KnownStates;
  /** Replaces the default kernel, or builds on it. */
  readonly kernel?:
    | Kernel<HiddenState<Parameters>>
    | UntypedKernel
    | ((standard: Kernel<HiddenState<Parameters>>) => Kernel<HiddenState<Parameters>>);
}

type State = HiddenState<ParameterValues>;

/** A row of K × K transition probabilities is stored with every draw. */
const MAX_STATES = 256;

export function checkStateCount(name: string, count: unknown): number {
  return checkInteger(name, count, 1, MAX_STATES);
}

/** `title` completes the description, as in "hidden Markov model with 2 states". */
export function hiddenModel<Emission, Hidden>(
  title: string,
  process: Process<Hidden>,
  { columns: given, length, layout, known }: Rows,
  kernel: HiddenOptions<Emission, Emission & Hidden>["kernel"],
): HiddenModel<Emission & Hidden> {
  checkTrellisSize(length, process.stateOf?.length ?? process.states);
  const parts = { process: process as Process<ParameterValues>, columns: bindColumns(given, process.states) };
  const owners = [...parts.columns.map(({ components }) => components), process];
  const covariates = Object.fromEntries(owners.flatMap((part) => Object.entries(covariatesOf(part))));
  const structure = new Structure(parts, { y: given.map(({ y }) => y), covariates, known }, layout);
  checkDistinct(structure.fields);
  checkReachable(structure);
  const model = modelOf(structure, `${describeFamilies(given)} ${title}`) as unknown as HiddenModel<Emission & Hidden>;
  if (kernel === undefined) return model;
  return {
    ...model,
    kernel: checkKernel(
      "kernel",
      typeof kernel === "function" ? kernel(model.kernel) : (kernel as typeof model.kernel),
    ),
  };
}

/** Any draw from the prior shows which paths its structural zeros leave. */
function checkReachable(structure: Structure): void {
  const { known, frame, layout, fields } = structure;
  if (!known || !frame.known) return;
  const trellis = structure.trellis(drawFromPrior(fields, createRandom(0)), known);
  if (forward(trellis).logLikelihood > -Infinity) return;
  const position = layout.positions[firstImpossibleStep(trellis) ?? 0];
  throw new InputError(
    `known gives the state ${show(frame.known[position])} to ${describeObservation(frame.known, position)}, which the ` +
      "chain cannot reach from its start and the states known before it. Check that value and the structural zeros.",
  );
}

function modelOf(structure: Structure, title: string): HiddenModel<ParameterValues> {
  const { fields, process, columns, layout, known } = structure;
  const variables = [...variableNames(fields), "occupied"];
  const labels = labelsOf(fields, process, variables.length, known && marksOf(known));
  const hidden = hiddenStatesOf(structure);
  const conditionalsOf: NonNullable<Model<State>["conditionals"]> = (names) => {
    const update = structure.updater(selectFields(fields, names));
    return { draw: (state, context) => update(state, structure.statistics(state, state, context.random), context) };
  };
  const [allConditionals, free] = [conditionalsOf(), fields.filter(isFree)];
  const blocks = new Map<string, Coordinates<State>>();
  const names = columns.flatMap(({ name }) => name ?? []);
  const circular = variableNames(fields.filter(({ domain }) => domain?.isCircular));
  return {
    structure,
    ...(names.length > 0 && { columns: names }),
    circular: circular.length > 0 ? circular : undefined,
    description: `${title}, ${describeData(structure)}`,
    priors: describePriors(fields),
    variables,
    kernel: defaultKernel(structure),
    notes: [
      ...columnNotes(columns),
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
    withData(data) {
      const frame = isObservations(data) ? { ...structure.frame, y: [data] } : data;
      return { ...modelOf(structure.on(frame, layout), title), kernel: this.kernel };
    },
    simulate(state, random) {
      return this.withData(replicate(structure, state, random));
    },
    coordinates(names) {
      const key = String(names);
      if (!blocks.has(key)) blocks.set(key, coordinatesOfFields(selectFields(fields, names), fields));
      return blocks.get(key) as Coordinates<State>;
    },
    gradient: hasGradient(structure) ? gradientOf(structure) : undefined,
    conditionals: (names) => (names ? conditionalsOf(names) : allConditionals),
    hidden,
    labels,
    ...hiddenEvidence(structure),
    tempering: temperingOf(structure, (rung) => modelOf(rung, title)),
  };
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
    observations() {
      const { y } = structure.frame;
      const row = (at: number): unknown =>
        y.length === 1 ? y[0][at] : y.flatMap((own) => (isList(own[at]) ? Array.from<unknown>(own[at]) : own[at]));
      return isWhole ? arrayOf(length, row) : Array.from(layout.positions, row);
    },
    trellis: (state) => structure.trellis(state),
    predictive: structure.process.isSequential ? undefined : (...given) => predictive(structure, ...given),
    excerpt: (limit) =>
      limit >= length ? hiddenStatesOf(structure, isWhole) : hiddenStatesOf(structure.excerpt(limit, 0.5), false),
  };
}
