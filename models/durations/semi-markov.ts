/** The hidden states of an HSMM: each lasts for a duration drawn from its law, and then jumps to another. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { countPath, type TransitionCounts } from "../../src/trellis/counts.js";
import type { Lengths } from "../../src/trellis/segments/law.js";
import { DurationTable } from "../../src/trellis/segments/law.js";
import { addCount } from "../../src/trellis/segments/lengths.js";
import type { SemiMarkovTransitions } from "../../src/trellis/transitions.js";
import { conditionalsThrough } from "../parameters/conditional.js";
import { type NamedCovariates, replaceable } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import type { Process } from "../processes/process.js";
import { smoothedCounts } from "../processes/step-weights.js";
import type { Durations } from "./duration.js";
import type { Jumps } from "./jumps.js";
import { StepCodes } from "./step-codes.js";

export type SemiMarkovParameters = ParameterValues & { logTransition: number[][]; logInitial: number[] };

type Bound = Process<ParameterValues>;

/** What a semi-Markov chain is made of. */
export interface Segments {
  readonly states: number;
  readonly initial: SimplexPrior;
  readonly jumps: Jumps;
  readonly durations: Durations;
  readonly onGraph: boolean;
}

/** `covariates` are those of the jumps and the durations. */
export function semiMarkov(segments: Segments, covariates: NamedCovariates): Bound {
  const { jumps, durations } = segments;
  const first = onSteps(segments);
  if (!jumps.on && !durations.on) return first;
  const rebinding = (own: NamedCovariates): Pick<Bound, "on" | "covariates"> => ({
    on: (layout) => ({
      ...onSteps({
        ...segments,
        jumps: jumps.on?.(own, layout) ?? jumps,
        durations: durations.on?.(own, layout.positions) ?? durations,
      }),
      ...rebinding(own),
    }),
    covariates: replaceable(own, (others) => ({ ...first, ...rebinding(others) })),
  });
  return { ...first, ...rebinding(covariates) };
}

function onSteps({ states, initial, jumps, durations, onGraph }: Segments): Bound {
  const steps = jumps.patterns || durations.patterns ? new StepCodes(states, jumps, durations) : undefined;
  const edgesIn = ({ edges }: TransitionCounts): Float64Array => steps?.poolEdges(edges) ?? edges;
  const lengthsIn = ({ lengths = [] }: TransitionCounts): readonly Lengths[] => steps?.poolLengths(lengths) ?? lengths;
  const initialIn = ({ logInitial }: ParameterValues): number[] => logInitial as number[];
  const transitions = (parameters: ParameterValues): SemiMarkovTransitions =>
    steps?.transitions(parameters, initialIn(parameters)) ?? {
      kind: "segments",
      logInitial: initialIn(parameters),
      logJump: arrayOf(states, (i) => jumps.logRow(parameters, 0, i)),
      laws: arrayOf(states, (k) => durations.law(parameters, k)),
      onGraph,
    };

  return {
    states,
    isSequential: true,
    fields: [...durations.fields, ...jumps.fields, simplexField("initial", initial, 1)],
    transitions,
    conditionals: {
      ...conditionalsThrough(durations.conditionals, lengthsIn),
      ...conditionalsThrough(jumps.conditionals, edgesIn),
      initial: {
        method: "conjugate",
        draw: (_, { starts }, { random }) => ({ logInitial: initial.drawGiven(starts, random) }),
      },
    },
    gradient:
      durations.gradient &&
      ((parameters, counts) => ({
        ...durations.gradient?.(parameters, lengthsIn(counts)),
        ...jumps.gradient(parameters, edgesIn(counts)),
        logInitial: Array.from(counts.starts),
      })),
    maximise: (parameters, counts) => ({
      ...jumps.maximise(durations.maximise(parameters, lengthsIn(counts)), edgesIn(counts)),
      logInitial: initial.maximise(counts.starts, initialIn(parameters)),
    }),
    guess(parameters, path, ends) {
      const counts = countPath(transitions(parameters), path, ends);
      const isUnused = ({ finished, censored }: Lengths): boolean => finished.length + censored.length === 2;
      const lengths = lengthsIn(counts).map((own, cell) =>
        durations.patterns && isUnused(own)
          ? own
          : possibleLengths(own, new DurationTable(durations.law(parameters, cell))),
      );
      return {
        ...jumps.guess(
          durations.roughFit?.(parameters, lengths) ?? durations.maximise(parameters, lengths),
          edgesIn(counts),
        ),
        logInitial: initial.maximise(smoothedCounts(counts.starts, 1), initialIn(parameters)),
      };
    },
    simulate(parameters, out, random, start = 0) {
      const tables = new Map<number, DurationTable>();
      for (let t = 0; t < out.length; ) {
        const logs =
          t === 0 ? initialIn(parameters) : jumps.logRow(parameters, jumps.patterns?.codes[start + t] ?? 0, out[t - 1]);
        const state = random.index(logs.map(Math.exp));
        const cell = (durations.patterns?.codes[start + t] ?? 0) * states + state;
        const table = tables.get(cell) ?? new DurationTable(durations.law(parameters, cell));
        tables.set(cell, table);
        const level = Math.log(random.uniform());
        for (let d = 1; t < out.length && table.cover(d).logSurvival[d] > level; d++) out[t++] = state;
      }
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
