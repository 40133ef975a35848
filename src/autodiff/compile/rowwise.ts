/**
 * Compiles the log density of one row of data to loops over many rows. What depends only on the data is computed once
 * for good, and what depends only on the parameters once for each loop.
 */
import { ancestry, input, type Node } from "../graph.js";
import { HELPERS } from "../operations.js";
import { flatten, type Real, Traced } from "../traced.js";
import { adjointCode, literal, valueCode } from "./loop.js";

/** Some of the rows. With `weights`, row t counts weights[t × stride + offset] times. */
export interface Selection {
  readonly rows: Int32Array;
  readonly weights?: Float64Array;
  readonly stride: number;
  readonly offset: number;
}

/** A density on its data. A row whose first datum is NaN is missing, and NaN parameters make a row impossible. */
export interface RowDensities {
  /** Writes the log density of row t to out[(t − from) × stride + offset], or 0 if it is missing. */
  fill(
    parameters: readonly number[],
    from: number,
    to: number,
    out: Float64Array,
    stride: number,
    offset: number,
  ): void;
  /** The sum over rows, none of which may be missing. */
  total(parameters: readonly number[], selection: Selection): number;
  /** Its partial derivatives. */
  partials(parameters: readonly number[], selection: Selection): number[];
}

/** Takes a column for each datum of a row. */
export type Rowwise = (data: readonly Float64Array[]) => RowDensities;

type Elementwise = Extract<Node, { kind: "elementwise" }>;

/** Columns of one family have the same code, which the engine then optimises once for all of them. */
const compiled = new Map<string, Rowwise>();

/** Undefined unless the density is made of operations on single numbers. */
export function compileRowwise(
  density: (data: Real[], parameters: Real[]) => Real,
  dataCount: number,
  parameterCount: number,
): Rowwise | undefined {
  const data = Array.from({ length: dataCount }, () => input(1, false));
  const parameters = Array.from({ length: parameterCount }, () => input(1, true));
  const traced = (nodes: Node[]): Real[] => nodes.map((node) => new Traced(node));
  const root = flatten(density(traced(data), traced(parameters)));
  const nodes = ancestry([root, ...data, ...parameters]);
  if (!nodes.every(({ kind, length }) => length === 1 && ["input", "constant", "elementwise"].includes(kind)))
    return undefined;
  const source = sourceOf(nodes, root, data, parameters);
  if (!compiled.has(source)) {
    const make = new Function("helpers", source);
    compiled.set(source, bound(make(HELPERS)));
  }
  return compiled.get(source);
}

interface Loops {
  prepare(data: readonly Float64Array[]): Float64Array[];
  fill(columns: Float64Array[], ...rest: Parameters<RowDensities["fill"]>): void;
  total(columns: Float64Array[], parameters: readonly number[], selection: Selection): number;
  partials(columns: Float64Array[], parameters: readonly number[], selection: Selection): number[];
}

function bound({ prepare, fill, total, partials }: Loops): Rowwise {
  return (data) => {
    const columns = prepare(data);
    return {
      fill: (parameters, from, to, out, stride, offset) => fill(columns, parameters, from, to, out, stride, offset),
      total: (parameters, selection) => total(columns, parameters, selection),
      partials: (parameters, selection) => partials(columns, parameters, selection),
    };
  };
}

function sourceOf(nodes: readonly Node[], root: Node, data: readonly Node[], parameters: readonly Node[]): string {
  const [byRow, byParameter] = [data, parameters].map((inputs) => {
    const reached = new Set(inputs);
    for (const node of nodes) if (node.args.some((arg) => reached.has(arg))) reached.add(node);
    return reached;
  });
  const numbers = new Map(nodes.map((node, index) => [node, index]));
  const value = (node: Node): string => (node.kind === "constant" ? literal(node.values[0]) : `x${numbers.get(node)}`);
  const adjoint = (node: Node): string => `d${numbers.get(node)}`;
  const computed = nodes.filter((node): node is Elementwise => node.kind === "elementwise");
  const ofData = computed.filter((node) => byRow.has(node) && !byParameter.has(node));
  const ofParameters = computed.filter((node) => !byRow.has(node));
  const ofBoth = computed.filter((node) => byRow.has(node) && byParameter.has(node));
  const used = [data[0], root, ...ofBoth.flatMap(({ args }) => args)];
  const kept = [...new Set(used.filter((node) => byRow.has(node) && !byParameter.has(node)))];

  const lines = <Item>(items: readonly Item[], line: (item: Item, index: number) => string): string =>
    items.map(line).join("\n");
  const define = (own: readonly Elementwise[]): string =>
    lines(own, (node) => `const ${value(node)} = ${valueCode(node, value)};`);
  const active = <Own extends Node>(own: readonly Own[]): Own[] => own.filter(({ isActive }) => isActive);
  const clear = (own: readonly Node[]): string => lines(active(own), (node) => `let ${adjoint(node)} = 0;`);
  const passBack = (own: readonly Elementwise[]): string =>
    lines(active(own).reverse(), (node) => adjointCode(node, value, adjoint));
  const before = [
    lines(kept, (_, index) => `const c${index} = columns[${index}];`),
    lines(parameters, (node, index) => `const ${value(node)} = parameters[${index}];`),
    define(ofParameters),
  ].join("\n");
  const row = `${lines(kept, (node, index) => `const ${value(node)} = c${index}[t];`)}\n${define(ofBoth)}`;
  const overSelection = (body: string): string => `for (let i = 0; i < rows.length; i++) {
    const t = rows[i];
    const weight = weights === undefined ? 1 : weights[t * stride + offset];
    if (weight === 0) continue;
    ${row}\n${body}\n}`;

  return `"use strict";
    const { ${Object.keys(HELPERS)} } = helpers;
    return {
      prepare(data) {
        const { length } = data[0];
        ${lines(kept, (node, index) => `const c${index} = ${data.includes(node) ? `data[${data.indexOf(node)}]` : "new Float64Array(length)"};`)}
        for (let t = 0; t < length; t++) {
          ${lines(data, (node, index) => `const ${value(node)} = data[${index}][t];`)}
          ${define(ofData)}
          ${lines(kept, (node, index) => (data.includes(node) ? "" : `c${index}[t] = ${value(node)};`))}
        }
        return [${kept.map((_, index) => `c${index}`)}];
      },
      fill(columns, parameters, from, to, out, stride, offset) {
        ${before}
        for (let t = from, cell = offset; t < to; t++, cell += stride) {
          if (c0[t] !== c0[t]) { out[cell] = 0; continue; }
          ${row}
          out[cell] = ${value(root)} < Infinity ? ${value(root)} : -Infinity;
        }
      },
      total(columns, parameters, { rows, weights, stride, offset }) {
        ${before}
        let total = 0;
        ${overSelection(`total += weight * ${value(root)};`)}
        return total < Infinity ? total : -Infinity;
      },
      partials(columns, parameters, { rows, weights, stride, offset }) {
        ${before}
        ${clear([...parameters, ...ofParameters])}
        ${overSelection(`${clear(ofBoth)}\n${root.isActive ? `${adjoint(root)} += weight;` : ""}\n${passBack(ofBoth)}`)}
        ${passBack(ofParameters)}
        return [${parameters.map(adjoint)}];
      },
    };`;
}
