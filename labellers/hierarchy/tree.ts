/**
 * The trellis of a hierarchy (Kaneko et al.). A node is a leaf with the number of levels that end at this token,
 * counted from the lowest. The level above those moves next. Every level but the top ends with the sequence.
 */
import { InputError } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { createGraph } from "../../src/trellis/transitions.js";
import { labelNumbers, placeOf } from "../examples.js";
import type { LabelGraph } from "../label-graph.js";
import { beginnings, type HierarchyLayout, leafOf, segmentsOfLevels } from "./levels.js";

/** A state at one level, under given states above it, with the numbers of its weights. */
export interface TreeState {
  readonly path: string;
  /** With the same parent, itself included. */
  readonly siblings: readonly TreeState[];
  /** Its parent begins, and enters it. */
  readonly enter: number;
  /** It ends, and its parent with it. The top level has no such weight. */
  readonly end?: number;
  /** It ends, and each of its siblings follows. */
  readonly moves: number[];
}

export interface HierarchyGraph extends LabelGraph {
  readonly states: readonly TreeState[];
}

const MAX_EDGES = 5_000_000;

/** The states, those above each leaf from the top down, and the names of their weights. */
function growTree({ labels, separator }: HierarchyLayout): {
  states: TreeState[];
  lineages: TreeState[][];
  names: string[];
} {
  const [states, children, names] = [
    new Map<string, TreeState>(),
    new Map<string | undefined, TreeState[]>(),
    [] as string[],
  ];
  const weight = (name: string): number => names.push(name) - 1;
  const lineages = labels.map((leaf) =>
    leaf.split(separator).map((_, level, parts) => {
      const path = parts.slice(0, level + 1).join(separator);
      const known = states.get(path);
      if (known) return known;
      const parent = level > 0 ? parts.slice(0, level).join(separator) : undefined;
      const siblings = children.get(parent) ?? [];
      const state = {
        path,
        siblings,
        enter: weight(`enter ${path}`),
        end: level > 0 ? weight(`end ${path}`) : undefined,
        moves: [],
      };
      siblings.push(state);
      children.set(parent, siblings);
      states.set(path, state);
      return state;
    }),
  );
  for (const { path, siblings, moves } of states.values())
    for (const next of siblings) moves.push(weight(`move ${path} ${next.path}`));
  return { states: [...states.values()], lineages, names };
}

export function hierarchyGraph(layout: HierarchyLayout): HierarchyGraph {
  const { labels, separator } = layout;
  const depth = labels[0].split(separator).length;
  if (labels.length ** 2 * depth > MAX_EDGES)
    throw new InputError(
      `${labels.length} leaves at ${depth} levels need more than ${MAX_EDGES} moves. Use fewer labels.`,
    );
  const { states, lineages, names } = growTree(layout);
  const nodes = range(labels.length * depth);
  const [leafAt, movingLevel] = [
    (node: number) => Math.floor(node / depth),
    (node: number) => depth - 1 - (node % depth),
  ];
  /** What fires on reaching a node, when the levels from `entered` down are entered from above. */
  const arrival = (node: number, entered: number): number[] => {
    const lineage = lineages[leafAt(node)];
    const ends = lineage.slice(movingLevel(node) + 1).map(({ end }) => end as number);
    return [...lineage.slice(entered).map(({ enter }) => enter), ...ends];
  };

  const [from, to, onEdge] = [[] as number[], [] as number[], [] as number[][]];
  for (const source of nodes) {
    const level = movingLevel(source);
    const { siblings, moves } = lineages[leafAt(source)][level];
    for (const target of nodes) {
      const next = lineages[leafAt(target)][level];
      if (next.siblings !== siblings) continue;
      from.push(source);
      to.push(target);
      onEdge.push([moves[siblings.indexOf(next)], ...arrival(target, level + 1)]);
    }
  }

  const [numberOf, prefixed] = [labelNumbers(labels), new Set(layout.prefixed)];
  return {
    states,
    names,
    graph: createGraph(nodes.map(leafAt), from, to),
    onStart: nodes.map((node) => arrival(node, 0)),
    onEdge,
    logFinal: Float64Array.from(nodes, (node) => (movingLevel(node) === 0 ? 0 : -Infinity)),
    answerOf: Int32Array.from(nodes),
    parse(example, index) {
      const leaves = example.labels.map((label, t) =>
        numberOf(leafOf(label, separator), () => placeOf(example, t, index)),
      );
      const begins = beginnings(example.labels, separator);
      return Uint16Array.from(leaves, (leaf, t) => leaf * depth + depth - 1 - (begins[t + 1] ?? 0));
    },
    labellingOf(path) {
      const begins = arrayOf(path.length, (t) => (t === 0 ? 0 : movingLevel(path[t - 1])));
      const tags = Array.from(path, (node, t) => {
        const spelt = labels[leafAt(node)].split(separator).map((name, level) => {
          if (!prefixed.has(lineages[leafAt(node)][level].path)) return name;
          return `${level >= begins[t] ? "B" : "I"}-${name}`;
        });
        return spelt.join(separator);
      });
      return { labels: tags, segments: segmentsOfLevels(tags, separator, begins) };
    },
    segmentsOf: (tags) => segmentsOfLevels(tags, separator),
  };
}
