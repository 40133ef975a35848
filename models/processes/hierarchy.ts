/**
 * The hidden states of a hierarchical HMM: the leaves of a tree (Wakabayashi and Miura). The paper makes every level
 * exit after the last observation, and so models the length too. Here a sequence may stop anywhere, as in `hmm`.
 */
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { logAddExp } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { countPath, type TransitionCounts } from "../../src/trellis/counts.js";
import type { DenseTransitions } from "../../src/trellis/transitions.js";
import type { Tree } from "../../src/trellis/tree.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import { Cells } from "./cells.js";
import { simulateChain } from "./markov.js";
import type { Process } from "./process.js";

interface Level {
  readonly branching: number;
  readonly nodes: number;
  /** The leaves under each node. */
  readonly span: number;
  /** A row for each parent, and an entry for each child. */
  readonly entry: Field;
  /** A row for each node, with an entry for each sibling and then, below the top level, one for the exit. */
  readonly transition: Field;
}

/** Gives the prior of a row of the named field, where `allowed` is false at the structural zeros. */
export type RowPrior = (name: "entry" | "transition", allowed: boolean[]) => SimplexPrior;

/** Without `restarts`, only a leaf may pass to itself, and then the leaves' path shows the level of every move. */
export function hierarchy(tree: readonly number[], priorOf: RowPrior, restarts: boolean): Process<ParameterValues> {
  const leaves = tree.reduce((count, branching) => count * branching);
  const levels = tree.map((_, depth) => levelOf(tree, depth, priorOf, restarts));
  const cells = new Cells(levels.flatMap(({ entry, transition }) => [entry, transition]));

  /** The cells of going down to a leaf from its ancestor at `depth`, or from the root at -1, and of coming up again. */
  const descent = (leaf: number, depth: number): number[] =>
    levels.slice(depth + 1).map(({ entry, span }) => cells.at(entry, 0, Math.floor(leaf / span)));
  const ascent = (leaf: number, depth: number): number[] =>
    levels
      .slice(depth + 1)
      .map(({ transition, span, branching }) => cells.at(transition, Math.floor(leaf / span), branching));
  const [descents, ascents] = [descent, ascent].map((along) =>
    levels.map((_, depth) => arrayOf(leaves, (leaf) => along(leaf, depth))),
  );
  /** The cell of the move at `depth` from an ancestor of one leaf to that of another, or -1 if they are no siblings. */
  const crossing = (from: number, to: number, depth: number): number => {
    const { span, branching, transition } = levels[depth];
    const [a, b] = [Math.floor(from / span), Math.floor(to / span)];
    return Math.floor(a / branching) === Math.floor(b / branching) ? cells.at(transition, a, b % branching) : -1;
  };

  /** Gives the log probability of passing from one leaf to another by a move at each depth. */
  function routes(logs: readonly number[]): (from: number, to: number, depth: number) => number {
    const [down, up] = [descents, ascents].map((all) => all.map((own) => own.map((used) => totalOf(logs, used))));
    return (from, to, depth) => {
      const cell = crossing(from, to, depth);
      return cell < 0 ? -Infinity : up[depth][from] + logs[cell] + down[depth][to];
    };
  }

  function transitions(parameters: ParameterValues): DenseTransitions {
    const logs = cells.logs(parameters);
    const route = routes(logs);
    const flat = (from: number, to: number): number => {
      let total = route(from, to, 0);
      for (let depth = 1; depth < levels.length && crossing(from, to, depth) >= 0; depth++)
        total = logAddExp(total, route(from, to, depth));
      return total;
    };
    return {
      kind: "dense",
      logInitial: arrayOf(leaves, (leaf) => totalOf(logs, descent(leaf, -1))),
      logMatrix: arrayOf(leaves, (from) => arrayOf(leaves, (to) => flat(from, to))),
      tree: levels.map((level, depth) => {
        const { entry, move, exit } = cellsOfLevel(cells, level, depth);
        const chances = (own: number[]): Float64Array =>
          Float64Array.from(own, (cell) => Math.exp(logs[cell] ?? -Infinity));
        return { branching: level.branching, entry: chances(entry), move: chances(move), exit: chances(exit) };
      }),
    };
  }

  function countCells(parameters: ParameterValues, counts: TransitionCounts, random?: Random): Float64Array {
    const totals = counts.tree ? fromTree(cells, levels, counts.tree) : new Float64Array(cells.size);
    for (const [leaf, count] of counts.starts.entries()) for (const cell of descent(leaf, -1)) totals[cell] += count;
    const route = routes(cells.logs(parameters));
    counts.edges.forEach((count, edge) => {
      if (count === 0) return;
      const [from, to] = [Math.floor(edge / leaves), edge % leaves];
      const logs = levels.map((_, depth) => route(from, to, depth));
      shareOut(count, logs, random).forEach((share, depth) => {
        if (share > 0)
          for (const cell of [...ascents[depth][from], crossing(from, to, depth), ...descents[depth][to]])
            totals[cell] += share;
      });
    });
    return totals;
  }

  return {
    states: leaves,
    tree,
    isSequential: true,
    transitions,
    ...cells.updates(countCells),
    guess(parameters, path, ends) {
      const even = cells.fit(parameters, new Float64Array(cells.size).fill(1));
      return cells.fit(
        even,
        countCells(even, countPath(transitions(even), path, ends)).map((count) => count + 1),
      );
    },
    simulate: (parameters, out, random) => simulateChain(transitions(parameters), out, random),
  };
}

function totalOf(logs: readonly number[], cells: readonly number[]): number {
  return sum(cells.map((cell) => logs[cell]));
}

/** Divides a count in proportion to weights that are given as logarithms: at random if it is whole, or in expectation. */
export function shareOut(count: number, logs: readonly number[], random?: Random): number[] {
  const largest = Math.max(...logs);
  const weights = logs.map((log) => Math.exp(log - largest) || 0);
  let left = count;
  return weights.map((weight, index) => {
    const chance = weight && weight / sum(weights.slice(index));
    const isDrawn = random && Number.isInteger(left) && left > 0 && chance > 0 && chance < 1;
    const share = isDrawn ? random.binomial(left, chance) : left * chance;
    left -= share;
    return share;
  });
}

function levelOf(tree: readonly number[], depth: number, priorOf: RowPrior, restarts: boolean): Level {
  const product = (counts: readonly number[]): number => counts.reduce((a, b) => a * b, 1);
  const [branching, nodes, span] = [tree[depth], product(tree.slice(0, depth + 1)), product(tree.slice(depth + 1))];
  const mayRepeat = restarts || span === 1;
  const entries = arrayOf(nodes / branching, () =>
    priorOf(
      "entry",
      arrayOf(branching, () => true),
    ),
  );
  const rows = arrayOf(nodes, (node) =>
    priorOf(
      "transition",
      arrayOf(branching + Math.sign(depth), (sibling) => mayRepeat || sibling !== node % branching),
    ),
  );
  /** The node of this level that is renamed `node`. */
  const oldNode = (permutation: ArrayLike<number>, node: number): number => Math.floor(permutation[node * span] / span);
  const permuting =
    (firstChildOf: (row: number) => number, oldRow: (permutation: ArrayLike<number>, row: number) => number) =>
    <Nested>(value: Nested, permutation: ArrayLike<number>): Nested =>
      (value as unknown[][]).map((_, row, all) => {
        const old = all[oldRow(permutation, row)];
        return old.map((last, s) =>
          s < branching ? old[oldNode(permutation, firstChildOf(row) + s) % branching] : last,
        );
      }) as Nested;
  return {
    branching,
    nodes,
    span,
    entry: {
      ...simplexField(`entry${depth + 1}`, entries, 0),
      permute: permuting(
        (parent) => parent * branching,
        (permutation, parent) => Math.floor(oldNode(permutation, parent * branching) / branching),
      ),
    },
    transition: {
      ...simplexField(`transition${depth + 1}`, rows, 0),
      permute: permuting((node) => node - (node % branching), oldNode),
    },
  };
}

/** The cell of each part of a level of the engine's tree; -1 for the top level's exits. */
function cellsOfLevel(cells: Cells, level: Level, depth: number): Record<"entry" | "move" | "exit", number[]> {
  const { nodes, branching, entry, transition } = level;
  return {
    entry: range(nodes).map((node) => cells.at(entry, 0, node)),
    move: range(nodes).flatMap((node) => arrayOf(branching, (sibling) => cells.at(transition, node, sibling))),
    exit: range(nodes).map((node) => (depth > 0 ? cells.at(transition, node, branching) : -1)),
  };
}

function fromTree(cells: Cells, levels: readonly Level[], counts: Tree): Float64Array {
  const totals = new Float64Array(cells.size);
  levels.forEach((level, depth) => {
    const places = cellsOfLevel(cells, level, depth);
    for (const part of ["entry", "move", "exit"] as const)
      for (const [index, cell] of places[part].entries()) if (cell >= 0) totals[cell] += counts[depth][part][index];
  });
  return totals;
}
