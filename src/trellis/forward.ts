/** The way into the trellis engine. */
import { InputError } from "../errors.js";
import { LogForwardPass } from "./log-pass.js";
import { logSegmentFilter } from "./segments/filter.js";
import { GraphPass } from "./segments/graph.js";
import { SegmentPass } from "./segments/pass.js";
import { simdSegmentFilter } from "./simd/segment-filter.js";
import { simdForwardPass } from "./simd/simd-pass.js";
import { wordPass } from "./simd/word-pass.js";
import { MAX_NODES, type SemiMarkovTransitions, type StepTransitions } from "./transitions.js";
import { treePass } from "./tree-pass.js";
import { type ForwardPass, hasSegments, isSemiMarkov, type Trellis } from "./trellis.js";
import { cheapestWords } from "./words.js";

/** Steps × nodes: 2 GB of doubles. */
const MAX_CELLS = 250_000_000;

/** Filters in scaled probabilities with SIMD where that can be shown to lose nothing, and otherwise in logarithms. */
export function forward(trellis: Trellis): ForwardPass {
  if (!isSemiMarkov(trellis)) return stepPass(trellis as Trellis<StepTransitions>);
  if (!hasSegments(trellis)) return segmentPass(trellis);
  const { onGraph, startsAnywhere } = trellis.transitions;
  return onGraph && !startsAnywhere ? new GraphPass(trellis, stepPass, segmentPass) : segmentPass(trellis);
}

/** A pass that the structure of the transitions or of the data makes cheaper, or else the plain one. */
function stepPass(trellis: Trellis<StepTransitions>): ForwardPass {
  const { transitions, emissions, ends } = trellis;
  if (transitions.kind !== "dense") return plainPass(trellis);
  if (transitions.tree) return treePass({ transitions, emissions, ends }) ?? plainPass(trellis);
  if (emissions.kind !== "table") return plainPass(trellis);
  const words = cheapestWords(emissions.codes, ends, emissions.states);
  return (words && wordPass({ transitions, emissions, ends }, words, () => plainPass(trellis))) ?? plainPass(trellis);
}

function plainPass(trellis: Trellis<StepTransitions>): ForwardPass {
  return simdForwardPass(trellis) ?? new LogForwardPass(trellis);
}

/** The pass on (state, age), whatever the laws are. */
export function segmentPass(trellis: Trellis<SemiMarkovTransitions>): SegmentPass {
  return new SegmentPass(
    trellis,
    (_, chain) => (hasSegments(trellis) && simdSegmentFilter(trellis, chain)) || logSegmentFilter(trellis, chain),
  );
}

/** The first step that no path reaches, if there is one. */
export function firstImpossibleStep(trellis: Trellis): number | undefined {
  return (isSemiMarkov(trellis) ? segmentPass(trellis) : new LogForwardPass(trellis as Trellis<StepTransitions>))
    .impossibleAt;
}

/** Refuses a trellis that would not fit, before anything is allocated. */
export function checkTrellisSize(steps: number, nodes: number): void {
  if (nodes > MAX_NODES)
    throw new InputError(`This model needs ${nodes} hidden nodes for each observation, and the limit is ${MAX_NODES}.`);
  if (steps * nodes > MAX_CELLS)
    throw new InputError(
      `${steps} observations × ${nodes} hidden states need ${((steps * nodes * 8) / 1e9).toFixed(1)} GB for each ` +
        "thread, and the limit is 2 GB. Use fewer states or fewer observations.",
    );
}
