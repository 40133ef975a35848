/** The hidden states of an HSMM: each lasts for a duration drawn from its law, and then jumps to another. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { isDistribution } from "../../src/distributions/distribution.js";
import { InputError, isList } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { countPath, type TransitionCounts } from "../../src/trellis/counts.js";
import { DurationTable, type Lengths } from "../../src/trellis/segments/law.js";
import { addCount } from "../../src/trellis/segments/lengths.js";
import type { Path, SegmentTransitions } from "../../src/trellis/transitions.js";
import type { Conditional } from "../parameters/conditional.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { type SimplexPrior, simplexField, simplexPrior } from "../parameters/simplex-prior.js";
import { perState } from "../parameters/value-prior.js";
import { rowCounts } from "../processes/markov.js";
import type { Process } from "../processes/process.js";
import type { Durations } from "./duration.js";
import { settledPrior } from "./probabilities.js";

export type SemiMarkovParameters = ParameterValues & { logTransition: number[][]; logInitial: number[] };

/** A Dirichlet that serves every row, or has one concentration, is a prior over the other states. */
export function jumpPriors(option: unknown, states: number): SimplexPrior[] {
  return perState("transition", option, states).map((row, i) => {
    const name = isList(option) ? `Row ${i + 1} of transition` : "transition";
    if (isList(row) && Array.from(row).every((entry, j) => j === i || entry === 0))
      throw new InputError(
        `${name} gives state ${i + 1} no successor, but in hsmm every segment ends in a jump to another state. Let it ` +
          "jump to any state, with a duration that outlasts the data, or use hmm, where a state can be absorbing.",
      );
    const prior = simplexPrior(name, row, states);
    const isOverOthers = isDistribution(row) && (!isList(option) || typeof row.parameters[0] === "number");
    if (prior.allowed[i] && !isOverOthers)
      throw new InputError(
        `${name} allows a self-transition, but in hsmm the duration says how long a state stays. Set entry ${i + 1} to 0.`,
      );
    if (!prior.concentration) return prior;
    const concentration = prior.concentration.with(i, 0);
    if (sum(concentration) === 0) throw new InputError(`${name} gives state ${i + 1} no successor but itself.`);
    const settled = settledPrior(name, dirichlet(concentration), states);
    return isOverOthers && !settled.fixed ? { ...settled, text: `${row} over the other states` } : settled;
  });
}

export function semiMarkov(
  rows: readonly SimplexPrior[],
  initial: SimplexPrior,
  durations: Durations,
  onGraph: boolean,
): Process<SemiMarkovParameters> {
  const states = rows.length;
  const transitions = (parameters: SemiMarkovParameters): SegmentTransitions => ({
    kind: "segments",
    logInitial: parameters.logInitial,
    logJump: parameters.logTransition,
    laws: arrayOf(states, (k) => durations.law(parameters, k)),
    onGraph,
  });

  const conditionals: Record<string, Conditional<SemiMarkovParameters, TransitionCounts>> = {};
  for (const [name, { method, draw }] of Object.entries(durations.conditionals))
    conditionals[name] = {
      method,
      draw: (parameters, { lengths = [] }, context) => draw(parameters, lengths, context),
    };
  conditionals.transition = {
    method: "conjugate",
    draw: ({ logTransition }, counts, context) => ({
      logTransition: rowCounts(counts).map((row, i) => rows[i].update(logTransition[i], row, context)),
    }),
  };
  conditionals.initial = {
    method: "conjugate",
    draw: (_, { starts }, { random }) => ({ logInitial: initial.drawGiven(starts, random) }),
  };

  const maximise = (parameters: SemiMarkovParameters, counts: TransitionCounts): SemiMarkovParameters => ({
    ...durations.maximise(parameters, counts.lengths ?? []),
    logTransition: rowCounts(counts).map((row, i) => rows[i].maximise(row, parameters.logTransition[i])),
    logInitial: initial.maximise(counts.starts, parameters.logInitial),
  });

  return {
    states,
    isSequential: true,
    fields: [...durations.fields, withoutSelfTransitions(rows), simplexField("initial", initial, 1)],
    transitions,
    conditionals,
    gradient:
      durations.gradient &&
      ((parameters, counts) => ({
        ...durations.gradient?.(parameters, counts.lengths ?? []),
        logTransition: rowCounts(counts).map((row) => Array.from(row)),
        logInitial: Array.from(counts.starts),
      })),
    maximise,
    guess(parameters, path, ends) {
      const given = transitions(parameters);
      const { starts, edges, stops, lengths = [] } = countPath(given, path, ends);
      const smoothed = (counts: Float64Array): Float64Array => counts.map((count) => count + 1);
      const possible = lengths.map((own, k) => possibleLengths(own, new DurationTable(given.laws[k])));
      return maximise(parameters, { starts: smoothed(starts), edges: smoothed(edges), stops, lengths: possible });
    },
    simulate: (parameters, out, random) => simulateSegments(transitions(parameters), out, random),
  };
}

function withoutSelfTransitions(rows: readonly SimplexPrior[]): Field {
  const field = simplexField("transition", rows, 2);
  return {
    ...field,
    check(value) {
      field.check(value);
      const state = (value as number[][]).findIndex((row, i) => row[i] > 0);
      if (state >= 0)
        throw new InputError(`transition has a self-transition in row ${state + 1}. In hsmm its diagonal must be 0.`);
    },
  };
}

/** Drops the guessed lengths that the law rules out, and adds a segment of unknown length, so that the fit rules none out. */
function possibleLengths({ finished, censored }: Lengths, table: DurationTable): Lengths {
  const { logPmf, logSurvival } = table.cover(Math.max(finished.length, censored.length));
  const possible = (counts: number[], logLaw: number[]): number[] =>
    counts.map((count, d) => (logLaw[d] > -Infinity ? count : 0));
  const lengths = { finished: possible(finished, logPmf), censored: possible(censored, logSurvival) };
  addCount(lengths.censored, 1, 1);
  return lengths;
}

function simulateSegments({ logInitial, logJump, laws }: SegmentTransitions, out: Path, random: Random): void {
  const [first, ...jumps] = [logInitial, ...logJump].map((row) => row.map(Math.exp));
  const tables = laws.map((law) => new DurationTable(law));
  for (let t = 0; t < out.length; ) {
    const state = random.index(t === 0 ? first : jumps[out[t - 1]]);
    const level = Math.log(random.uniform());
    for (let d = 1; t < out.length && tables[state].cover(d).logSurvival[d] > level; d++) out[t++] = state;
  }
}
