/** The tree of leapfrog steps that NUTS builds, in buffers that serve one iteration after another. */
import { logAddExp } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { DIVERGENCE, type Dynamics, leapfrog, Particle } from "./dynamics.js";

/** A dense metric leaks an angle's motion into other coordinates, so a span that takes it this far round is ended. */
const MOST_HALF_TURNS = 16;

/** What is kept of a run of consecutive points. */
class Span {
  /** The momenta at its two ends, in the order in which they were reached, and the sum of all its momenta. */
  first: Float64Array;
  last: Float64Array;
  readonly total: Float64Array;
  /** The point drawn from it. */
  position: Float64Array;
  energy = 0;
  logWeight = 0;

  constructor(size: number) {
    this.first = new Float64Array(size);
    this.last = new Float64Array(size);
    this.total = new Float64Array(size);
    this.position = new Float64Array(size);
  }

  startAt({ position, momentum }: Particle, energy: number, logWeight: number): void {
    for (let index = 0; index < position.length; index++) {
      this.first[index] = this.last[index] = this.total[index] = momentum[index];
      this.position[index] = position[index];
    }
    this.energy = energy;
    this.logWeight = logWeight;
  }

  reverse(): void {
    const { first } = this;
    this.first = this.last;
    this.last = first;
  }

  takeDraw(other: Span): void {
    const { position } = this;
    this.position = other.position;
    other.position = position;
    this.energy = other.energy;
  }

  /**
   * Takes in the span that follows it, and says whether the whole is free of a U-turn. As in Stan, each half is also
   * tested with one point of the other, or a turn that fell between them could be missed. An angle may go round
   * and never turn back, so it has no say once the whole lasts long enough for half a turn.
   */
  append(next: Span, depth: number, { stepSize, halfTurns }: Dynamics): boolean {
    const { first, last, total } = this;
    const duration = ((1 << depth) - 1) * stepSize;
    let hasCircled = false;
    let wholeStart = 0;
    let wholeEnd = 0;
    let earlyStart = 0;
    let earlyEnd = 0;
    let lateStart = 0;
    let lateEnd = 0;
    for (let index = 0; index < total.length; index++) {
      const early = total[index] + next.first[index];
      const late = last[index] + next.total[index];
      total[index] += next.total[index];
      last[index] = next.last[index];
      if (halfTurns !== undefined && duration > halfTurns[index]) {
        hasCircled ||= Math.abs(total[index]) * stepSize > MOST_HALF_TURNS * halfTurns[index];
        continue;
      }
      wholeStart += total[index] * first[index];
      wholeEnd += total[index] * next.last[index];
      earlyStart += early * first[index];
      earlyEnd += early * next.first[index];
      lateStart += late * last[index];
      lateEnd += late * next.last[index];
    }
    if (hasCircled) return false;
    return wholeStart > 0 && wholeEnd > 0 && earlyStart > 0 && earlyEnd > 0 && lateStart > 0 && lateEnd > 0;
  }
}

export class Trajectory {
  // What the last call of `explore` found.
  ending: "turned" | "diverged" | "saturated" = "turned";
  depth = 0;
  steps = 0;
  /** The sum over the steps of their Metropolis acceptance probabilities. */
  acceptance = 0;
  energy = 0;

  private startEnergy = 0;
  private readonly whole: Span;
  /** A spare span for each depth. */
  private readonly spares: Span[] = [];
  private readonly past: Particle;
  private readonly future: Particle;

  constructor(readonly size: number) {
    this.whole = new Span(size);
    this.past = new Particle(size);
    this.future = new Particle(size);
  }

  /** Builds a trajectory through the particle, and moves its position to the point drawn. */
  explore(particle: Particle, dynamics: Dynamics, random: Random, maxDepth: number): void {
    const { whole, past, future } = this;
    past.copy(particle);
    future.copy(particle);
    this.startEnergy = particle.energy();
    whole.startAt(particle, this.startEnergy, 0);
    this.depth = this.steps = this.acceptance = 0;
    this.ending = "turned";
    for (let tip = future; ; ) {
      const nextTip = random.uniform() < 0.5 ? past : future;
      if (nextTip !== tip) whole.reverse();
      tip = nextTip;
      this.spares[this.depth] ??= new Span(this.size);
      const added = this.spares[this.depth];
      const length = tip === future ? dynamics.stepSize : -dynamics.stepSize;
      if (!this.build(this.depth, added, tip, length, dynamics, random)) break;
      this.depth++;
      // Favouring the new half moves the chain further, and leaves the target as it is.
      const gain = added.logWeight - whole.logWeight;
      if (gain >= 0 || random.uniform() < Math.exp(gain)) whole.takeDraw(added);
      whole.logWeight = logAddExp(whole.logWeight, added.logWeight);
      if (!whole.append(added, this.depth, dynamics)) break;
      if (this.depth < maxDepth) continue;
      this.ending = "saturated";
      break;
    }
    for (let index = 0; index < this.size; index++) particle.position[index] = whole.position[index];
    this.energy = whole.energy;
  }

  /** Takes 2^depth steps from `tip` into `out`. False if they diverge or turn, so that none of them may be drawn. */
  private build(depth: number, out: Span, tip: Particle, length: number, dynamics: Dynamics, random: Random): boolean {
    if (depth === 0) {
      leapfrog(tip, dynamics, length);
      this.steps++;
      const energy = tip.energy();
      const logWeight = this.startEnergy - energy;
      if (!(logWeight >= -DIVERGENCE)) {
        this.ending = "diverged";
        return false;
      }
      this.acceptance += logWeight < 0 ? Math.exp(logWeight) : 1;
      out.startAt(tip, energy, logWeight);
      return true;
    }
    const next = this.spares[depth - 1];
    if (!this.build(depth - 1, out, tip, length, dynamics, random)) return false;
    if (!this.build(depth - 1, next, tip, length, dynamics, random)) return false;
    out.logWeight = logAddExp(out.logWeight, next.logWeight);
    if (random.uniform() < Math.exp(next.logWeight - out.logWeight)) out.takeDraw(next);
    return out.append(next, depth, dynamics);
  }
}
