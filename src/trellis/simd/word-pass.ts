/** The likelihood and exact draws of the path, a word of observations at a time. See assembly/words.ts. */
import type { Random } from "../../random.js";
import type { TabulatedEmissions } from "../emissions.js";
import type { DenseTransitions, Path } from "../transitions.js";
import { type ForwardPass, forEachSequence, type Trellis } from "../trellis.js";
import type { Words } from "../words.js";
import { tabulateFactors } from "./factors.js";
import { type Address, type Arena, loadArena, padded } from "./module.js";
import { isSafelyDense, layOutMatrix } from "./operators.js";

export type TabulatedTrellis = Trellis<DenseTransitions> & { readonly emissions: TabulatedEmissions };

/** A start that excludes some states may leave less than this of the first step, and logarithms must then decide. */
const LEAST_FIRST_TOTAL = 1e-100;

/** It has no probabilities within a word, so `plain` is asked for those. Undefined if scaling could lose a state. */
export function wordPass(trellis: TabulatedTrellis, words: Words, plain: () => ForwardPass): ForwardPass | undefined {
  const arena = isSafelyDense(trellis.transitions) ? loadArena() : null;
  const pass = arena && new WordPass(arena, trellis, words, plain);
  return pass && Number.isFinite(pass.logLikelihood) ? pass : undefined;
}

class WordPass implements ForwardPass {
  readonly logLikelihood: number;
  private generation = 0;
  private alpha: Address = 0;
  private text: Address = 0;
  private into: Address = 0;
  private ones: Address = 0;
  private path: Address = 0;

  constructor(
    private readonly arena: Arena,
    private readonly trellis: TabulatedTrellis,
    private readonly words: Words,
    private readonly plain: () => ForwardPass,
  ) {
    this.logLikelihood = this.filter();
  }

  filtered(out: Float64Array): void {
    this.plain().filtered(out);
  }

  smoothed(out: Float64Array, edgeCounts?: Float64Array): void {
    this.plain().smoothed(out, edgeCounts);
  }

  samplePath(random: Random, out: Path): void {
    const { arena } = this;
    if (this.generation !== arena.generation) this.filter();
    arena.seed(random);
    this.forEachRun((alpha, text, _, start, end) =>
      arena.kernels.sampleWords(
        alpha,
        text,
        end - start,
        this.words.length,
        this.into,
        this.ones,
        this.path + 2 * start,
      ),
    );
    out.set(new Uint16Array(arena.doubles.buffer, this.path, this.trellis.emissions.codes.length));
  }

  private filter(): number {
    const { arena, trellis } = this;
    const { kernels } = arena;
    const { states, codes } = trellis.emissions;
    const { prefix, lastCode, uses, text } = this.words;
    const width = padded(states);
    this.generation = arena.reset();
    const { matrix, transposed } = layOutMatrix(arena, trellis.transitions.logMatrix);
    const { table, divisors } = tabulateFactors(arena, trellis.emissions);
    const [prefixes, lastCodes, words] = [prefix, lastCode, text].map((values) => arena.copyIntegers(values));
    const size = prefix.length * states * width;
    const [matrices, transposes, logScales] = [size, size, prefix.length].map((count) => arena.allocate(count));
    [this.text, this.into, this.ones] = [words, transposed, arena.store(width, () => 1)];
    this.path = arena.allocate(codes.length / 4);
    this.alpha = arena.allocate((text.length + trellis.ends.length) * width);

    kernels.tabulateWords(
      prefix.length,
      states,
      prefixes,
      lastCodes,
      matrix,
      table,
      divisors,
      matrices,
      transposes,
      logScales,
    );
    const { doubles } = arena;
    let logScale = uses.reduce((total, count, word) => total + count * doubles[logScales / 8 + word], 0);
    const initial = trellis.transitions.logInitial.map(Math.exp);
    kernels.resetLikelihood();
    this.forEachRun((alpha, own, count, start) => {
      const factors = table / 8 + codes[start] * width;
      const total = initial.reduce((sum, chance, k) => sum + chance * doubles[factors + k], 0);
      for (let k = 0; k < width; k++) doubles[alpha / 8 + k] = ((initial[k] ?? 0) * doubles[factors + k]) / total;
      const isSound = total > LEAST_FIRST_TOTAL && kernels.filterWords(alpha, own, count) !== 0;
      logScale += isSound ? Math.log(total) + doubles[divisors / 8 + codes[start]] : Number.NaN;
    });
    return logScale + kernels.logLikelihood();
  }

  /** Visits each sequence with its rows of the filter, its words and their number. */
  private forEachRun(visit: (alpha: Address, text: Address, count: number, start: number, end: number) => void): void {
    let [alpha, text] = [this.alpha, this.text];
    forEachSequence(this.trellis.ends, (start, end) => {
      const count = Math.ceil((end - start - 1) / this.words.length);
      visit(alpha, text, count, start, end);
      alpha += 8 * (count + 1) * padded(this.trellis.emissions.states);
      text += 4 * count;
    });
  }
}
