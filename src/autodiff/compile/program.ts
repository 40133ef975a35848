/**
 * Compiles a sum of terms, and its gradient, to JavaScript that works in two arrays laid out beforehand. The code is
 * made of numbers and the templates in operations.ts alone.
 */
import { InputError } from "../../errors.js";
import { arrayOf } from "../../numerics/arrays.js";
import { addendsOf, input, type Node } from "../graph.js";
import { HELPERS } from "../operations.js";
import { Layout } from "./layout.js";
import { adjointCode, literal, loopCode, valueCode } from "./loop.js";

/** The entries of `node`, each times the scalar `weight`. */
export interface Term {
  readonly node: Node;
  readonly weight: Node;
}

export interface Program {
  /** Where to write the inputs, end to end, before a run, and where to read the gradient in them afterwards. */
  readonly input: Float64Array;
  readonly gradient: Float64Array;
  /** How many numbers it works on. */
  readonly size: number;
  run(): number;
}

/** Engines optimise small functions sooner, and very large ones never. */
const STATEMENTS_PER_FUNCTION = 60;

/** The gradient is computed for the inputs that are active, if any is. */
export function compile(inputs: readonly Node[], given: readonly Term[]): Program {
  const terms = given.flatMap(({ node, weight }) => addendsOf(node).map((addend) => ({ node: addend, weight })));
  if (terms.some(({ node }) => node.isStepwise))
    throw new InputError(
      "A value from within the step of a recurrence was used outside it. Use the series that it returns.",
    );
  const total = input(1, false);
  const roots = terms.flatMap(({ node, weight }) => [node, weight]);
  const layout = new Layout([...inputs, total], roots);
  const hasGradient = inputs.some(({ isActive }) => isActive);
  const writer = new Writer(layout);
  const sum = `m[${layout.address(total)}]`;

  writer.statement(`${sum} = 0;`);
  if (hasGradient) writer.statement(`for (let i = 0; i < ${layout.variableSize}; i++) g[i] = 0;`);
  for (const node of layout.stored) writer.forward(node);
  // Nothing depends on a term, and its adjoint is known, so that one loop both adds it up and passes that back.
  for (const term of terms) writer.term(term, sum, hasGradient && term.node.isActive);
  if (hasGradient) for (const node of layout.stored.toReversed()) if (node.isActive) writer.backward(node);
  return {
    input: layout.values.subarray(0, layout.address(total)),
    gradient: layout.adjoints.subarray(0, layout.address(total)),
    size: layout.values.length,
    run: writer.finish(sum),
  };
}

class Writer {
  private readonly functions: string[] = [];
  private statements: string[] = [];
  private readonly calls: (() => void)[] = [];

  constructor(private readonly layout: Layout) {}

  statement(code: string): void {
    if (this.statements.push(code) === STATEMENTS_PER_FUNCTION) this.endFunction();
  }

  forward(node: Node): void {
    const { layout } = this;
    const start = layout.address(node);
    if (node.kind === "routine") {
      const [inputs, output] = this.views(node, layout.values);
      this.call(() => node.routine.forward(inputs, output));
    } else if (node.kind === "recurrence") {
      const { firsts, loop } = this.recurrence(node);
      for (const [k, first] of firsts.entries()) this.statement(`m[${loop.series[k]}] = ${this.value(first)};`);
      this.loop(loopCode(layout, { ...loop, use: (value, k) => `m[${loop.series[k] + 1} + i] = ${value};` }));
    } else if (node.kind === "sum") this.addUp(node.args[0], `m[${start}] = total;`);
    else if (node.kind === "elementwise" && node.length === 1)
      this.statement(`m[${start}] = ${valueCode(node, this.value)};`);
    else this.loop(loopCode(layout, { ...whole(node), own: node, use: (value) => `m[${start} + i] = ${value};` }));
  }

  term({ node, weight }: Term, sum: string, passesBack: boolean): void {
    const factor = this.value(weight);
    if (node.length > 1) this.addUp(node, `${sum} += ${factor} * total;`, passesBack ? factor : undefined);
    else if (node.length === 1)
      this.statement(
        `${sum} += ${factor} * ${this.value(node)};${passesBack ? ` ${this.adjoint(node)} += ${factor};` : ""}`,
      );
  }

  backward(node: Node): void {
    const { layout } = this;
    const start = layout.address(node);
    if (node.kind === "routine") {
      const [[inputs, output], [all, adjoint]] = [this.views(node, layout.values), this.views(node, layout.adjoints)];
      const adjoints = all.map((view, index) => (node.args[index].isActive ? view : undefined));
      this.call(() => node.routine.backward(inputs, output, adjoint, adjoints));
    } else if (node.kind === "recurrence") {
      const { firsts, loop } = this.recurrence(node);
      this.loop(loopCode(layout, { ...loop, seed: (k) => `g[${loop.series[k] + 1} + i]` }));
      for (const [k, first] of firsts.entries()) this.statement(`${this.adjoint(first)} += g[${loop.series[k]}];`);
    } else if (node.kind === "sum") this.addUp(node.args[0], "", `g[${start}]`);
    else if (node.kind === "elementwise" && node.length === 1)
      this.statement(adjointCode(node, this.value, this.adjoint));
    else this.loop(loopCode(layout, { ...whole(node), own: node, seed: () => `g[${start} + i]` }));
  }

  finish(result: string): () => number {
    this.endFunction();
    const { values, adjoints, tables } = this.layout;
    const source = [
      '"use strict";',
      `const { m, g, ${Object.keys(HELPERS)} } = given;`,
      `const [${tables.map((_, index) => `table${index}`)}] = given.tables;`,
      `const [${this.calls.map((_, index) => `call${index}`)}] = given.calls;`,
      ...this.functions.map((body, index) => `const part${index} = () => {\n${body}\n};`),
      `return () => { ${this.functions.map((_, index) => `part${index}();`).join(" ")} return ${result}; };`,
    ];
    return new Function("given", source.join("\n"))({ m: values, g: adjoints, tables, calls: this.calls, ...HELPERS });
  }

  private readonly value = (node: Node): string =>
    node.kind === "constant" ? literal(node.values[0]) : `m[${this.layout.address(node)}]`;

  private readonly adjoint = (node: Node): string => `g[${this.layout.address(node)}]`;

  private addUp(node: Node, useTotal: string, seed?: string): void {
    const use = (value: string): string => `total += ${value};`;
    const loop = loopCode(this.layout, { ...whole(node), use, seed: seed === undefined ? undefined : () => "seed" });
    this.loop(`let total = 0;\nconst seed = ${seed ?? 0};\n${loop}\n${useTotal}`);
  }

  private recurrence(node: Extract<Node, { kind: "recurrence" }>) {
    const count = node.args.length / 2;
    const series = arrayOf(count, (k) => this.layout.address(node, k * (node.steps + 1)));
    return { firsts: node.args.slice(0, count), loop: { length: node.steps, roots: node.args.slice(count), series } };
  }

  private views(node: Node, array: Float64Array): [Float64Array[], Float64Array] {
    return [node.args.map((arg) => this.layout.view(arg, array)), this.layout.view(node, array)];
  }

  private call(work: () => void): void {
    this.statement(`call${this.calls.push(work) - 1}();`);
  }

  private loop(code: string): void {
    this.endFunction();
    this.functions.push(code);
  }

  private endFunction(): void {
    if (this.statements.length > 0) this.functions.push(this.statements.join("\n"));
    this.statements = [];
  }
}

const whole = (node: Node) => ({ length: node.length, roots: [node] });
