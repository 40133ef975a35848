/** Where each value of a graph lives: in one array, with its adjoint at the same index of another. */
import { ancestry, type Node } from "../graph.js";

export class Layout {
  /** The nodes that have to be computed and kept, each after its arguments. All others are fused into loops. */
  readonly stored: Node[];
  readonly values: Float64Array;
  readonly adjoints: Float64Array;
  /** Constants lie from here on, and their adjoints need no clearing. */
  readonly variableSize: number;
  /** Lists of addresses, for the selections that are not in one piece. */
  readonly tables: Int32Array[] = [];
  private readonly starts = new Map<Node, number>();
  private readonly indices = new Map<Node, string>();

  constructor(inputs: readonly Node[], roots: readonly Node[]) {
    const nodes = ancestry(roots);
    const addressed = new Set(
      nodes.flatMap((node) => (node.kind === "selection" || node.kind === "routine" ? node.args : [])),
    );
    this.stored = nodes.filter((node) => {
      if (node.kind === "elementwise") return !node.isStepwise && (node.length === 1 || addressed.has(node));
      return node.kind === "sum" || node.kind === "routine" || node.kind === "recurrence";
    });
    let size = 0;
    const place = (node: Node): void => {
      this.starts.set(node, size);
      size += node.length;
    };
    [...inputs, ...this.stored].forEach(place);
    this.variableSize = size;
    const constants = nodes.filter((node) => node.kind === "constant");
    constants.forEach(place);
    [this.values, this.adjoints] = [new Float64Array(size), new Float64Array(size)];
    for (const node of constants) this.values.set(node.values, this.address(node));
  }

  isFused(node: Node): boolean {
    return node.kind === "elementwise" && !this.starts.has(node);
  }

  address(node: Node, offset = 0): number {
    if (node.kind === "selection") return this.address(node.args[node.sources[offset]], node.offsets[offset]);
    const start = this.starts.get(node);
    if (start === undefined) throw new Error("A traced value was used outside the call that it was given to.");
    return start + offset;
  }

  /** Code for the address of entry `i`. */
  index(node: Node): string {
    const code = this.indices.get(node) ?? this.findIndex(node);
    this.indices.set(node, code);
    return code;
  }

  view(node: Node, array: Float64Array): Float64Array {
    return array.subarray(this.address(node), this.address(node) + node.length);
  }

  private findIndex(node: Node): string {
    const start = this.address(node);
    if (node.kind !== "selection") return `${start} + i`;
    const table = new Int32Array(node.length).map((_, offset) => this.address(node, offset));
    if (table.every((address, offset) => address === start + offset)) return `${start} + i`;
    return `table${this.tables.push(table) - 1}[i]`;
  }
}
