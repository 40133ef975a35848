/** A process on a graph whose every start and edge has a product of cells as its probability. */
import { InputError } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import { createGraph, MAX_NODES, type SparseTransitions } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Cells, CountCells } from "./cells.js";
import type { Process } from "./process.js";

/** A node is a list of numbers, of which the first is its state. */
export type Node = readonly number[];

export interface Link {
  readonly to: Node;
  readonly cells: readonly number[];
}

export interface TiedProcess extends Process<ParameterValues> {
  readonly nodes: readonly Node[];
  readonly cells: Cells;
  readonly countCells: CountCells;
  /** The starts and the edges. */
  readonly links: number;
}

/** Refuses a graph that is too large before it is built. `remedy` says how to make it smaller. */
export function checkNodeCount(nodes: number, steps: number, remedy: string): void {
  if (nodes > MAX_NODES)
    throw new InputError(
      `This model needs ${nodes} hidden nodes for each observation, and the limit is ${MAX_NODES}. ${remedy}`,
    );
  checkTrellisSize(steps, nodes);
}

/** `linksFrom` is given no node for the starts. Only the nodes that can be reached are made. */
export function tiedGraph(states: number, cells: Cells, linksFrom: (node?: Node) => Link[]): TiedProcess {
  const { nodes, outgoing } = explore(cells.allowed(), linksFrom);
  const [starts, edges] = [outgoing[0], outgoing.slice(1).flat()];
  const graph = createGraph(
    nodes.map(([state]) => state),
    outgoing.slice(1).flatMap((own, node) => own.map(() => node)),
    edges.map(({ to }) => to),
  );
  const weigh = (logs: readonly number[], { cells: used }: Numbered): number => sum(used.map((cell) => logs[cell]));

  const countCells: CountCells = (_, counts) => {
    const totals = new Float64Array(cells.size);
    for (const { to, cells: used } of starts) for (const cell of used) totals[cell] += counts.starts[to];
    for (const [edge, { cells: used }] of edges.entries()) for (const cell of used) totals[cell] += counts.edges[edge];
    return totals;
  };

  return {
    states,
    stateOf: graph.stateOf,
    isSequential: true,
    nodes,
    cells,
    countCells,
    links: starts.length + edges.length,
    ...cells.updates(countCells),
    transitions(parameters): SparseTransitions {
      const [logs, logInitial] = [cells.logs(parameters), arrayOf(nodes.length, () => -Infinity)];
      for (const start of starts) logInitial[start.to] = weigh(logs, start);
      return { kind: "sparse", graph, logInitial, logWeight: edges.map((edge) => weigh(logs, edge)) };
    },
    // The guessed states may leave the node open, or break a structural zero, so every link that fits gets a share.
    guess(parameters, path, ends) {
      const totals = new Float64Array(cells.size).fill(1);
      forEachSequence(ends, (start, end) => {
        for (let t = start, node = -1; t < end; t++) {
          const fitting = outgoing[node + 1].filter(({ to }) => graph.stateOf[to] === path[t]);
          for (const link of fitting) for (const cell of link.cells) totals[cell] += 1 / fitting.length;
          node = fitting[t % fitting.length]?.to ?? -1;
        }
      });
      return cells.fit(parameters, totals);
    },
    simulate(parameters, out, random) {
      const logs = cells.logs(parameters);
      for (let t = 0, node = -1; t < out.length; t++) {
        const links = outgoing[node + 1];
        node = links[random.index(links.map((link) => Math.exp(weigh(logs, link))))].to;
        out[t] = graph.stateOf[node];
      }
    },
  };
}

interface Numbered {
  readonly to: number;
  readonly cells: readonly number[];
}

/** outgoing[0] holds the starts, and outgoing[n + 1] the edges from node n. */
function explore(
  allowed: readonly boolean[],
  linksFrom: (node?: Node) => Link[],
): { nodes: Node[]; outgoing: Numbered[][] } {
  const [nodes, outgoing, numbers] = [[] as Node[], [] as Numbered[][], new Map<string, number>()];
  const numberOf = (node: Node): number => {
    const number = numbers.get(String(node)) ?? nodes.push(node) - 1;
    numbers.set(String(node), number);
    return number;
  };
  while (outgoing.length <= nodes.length) {
    const open = linksFrom(nodes[outgoing.length - 1]).filter((link) => link.cells.every((cell) => allowed[cell]));
    outgoing.push(open.map(({ to, cells }) => ({ to: numberOf(to), cells })));
  }
  return { nodes, outgoing };
}
