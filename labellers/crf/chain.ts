/** A chain CRF of any order as a graph: a node for each state of its automaton, and an edge for each next label. */
import { createGraph } from "../../src/trellis/transitions.js";
import type { LabelGraph } from "../label-graph.js";
import { labellingOfTags } from "../tags.js";
import { automatonOf, type CrfLayout, parserOf, patternName, weightsOfEntries } from "./layout.js";

export function chainGraph(layout: CrfLayout): LabelGraph {
  const automaton = automatonOf(layout);
  const { labels, states, stateAfter, entryOf, entries } = automaton;
  const weightOf = weightsOfEntries(automaton, layout.patterns);
  const onEntry = entries.map((_, entry) =>
    automaton.fired(entry).flatMap((fired) => (weightOf[fired] < 0 ? [] : [weightOf[fired]])),
  );
  const moves = Array.from(entryOf.subarray(0, states.length * labels));
  const graph = createGraph(
    states.map((entry) => automaton.labelOf(entry)),
    moves.map((_, edge) => Math.floor(edge / labels)),
    moves.map((entry) => stateAfter[entry]),
  );
  const parse = parserOf(layout);
  return {
    graph,
    names: layout.patterns.map((pattern) => `pattern ${patternName(layout, pattern)}`),
    onStart: Array.from(states, (entry) => (entry < labels ? onEntry[entry] : undefined)),
    onEdge: moves.map((entry) => onEntry[entry]),
    answerOf: graph.stateOf,
    parse: (example, index) =>
      Uint16Array.from(automaton.run(parse(example, index).map(({ label }) => label)), (entry) => stateAfter[entry]),
    labellingOf: (path) =>
      labellingOfTags(
        Array.from(path, (node) => layout.labels[graph.stateOf[node]]),
        layout.scheme,
      ),
    segmentsOf: (tags) => labellingOfTags([...tags], layout.scheme).segments,
  };
}
