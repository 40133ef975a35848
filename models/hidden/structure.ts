/** A process, a family and observations joined: what every algorithm on a hidden-state model works with. */
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { copyNested, isSameNested } from "../../src/numerics/nested.js";
import { once } from "../../src/numerics/once.js";
import { describeObservation } from "../../src/provenance.js";
import type { Random } from "../../src/random.js";
import { countPath, expectCounts, type TransitionCounts } from "../../src/trellis/counts.js";
import { firstImpossibleStep, forward } from "../../src/trellis/forward.js";
import { foldNodes } from "../../src/trellis/segments/graph.js";
import type { Path, Transitions } from "../../src/trellis/transitions.js";
import type { ForwardPass, Trellis } from "../../src/trellis/trellis.js";
import type { Components, Maximum, Observations, Observed } from "../families/family.js";
import type { UpdateContext } from "../parameters/conditional.js";
import { arranged, type Field, isFree, type ParameterValues } from "../parameters/field.js";
import type { Process } from "../processes/process.js";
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
  transition(): TransitionCounts;
}

export class Structure {
  readonly fields: readonly Field[];
  readonly observed: Observed<ParameterValues>;
  readonly length: number;
  private readonly likelihoodKeys: readonly string[];
  private last?: { readonly parameters: ParameterValues; readonly pass: ForwardPass };

  constructor(
    readonly process: Process<ParameterValues>,
    readonly components: Components<ParameterValues>,
    readonly y: Observations,
    readonly layout: Layout,
  ) {
    this.fields = [...components.fields, ...process.fields];
    this.likelihoodKeys = this.fields.filter((field) => !field.isHyperparameter).map(({ key }) => key);
    this.observed = components.observe(y, layout.positions, layout.previous);
    this.length = layout.positions.length;
  }

  /** The same model on at most `limit` of the observations. */
  excerpt(limit: number, phase: number): Structure {
    const layout = excerptOf(this.layout, limit, this.process.isSequential, phase);
    return layout === this.layout ? this : new Structure(this.process, this.components, this.y, layout);
  }

  /** The same data under another process or other densities. The prepared observations are shared, not read again. */
  under(
    process: Process<ParameterValues>,
    change: (observed: Observed<ParameterValues>) => Observed<ParameterValues> = (same) => same,
  ): Structure {
    const { components, observed, y, layout } = this;
    const observe: Components<ParameterValues>["observe"] = (values, positions, previous) =>
      change(
        values === y && positions === layout.positions ? observed : components.observe(values, positions, previous),
      );
    return new Structure(process, { ...components, observe }, y, layout);
  }

  trellis(parameters: ParameterValues): Trellis {
    const transitions = this.process.transitions(parameters);
    return {
      transitions: this.layout.isExcerpt ? withFreeEnds(transitions) : transitions,
      emissions: this.observed.emissions(parameters),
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
    this.last = { parameters: copy, pass: forward(this.trellis(copy)) };
    return this.last.pass;
  }

  /** As `forward`, for callers that cannot go on if the data are impossible. */
  possibleForward(parameters: ParameterValues): ForwardPass {
    const pass = this.forward(parameters);
    if (pass.logLikelihood > -Infinity) return pass;
    const position = this.layout.positions[firstImpossibleStep(this.trellis(parameters)) ?? 0];
    throw new InputError(
      `The data are impossible under this model: no state that can be reached at ${describeObservation(this.y, position)} ` +
        `can emit ${show(this.y[position])}. Check that value, the fixed parameters and the structural zeros.`,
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
    return {
      emission: once(() => this.observed.tally(parameters, path, random)),
      transition: once(() => this.trusted(countPath(this.process.transitions(parameters), nodes, this.layout.ends))),
    };
  }

  /** The E step of EM, with every observation counted `weight` times. */
  expectedStatistics(parameters: ParameterValues, weight = 1): Statistics {
    const { counts, probabilities } = expectCounts(this.trellis(parameters), this.possibleForward(parameters));
    const { stateOf, states } = this.process;
    const weights = stateOf
      ? foldNodes(probabilities, stateOf, states, new Float64Array(this.length * states))
      : probabilities;
    const lengths = counts.lengths?.flatMap(({ finished, censored }) => [finished, censored]) ?? [];
    const levels = counts.tree?.flatMap(({ entry, move, exit }) => [entry, move, exit]) ?? [];
    if (weight !== 1)
      for (const values of [weights, counts.starts, counts.edges, counts.stops, ...lengths, ...levels])
        for (let index = 0; index < values.length; index++) values[index] *= weight;
    return {
      emission: once(() => this.observed.weightedTally(parameters, weights)),
      transition: () => this.trusted(counts),
    };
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
    const chosen = <Update>(all: Readonly<Record<string, Update>>): Update[] =>
      Object.keys(all).flatMap((name) => (fields.some((field) => field.name === name) ? [all[name]] : []));
    const [ofFamily, ofProcess] = [chosen(this.components.conditionals), chosen(this.process.conditionals)];
    return (state, statistics, context) => {
      const next = { ...state };
      for (const { draw } of ofFamily) Object.assign(next, draw(next, statistics.emission(), context));
      for (const { draw } of ofProcess) Object.assign(next, draw(next, statistics.transition(), context));
      return arranged(this.fields, next);
    };
  }

  /** The M step of EM. */
  maximise(current: ParameterValues, statistics: Statistics, varianceFloor?: number): Maximum<ParameterValues> {
    const { parameters, isDegenerate } = this.components.maximise(current, statistics.emission(), varianceFloor);
    return {
      parameters: arranged(this.fields, this.process.maximise(parameters, statistics.transition())),
      isDegenerate,
    };
  }

  /** Where an excerpt's runs start and stop says nothing about where sequences do. */
  private trusted(counts: TransitionCounts): TransitionCounts {
    if (this.layout.isExcerpt) for (const values of [counts.starts, counts.stops]) values.fill(0);
    return counts;
  }
}

function withFreeEnds(transitions: Transitions): Transitions {
  if (transitions.kind === "independent") return transitions;
  const { length } = transitions.logInitial;
  const logInitial = arrayOf(length, () => -Math.log(length));
  if (transitions.kind === "segments") return { ...transitions, logInitial, startsAnywhere: true };
  return transitions.kind === "sparse"
    ? { ...transitions, logInitial, logFinal: undefined }
    : { ...transitions, logInitial };
}
