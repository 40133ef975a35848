/**
 * Weighted acyclic graphs whose arcs may span several steps, or change from step to step. Every trellis is one. The
 * passes here work in logarithms and visit one arc at a time, so they are general and safe, but not fast.
 */
import type { Random } from "../random.js";
import { fillLogDensities } from "./emissions.js";
import { stepwise } from "./segments/ages.js";
import { asStepGraph } from "./transitions.js";
import { lengthOf, type Trellis } from "./trellis.js";

export interface Arc {
  readonly from: number;
  readonly logWeight: number;
}

/** Paths run from vertex 0 to the last vertex, and every arc leads to a higher vertex. */
export interface Lattice<A extends Arc> {
  readonly vertices: number;
  /** `visit` may be handed the same object every time, so it must copy an arc to keep it. */
  arcsInto(vertex: number, visit: (arc: A) => void): void;
}

/** One arc's part in a function that adds along a path. */
export type ArcScore<A> = (arc: A) => number;

export const logWeightOf: ArcScore<Arc> = (arc) => arc.logWeight;

/** For each vertex, the log of the summed weight of the paths that reach it. */
export function logForward<A extends Arc>(lattice: Lattice<A>, logWeight: ArcScore<A> = logWeightOf): Float64Array {
  const logAlpha = new Float64Array(lattice.vertices);
  const running = { largest: 0, total: 0 };
  const add = (arc: A): void => {
    const way = logAlpha[arc.from] + logWeight(arc);
    if (way > running.largest) {
      running.total = running.total * Math.exp(running.largest - way) + 1;
      running.largest = way;
    } else if (way !== -Infinity) running.total += Math.exp(way - running.largest);
  };
  for (let vertex = 1; vertex < lattice.vertices; vertex++) {
    running.largest = -Infinity;
    running.total = 0;
    lattice.arcsInto(vertex, add);
    logAlpha[vertex] = running.largest + Math.log(running.total);
  }
  return logAlpha;
}

/** The arcs of the path with the greatest score. The lattice must have a path. */
export function bestArcs<A extends Arc>(lattice: Lattice<A>, score: ArcScore<A> = logWeightOf): A[] {
  const best = new Float64Array(lattice.vertices).fill(-Infinity, 1);
  let vertex = 1;
  const improve = (arc: A): void => {
    const way = best[arc.from] + score(arc);
    if (way > best[vertex]) best[vertex] = way;
  };
  for (; vertex < lattice.vertices; vertex++) lattice.arcsInto(vertex, improve);
  return traceBack(lattice, (arcs, to) => arcs.findIndex((arc) => best[arc.from] + score(arc) === best[to]));
}

/** Draws a path with probability proportional to its weight, given the result of `logForward`. */
export function sampleArcs<A extends Arc>(lattice: Lattice<A>, logAlpha: Float64Array, random: Random): A[] {
  return traceBack(lattice, (arcs, to) =>
    random.index(arcs.map((arc) => Math.exp(logAlpha[arc.from] + arc.logWeight - logAlpha[to]))),
  );
}

function traceBack<A extends Arc>(lattice: Lattice<A>, choose: (arcs: A[], to: number) => number): A[] {
  const path: A[] = [];
  for (let vertex = lattice.vertices - 1; vertex > 0; vertex = path[path.length - 1].from) {
    const arcs: A[] = [];
    lattice.arcsInto(vertex, (arc) => arcs.push({ ...arc }));
    path.push(arcs[choose(arcs, vertex)]);
  }
  return path.reverse();
}

/** The move from the node `previous` to `node` at `step`. Its weight includes that step's emission. */
export interface TrellisArc extends Arc {
  readonly step: number;
  /** -1 at the start of a sequence. */
  readonly previous: number;
  /** -1 on the arc that closes a sequence after its last step. */
  readonly node: number;
  /** -1 where either node is. */
  readonly edge: number;
}

/** Each step has a vertex for each node, and one more that the paths meet in if a sequence ends there. */
export function latticeOf(trellis: Trellis): Lattice<TrellisArc> {
  const { graph, logInitial, logFinal, firstEdge, logWeight } = asStepGraph(stepwise(trellis).transitions);
  const [steps, nodes, { states }] = [lengthOf(trellis), logInitial.length, trellis.emissions];
  const logDensities = new Float64Array(steps * states);
  fillLogDensities(trellis.emissions, 0, steps, logDensities);
  const isBoundary = new Uint8Array(steps + 1).fill(1, 0, 1);
  for (const end of trellis.ends) isBoundary[end] = 1;

  const arc = { from: 0, logWeight: 0, step: 0, previous: 0, node: 0, edge: 0 };
  const aim = (from: number, weight: number, previous: number, edge: number): TrellisArc => {
    arc.from = from;
    arc.logWeight = weight;
    arc.previous = previous;
    arc.edge = edge;
    return arc;
  };
  return {
    vertices: 1 + steps * (nodes + 1),
    arcsInto(vertex, visit) {
      const step = Math.floor((vertex - 1) / (nodes + 1));
      const row = 1 + step * (nodes + 1);
      const node = vertex - row;
      arc.step = step;
      arc.node = node < nodes ? node : -1;
      if (node === nodes) {
        if (isBoundary[step + 1]) for (let i = 0; i < nodes; i++) visit(aim(row + i, logFinal?.[i] ?? 0, i, -1));
        return;
      }
      const emission = logDensities[step * states + graph.stateOf[node]];
      if (isBoundary[step]) return visit(aim(row - 1, logInitial[node] + emission, -1, -1));
      for (let slot = graph.firstIncoming[node]; slot < graph.firstIncoming[node + 1]; slot++) {
        const previous = graph.from[graph.incoming[slot]];
        const edge = firstEdge(step) + graph.incoming[slot];
        visit(aim(row - nodes - 1 + previous, logWeight(edge) + emission, previous, edge));
      }
    },
  };
}
