/** The forward pass in scaled probabilities, on the WebAssembly kernels. */
import type { Random } from "../../random.js";
import { nodeCount, type Path, type StepTransitions } from "../transitions.js";
import { type ForwardPass, lengthOf, type Trellis } from "../trellis.js";
import { factorSource } from "./factors.js";
import { type Address, type Arena, loadArena, padded } from "./module.js";
import type { Operator } from "./operator.js";
import { layOut } from "./operators.js";

/** A block's emission factors should still be in the first-level cache when the filter reads them. */
const DOUBLES_PER_BLOCK = 2048;

/** Undefined if scaling could have lost a state, or the data are impossible: logarithms must then decide. */
export function simdForwardPass(trellis: Trellis<StepTransitions>): ForwardPass | undefined {
  const arena = loadArena();
  const pass = arena && new SimdForwardPass(arena, trellis);
  return pass && Number.isFinite(pass.logLikelihood) ? pass : undefined;
}

/** Its table lives in the thread's one arena. If that has been used since, the pass filters again before it answers. */
class SimdForwardPass implements ForwardPass {
  readonly logLikelihood: number;
  private readonly steps: number;
  private readonly nodes: number;
  private generation = 0;
  private alpha: Address = 0;
  private path: Address = 0;
  private operator!: Operator;

  constructor(
    private readonly arena: Arena,
    private readonly trellis: Trellis<StepTransitions>,
  ) {
    this.steps = lengthOf(trellis);
    this.nodes = nodeCount(trellis.transitions);
    this.logLikelihood = this.filter();
  }

  filtered(out: Float64Array): void {
    this.refilterIfStale();
    this.copyOut(out);
  }

  smoothed(out: Float64Array, edgeCounts?: Float64Array): void {
    this.refilterIfStale();
    this.operator.smooth(this.alpha, edgeCounts);
    this.copyOut(out);
  }

  samplePath(random: Random, out: Path): void {
    this.refilterIfStale();
    this.arena.seed(random);
    this.operator.sample(this.alpha, this.path);
    out.set(new Uint16Array(this.arena.doubles.buffer, this.path, this.steps));
  }

  /** Returns the log-likelihood, or NaN if it cannot be trusted. */
  private filter(): number {
    const { arena, steps } = this;
    const { transitions, emissions } = this.trellis;
    const width = padded(emissions.states);
    const blockSteps = padded(Math.ceil(DOUBLES_PER_BLOCK / width));
    this.generation = arena.reset();
    const operator = layOut(arena, this.trellis);
    const bias = transitions.kind === "independent" ? transitions.logWeight : undefined;
    const writeFactors = factorSource(arena, emissions, blockSteps, bias);
    const block = arena.allocate(operator.inPlace ? 0 : blockSteps * width);
    [this.operator, this.path] = [operator, arena.allocate(steps / 4)];
    this.alpha = arena.allocate((steps + 1) * padded(this.nodes));

    arena.kernels.resetLikelihood();
    let { logScale } = operator;
    for (let from = 0; from < steps; from += blockSteps) {
      const to = Math.min(from + blockSteps, steps);
      const factors = operator.inPlace ? this.row(from) : block;
      logScale += writeFactors(from, to, factors);
      if (!Number.isFinite(logScale) || !operator.filter(this.alpha, from, to, factors)) return Number.NaN;
    }
    return logScale + arena.kernels.logLikelihood();
  }

  private refilterIfStale(): void {
    if (this.generation !== this.arena.generation) this.filter();
  }

  /** Packing the rows overwrites the filter. */
  private copyOut(out: Float64Array): void {
    this.arena.kernels.packProbabilities(this.alpha, this.steps, this.nodes);
    out.set(this.arena.doubles.subarray(this.alpha / 8, this.alpha / 8 + this.steps * this.nodes));
    this.generation = 0;
  }

  private row(t: number): Address {
    return this.alpha + 8 * t * padded(this.nodes);
  }
}
