/** Feeds matrices that vary by step to their kernels: all at once if they are few, and otherwise a block of steps at a time. */
import type { VaryingTransitions } from "../transitions.js";
import { lengthOf } from "../trellis.js";
import { type Address, type Arena, padded } from "./module.js";
import type { Operator } from "./operator.js";

/** The room for matrices, which with as many counts should fit in the second-level cache. */
const MATRIX_DOUBLES = 16_384;
/** Fewer doubles than this are copied sooner one by one. */
const LEAST_BULK = 64;

export class VaryingOperator implements Operator {
  readonly inPlace = true;
  readonly logScale = 0;
  private readonly states: number;
  private readonly steps: number;
  /** Whether the arena holds every matrix. If not, it holds one for each step of a block. */
  private readonly isWhole: boolean;
  private readonly blockSteps: number;
  /** Per step, the place of its matrix in the arena. It is -1 where a sequence starts, and after the last step. */
  private readonly places: Address;
  private readonly matrices: Address;
  private readonly counts: Address;
  private readonly initial: Address;
  private readonly scratch: Address;

  constructor(
    private readonly arena: Arena,
    private readonly transitions: VaryingTransitions,
    ends: Int32Array,
  ) {
    const { logInitial, codes, probabilities } = transitions;
    const states = logInitial.length;
    this.states = states;
    this.steps = lengthOf({ ends });
    this.isWhole = probabilities.length <= MATRIX_DOUBLES;
    this.blockSteps = this.isWhole ? this.steps : Math.ceil(MATRIX_DOUBLES / states ** 2);
    const room = this.isWhole ? probabilities.length : this.blockSteps * states ** 2;
    this.matrices = arena.allocate(room);
    this.counts = arena.allocate(room);
    this.initial = arena.store(padded(states), (k) => (k < states ? Math.exp(logInitial[k]) : 0));
    this.scratch = arena.allocate(2 * padded(states));
    this.places = arena.allocate((codes.length + 1) / 2);

    const first = this.places / 4;
    if (this.isWhole) {
      arena.integers.set(codes, first);
      arena.doubles.set(probabilities, this.matrices / 8);
      arena.kernels.setMatrices(this.matrices, room, this.initial, this.scratch);
    } else arena.integers.fill(0, first, first + this.steps);
    arena.integers[first] = -1;
    for (let index = 0; index < ends.length; index++) arena.integers[first + ends[index]] = -1;
  }

  filter(alpha: Address, from: number, to: number): boolean {
    for (let first = from; first < to; first += this.blockSteps) {
      const steps = this.load(first, to);
      if (!this.arena.kernels.filterVarying(this.row(alpha, first), steps, this.places + 4 * first, this.states))
        return false;
    }
    return true;
  }

  sample(alpha: Address, path: Address): void {
    for (let to = this.steps; to > 0; to -= this.blockSteps) {
      const from = Math.max(0, to - this.blockSteps);
      const steps = this.load(from, to);
      this.arena.kernels.sampleVarying(
        this.row(alpha, from),
        steps,
        this.places + 4 * from,
        this.states,
        path + 2 * from,
      );
    }
  }

  smooth(alpha: Address, edgeCounts?: Float64Array): void {
    const { doubles, kernels } = this.arena;
    const counts = this.counts / 8;
    if (!this.isWhole) edgeCounts?.fill(0);
    for (let to = this.steps; to > 0; to -= this.blockSteps) {
      const from = Math.max(0, to - this.blockSteps);
      const steps = this.load(from, to);
      const end = counts + (this.isWhole ? this.transitions.probabilities.length : steps * this.states ** 2);
      doubles.fill(0, counts, end);
      kernels.smoothVarying(this.row(alpha, from), steps, this.places + 4 * from, this.states, this.counts);
      if (this.isWhole) edgeCounts?.set(doubles.subarray(counts, end));
      else if (edgeCounts) this.addCounts(from, to, edgeCounts);
    }
  }

  /** Brings in the matrices of as many of these steps as there is room for, and returns how many that is. */
  private load(from: number, limit: number): number {
    if (this.isWhole) return limit - from;
    const { doubles, integers, kernels } = this.arena;
    const { codes, probabilities } = this.transitions;
    const to = Math.min(limit, from + this.blockSteps);
    const size = this.states ** 2;
    const places = this.places / 4;
    let place = 0;
    for (let t = from; t < to; ) {
      if (integers[places + t] < 0) {
        t++;
        continue;
      }
      // Where every step has a matrix of its own, they mostly lie in order.
      const [first, source, target] = [t, codes[t] * size, this.matrices / 8 + place * size];
      do integers[places + t++] = place++;
      while (t < to && codes[t] === codes[t - 1] + 1 && integers[places + t] >= 0);
      const length = (t - first) * size;
      if (length >= LEAST_BULK) doubles.set(probabilities.subarray(source, source + length), target);
      else for (let cell = 0; cell < length; cell++) doubles[target + cell] = probabilities[source + cell];
    }
    kernels.setMatrices(this.matrices, place * size, this.initial, this.scratch);
    return to - from;
  }

  private addCounts(from: number, to: number, edgeCounts: Float64Array): void {
    const { doubles, integers } = this.arena;
    const { codes } = this.transitions;
    const size = this.states ** 2;
    for (let t = from, source = this.counts / 8; t < to; t++) {
      if (integers[this.places / 4 + t] < 0) continue;
      for (let edge = codes[t] * size, end = edge + size; edge < end; edge++) edgeCounts[edge] += doubles[source++];
    }
  }

  private row(alpha: Address, t: number): Address {
    return alpha + 8 * t * padded(this.states);
  }
}
