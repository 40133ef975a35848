/**
 * The code of one loop, with every elementwise operation that feeds it fused in. `m` holds the values and `g` the
 * adjoints. A loop that passes adjoints back computes its values afresh, which is cheaper than storing them.
 */
import { ancestry, type Node } from "../graph.js";
import { OPERATIONS } from "../operations.js";
import type { Layout } from "./layout.js";

type Elementwise = Extract<Node, { kind: "elementwise" }>;

export interface Loop {
  readonly length: number;
  /** What the loop computes. Those that are `own` are computed even though they are stored. */
  readonly roots: readonly Node[];
  readonly own?: Node;
  /** Where the latest value of each series of a recurrence lies at step 0. */
  readonly series?: readonly number[];
  /** A statement that uses the value of root k. */
  use?(value: string, k: number): string;
  /** The adjoint of root k. With it the loop passes adjoints back, and in a recurrence it runs backwards. */
  seed?(k: number): string;
}

export function literal(value: number): string {
  return Object.is(value, -0) ? "(-0)" : `(${value})`;
}

function fill(template: string, node: Node, value: (node: Node) => string): string {
  return template.replace(/\b[ABCY]\b/g, (name) => value(name === "Y" ? node : node.args["ABC".indexOf(name)]));
}

export function valueCode(node: Elementwise, value: (node: Node) => string): string {
  return fill(OPERATIONS[node.operation].code, node, value);
}

/** An adjoint of 0 passes nothing back, so that a NaN in a branch that is not taken does no harm. */
export function adjointCode(node: Elementwise, value: (node: Node) => string, adjoint: (node: Node) => string): string {
  const { partials } = OPERATIONS[node.operation];
  const updates = node.args.flatMap((arg, index) => {
    const partial = partials[index];
    if (!arg.isActive || partial === null) return [];
    return `${adjoint(arg)} += ${adjoint(node)} * (${fill(partial, node, value)});`;
  });
  const isLinear = partials.every((partial) => partial === "1" || partial === "-1");
  return isLinear ? updates.join(" ") : `if (${adjoint(node)} !== 0) { ${updates.join(" ")} }`;
}

export function loopCode(layout: Layout, { length, roots, own, series, use, seed }: Loop): string {
  const isComputed = (node: Node): node is Elementwise => node === own || layout.isFused(node);
  const nodes = ancestry(roots, isComputed);
  const numbers = new Map(nodes.map((node, index) => [node, index]));
  const isLiteral = (node: Node): node is Extract<Node, { kind: "constant" }> =>
    node.kind === "constant" && node.length === 1;
  const value = (node: Node): string => (isLiteral(node) ? literal(node.values[0]) : `x${numbers.get(node)}`);
  const adjoint = (node: Node): string => `d${numbers.get(node)}`;

  const [before, forward, backward, after]: string[][] = [[], [], [], []];
  for (const node of nodes) {
    if (isLiteral(node)) continue;
    const passesBack = seed !== undefined && node.isActive;
    const isInvariant = node.length === 1 && !node.isStepwise;
    const [start, end] = isInvariant ? [before, after] : [forward, backward];
    if (passesBack) start.push(`let ${adjoint(node)} = 0;`);
    if (isComputed(node)) {
      start.push(`const ${value(node)} = ${valueCode(node, value)};`);
      if (passesBack) end.push(adjointCode(node, value, adjoint));
      continue;
    }
    const index =
      node.kind === "previous"
        ? `${series?.[node.series]} + i`
        : isInvariant
          ? layout.address(node)
          : layout.index(node);
    start.push(`const ${value(node)} = m[${index}];`);
    if (passesBack) end.push(`g[${index}] += ${adjoint(node)};`);
  }
  return [
    ...before,
    seed && series ? `for (let i = ${length - 1}; i >= 0; i--) {` : `for (let i = 0; i < ${length}; i++) {`,
    ...forward,
    ...(use ? roots.map((root, k) => use(value(root), k)) : []),
    ...(seed ? roots.flatMap((root, k) => (root.isActive ? `${adjoint(root)} += ${seed(k)};` : [])) : []),
    ...backward.reverse(),
    "}",
    ...after,
  ].join("\n");
}
