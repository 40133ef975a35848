/** A process and a family for each column, bound to a frame: what every algorithm on a hidden-state model works with. */

import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { copyNested, isSameNested } from "../../src/numerics/nested.js";
import { once } from "../../src/numerics/once.js";
import { describeObservation } from "../../src/provenance.js";
import type { Random } from "../../src/random.js";
import { expectCounts } from "../../src/trellis/counts.js";
import type { TabulatedEmissions } from "../../src/trellis/emissions.js";
import { firstImpossibleStep, forward } from "../../src/trellis/forward.js";
import { foldNodes } from "../../src/trellis/segments/graph.js";
import type { Path, Transitions } from "../../src/trellis/transitions.js";
import type { ForwardPass, Trellis } from "../../src/trellis/trellis.js";
import type { Maximum, Observed } from "../families/family.js";
import type { UpdateContext } from "../parameters/conditional.js";
import { withCovariates } from "../parameters/covariates.js";
import { arranged, type Field, isFree, type ParameterValues } from "../parameters/field.js";
import type { PathCounts, Process } from "../processes/process.js";
import { countSteps, expectSteps } from "../processes/step-weights.js";
import { inColumn } from "./bind.js";
import {
  type Column,
  type ColumnStatistics,
  type Emission,
  jointEmission,
  jointObserved,
  sumOfEmissions,
} from "./columns.js";
import type { Frame } from "./frame.js";
import { knownEmissions } from "./known.js";
import { excerptOf, type Layout } from "./layout.js";

/** The hidden part of a state. Steps run sequence by sequence, and states count from 0. */
export interface Paths {
  path: Path;
  /** The node of each step, where the trellis has nodes other than the states. */
  nodes?: Path;
}

/** All that the parameters' conditionals need to know of the paths and the data. Each part is found on first use. */
export interface Statistics {
  emission(): unknown;
  /** The part of `emission` that belongs to one column. */
  column(index: number): unknown;
  transition(): PathCounts;
}

type Joint = Observed<ParameterValues>;

/** The parts of a model. Their covariates must be those of the frame that they are joined to. */
export interface Parts {
  readonly process: Process<ParameterValues>;
  readonly columns: readonly Column[];
  /** Changes the densities of the observations, as tempering does. */
  readonly change?: (observed: Joint) => Joint;
}

export class Structure {
  readonly process: Process<ParameterValues>;
  readonly columns: readonly Column[];
  readonly emission: Emission;
  readonly fields: readonly Field[];
  /** All the columns together, with the known states. */
  readonly observed: Joint;
  /** Each column by itself. */
  readonly byColumn: readonly Joint[];
  /** The factor that the known states give each step. */
  readonly known?: TabulatedEmissions;
  readonly length: number;
  private readonly likelihoodKeys: readonly string[];
  private last?: { readonly parameters: ParameterValues; readonly trellis: Trellis; readonly pass: ForwardPass };

  /** `like` has the same columns on the same steps, so that they need not be read again. */
  constructor(
    private readonly parts: Parts,
    readonly frame: Frame,
    readonly layout: Layout,
    like?: Structure,
  ) {
    const { process, columns, change = (same) => same } = parts;
    this.process = process.on?.(layout) ?? process;
    this.columns = columns;
    this.emission = jointEmission(columns);
    this.fields = [...this.emission.fields, ...process.fields];
    this.likelihoodKeys = this.fields.filter((field) => !field.isHyperparameter).map(({ key }) => key);
    this.length = layout.positions.length;
    this.byColumn =
      like?.byColumn ??
      columns.map(({ name, components }, c) =>
        inColumn(name, () => components.observe(frame.y[c], layout.positions, layout.previous)),
      );
    const known = like?.known ?? (frame.known && knownEmissions(frame.known, layout.positions, process.states));
    const joint = jointObserved(columns, this.byColumn);
    this.known = known;
    this.observed = change(
      known ? { ...joint, emissions: (at) => sumOfEmissions([joint.emissions(at), known]) } : joint,
    );
  }

  /** The same model on at most `limit` of the observations. */
  excerpt(limit: number, phase: number): Structure {
    const layout = excerptOf(this.layout, limit, this.process.isSequential, phase);
    return layout === this.layout ? this : new Structure(this.parts, this.frame, layout);
  }

  /** The same parts, with the priors that their own data gave them, on other rows. */
  on(frame: Frame, layout: Layout): Structure {
    const { process, columns, change } = this.parts;
    const parts = {
      process: withCovariates(process, frame.covariates),
      columns: columns.map((own) => ({ ...own, components: withCovariates(own.components, frame.covariates) })),
      change,
    };
    return new Structure(parts, frame, layout);
  }

  /** The same data under another process or other densities. The prepared observations are shared, not read again. */
  under(process: Process<ParameterValues>, next: (observed: Joint) => Joint = (same) => same): Structure {
    const { columns, change = (same) => same } = this.parts;
    const parts = { process, columns, change: (observed: Joint) => next(change(observed)) };
    return new Structure(parts, this.frame, this.layout, this);
  }

  /** `emissions` may stand in for those of the observations. Any step weights of the process are multiplied in. */
  trellis(parameters: ParameterValues, emissions = this.observed.emissions(parameters)): Trellis {
    const { stepWeights, states } = this.process;
    const transitions = this.process.transitions(parameters);
    const logTable = stepWeights?.logTable(parameters);
    return {
      transitions: this.layout.isExcerpt ? withFreeEnds(transitions) : transitions,
      emissions:
        stepWeights && logTable
          ? sumOfEmissions([emissions, { kind: "table", states, codes: stepWeights.codes, logTable }])
          : emissions,
      ends: this.layout.ends,
    };
  }

  /** The last pass is kept, so a draw's log posterior and the next draw of the path cost one filter between them. */
  forward(parameters: ParameterValues): ForwardPass {
    const { last, likelihoodKeys: keys } = this;
    let same = 0;
    while (last && same < keys.length && isSameNested(parameters[keys[same]], last.parameters[keys[same]])) same++;
    if (last && same === keys.length) return last.pass;
    // A copy, since the pass may filter again after a kernel has changed the state's arrays in place.
    const copy: ParameterValues = {};
    for (const key of keys) copy[key] = copyNested(parameters[key]);
    const trellis = this.trellis(copy);
    this.last = { parameters: copy, trellis, pass: forward(trellis) };
    return this.last.pass;
  }

  /** As `forward`, for callers that cannot go on if the data are impossible. */
  possibleForward(parameters: ParameterValues): ForwardPass {
    const pass = this.forward(parameters);
    if (pass.logLikelihood > -Infinity) return pass;
    const position = this.layout.positions[firstImpossibleStep(this.trellis(parameters)) ?? 0];
    const { y, known } = this.frame;
    const values = y.length === 1 ? y[0][position] : y.map((column) => column[position]);
    throw new InputError(
      `The data are impossible under this model: no state that can be reached at ${describeObservation(y[0], position)} ` +
        `can emit ${show(values)}. Check that value, ${known ? "the known states, " : ""}the fixed parameters and the ` +
        "structural zeros.",
    );
  }

  /** Draws the paths given the parameters, into the arrays of `reuse` if they fit. */
  drawPaths(parameters: ParameterValues, random: Random, reuse: Partial<Paths> = {}): Paths {
    const fitting = (path?: Path): Path => (path?.length === this.length ? path : new Uint16Array(this.length));
    const { stateOf } = this.process;
    const nodes = fitting(stateOf ? reuse.nodes : reuse.path);
    this.possibleForward(parameters).samplePath(random, nodes);
    return stateOf ? { nodes, path: this.statesOf(nodes, fitting(reuse.path)) } : { path: nodes };
  }

  statesOf(nodes: Path, out: Path = new Uint16Array(nodes.length)): Path {
    const { stateOf } = this.process;
    for (let t = 0; t < nodes.length; t++) out[t] = stateOf ? stateOf[nodes[t]] : nodes[t];
    return out;
  }

  /** Writes the filtered or smoothed probability of state k at step t to out[t × K + k]. */
  probabilities(parameters: ParameterValues, kind: "filtered" | "smoothed", out: Float64Array): void {
    const { stateOf } = this.process;
    const byNode = stateOf ? new Float64Array(this.length * stateOf.length) : out;
    this.possibleForward(parameters)[kind](byNode);
    if (stateOf) foldNodes(byNode, stateOf, this.process.states, out);
  }

  statistics(parameters: ParameterValues, { path, nodes = path }: Paths, random: Random): Statistics {
    return this.statisticsOf(
      () => this.observed.tally(parameters, path, random),
      () => this.trusted(countSteps(this.process, parameters, nodes, this.layout.ends)),
    );
  }

  /** The E step of EM, with every observation counted `weight` times. */
  expectedStatistics(parameters: ParameterValues, weight = 1): Statistics {
    const pass = this.possibleForward(parameters);
    const { counts, probabilities } = expectCounts(this.last?.trellis as Trellis, pass);
    const { stateOf, states, stepWeights } = this.process;
    const weights = stateOf
      ? foldNodes(probabilities, stateOf, states, new Float64Array(this.length * states))
      : probabilities;
    const lengths = counts.lengths?.flatMap(({ finished, censored }) => [finished, censored]) ?? [];
    const levels = counts.tree?.flatMap(({ entry, move, exit }) => [entry, move, exit]) ?? [];
    if (weight !== 1)
      for (const values of [weights, counts.starts, counts.edges, counts.stops, ...lengths, ...levels])
        for (let index = 0; index < values.length; index++) values[index] *= weight;
    return this.statisticsOf(
      () => this.observed.weightedTally(parameters, weights),
      () => ({ ...this.trusted(counts), weighted: stepWeights && expectSteps(stepWeights, weights, states) }),
    );
  }

  /** Redraws the given fields from their conditionals. */
  update<State extends ParameterValues>(
    state: State,
    statistics: Statistics,
    context: UpdateContext,
    fields = this.fields.filter(isFree),
  ): State {
    return this.updater(fields)(state, statistics, context);
  }

  /** `update` for these fields, with their conditionals looked up once. */
  updater(
    fields: readonly Field[],
  ): <State extends ParameterValues>(state: State, statistics: Statistics, context: UpdateContext) => State {
    const names = new Set(fields.map(({ name }) => name));
    const chosen = <Update>(all: Readonly<Record<string, Update>>): Update[] =>
      Object.keys(all).flatMap((name) => (names.has(name) ? [all[name]] : []));
    const [ofFamily, ofProcess] = [chosen(this.emission.conditionals), chosen(this.process.conditionals)];
    return (state, statistics, context) => {
      const next = { ...state };
      for (const { draw } of ofFamily) Object.assign(next, draw(next, statistics.emission(), context));
      for (const { draw } of ofProcess) Object.assign(next, draw(next, statistics.transition(), context));
      return arranged(this.fields, next);
    };
  }

  /** The M step of EM. */
  maximise(current: ParameterValues, statistics: Statistics, varianceFloor?: number): Maximum<ParameterValues> {
    const { parameters, isDegenerate } = this.emission.maximise(current, statistics.emission(), varianceFloor);
    return {
      parameters: arranged(this.fields, this.process.maximise({ ...current, ...parameters }, statistics.transition())),
      isDegenerate,
    };
  }

  private statisticsOf(ofColumns: () => unknown, ofPath: () => PathCounts): Statistics {
    const emission = once(ofColumns);
    return {
      emission,
      column: (index) => (this.columns.length === 1 ? emission() : (emission() as ColumnStatistics)[index]()),
      transition: once(ofPath),
    };
  }

  /** Where an excerpt's runs start and stop says nothing about where sequences do. */
  private trusted(counts: PathCounts): PathCounts {
    if (this.layout.isExcerpt) for (const values of [counts.starts, counts.stops]) values.fill(0);
    return counts;
  }
}

function withFreeEnds(transitions: Transitions): Transitions {
  if (transitions.kind === "independent") return transitions;
  const { length } = transitions.logInitial;
  const logInitial = arrayOf(length, () => -Math.log(length));
  if (transitions.kind === "segments" || transitions.kind === "varying segments")
    return { ...transitions, logInitial, startsAnywhere: true };
  return transitions.kind === "sparse"
    ? { ...transitions, logInitial, logFinal: undefined }
    : { ...transitions, logInitial };
}
