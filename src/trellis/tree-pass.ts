/** The forward pass over the leaves of a tree, in scaled probabilities and with the factored moves of tree.ts. */
import type { Random } from "../random.js";
import { fillLogDensities } from "./emissions.js";
import { isSafelyDense } from "./simd/operators.js";
import type { DenseTransitions, Path } from "./transitions.js";
import { emptyLike, type Tree, TreeSweeps } from "./tree.js";
import { type ForwardPass, forEachSequence, lengthOf, type Trellis } from "./trellis.js";

/** Up to this many leaves, the flat matrix on the SIMD path measures faster. */
const MOST_FLAT_LEAVES = 64;
const LEAST_TOTAL = 1e-100;

/** Undefined where the flat matrix is the better way, or scaling could lose a leaf. */
export function treePass(trellis: Trellis<DenseTransitions>, mostFlat = MOST_FLAT_LEAVES): TreePass | undefined {
  const { tree, logInitial } = trellis.transitions;
  if (!tree || logInitial.length <= mostFlat || !isSafelyDense(trellis.transitions)) return undefined;
  const pass = new TreePass(trellis, tree);
  return Number.isFinite(pass.logLikelihood) ? pass : undefined;
}

export class TreePass implements ForwardPass {
  readonly logLikelihood: number = 0;
  /** The expected uses of each part of the tree, once `smoothed` has been asked for the edges. */
  treeCounts?: Tree;
  private readonly alpha: Float64Array;
  private readonly sweeps: TreeSweeps;
  private readonly leaves: number;

  constructor(
    private readonly trellis: Trellis<DenseTransitions>,
    private readonly tree: Tree,
  ) {
    const initial = Float64Array.from(trellis.transitions.logInitial, Math.exp);
    [this.leaves, this.sweeps] = [initial.length, new TreeSweeps(tree)];
    this.alpha = new Float64Array(lengthOf(trellis) * this.leaves);
    fillLogDensities(trellis.emissions, 0, lengthOf(trellis), this.alpha);
    let t = 0;
    for (const end of trellis.ends)
      for (const start = t; t < end; t++)
        this.logLikelihood += weigh(this.row(t), t === start ? initial : this.sweeps.forward(this.row(t - 1)));
  }

  filtered(out: Float64Array): void {
    out.set(this.alpha);
  }

  /** Counting the flat edges would cost what the tree saves, so `treeCounts` stands in for them. */
  smoothed(out: Float64Array, edgeCounts?: Float64Array): void {
    const { leaves, sweeps } = this;
    const [ratio, counts] = [new Float64Array(leaves), edgeCounts && emptyLike(this.tree)];
    forEachSequence(this.trellis.ends, (start, end) => {
      out.set(this.row(end - 1), (end - 1) * leaves);
      for (let t = end - 2; t >= start; t--) {
        const filtered = this.row(t);
        const predicted = sweeps.forward(filtered);
        for (let j = 0; j < leaves; j++) ratio[j] = out[(t + 1) * leaves + j] / predicted[j];
        const later = sweeps.backward(ratio);
        for (let i = 0; i < leaves; i++) out[t * leaves + i] = filtered[i] * later[i];
        if (counts) sweeps.count(counts);
      }
    });
    this.treeCounts = counts;
  }

  samplePath(random: Random, out: Path): void {
    const { logMatrix } = this.trellis.transitions;
    const [columns, weights] = [[] as Float64Array[], new Float64Array(this.leaves)];
    forEachSequence(this.trellis.ends, (start, end) => {
      out[end - 1] = random.index(this.row(end - 1));
      for (let t = end - 2; t >= start; t--) {
        const next = out[t + 1];
        columns[next] ??= Float64Array.from(logMatrix, (row) => Math.exp(row[next]));
        const into = columns[next];
        for (let i = 0; i < weights.length; i++) weights[i] = this.alpha[t * this.leaves + i] * into[i];
        out[t] = random.index(weights);
      }
    });
  }

  private row(t: number): Float64Array {
    return this.alpha.subarray(t * this.leaves, (t + 1) * this.leaves);
  }
}

/** Turns a row of log densities into the filter, and returns the log of its normaliser: NaN if too much was lost. */
function weigh(row: Float64Array, predicted: Float64Array): number {
  let [largest, total] = [-Infinity, 0];
  for (let k = 0; k < row.length; k++) if (row[k] > largest) largest = row[k];
  for (let k = 0; k < row.length; k++) {
    row[k] = predicted[k] * Math.exp(row[k] - largest);
    total += row[k];
  }
  for (let k = 0; k < row.length; k++) row[k] /= total;
  return total > LEAST_TOTAL ? largest + Math.log(total) : Number.NaN;
}
