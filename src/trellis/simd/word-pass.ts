/** The likelihood and exact draws of the path, a word of observations at a time. See assembly/words.ts. */
import { sum } from "../../numerics/arrays.js";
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

/** A filter of more doubles than this is not kept. It is made again a piece at a time as the path is drawn. */
const MOST_KEPT = 2 ** 23;
const WORDS_PER_PIECE = 2 ** 14;

/** Part of a sequence, from the step before its first word to the last step of its last. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Its place in the text, and how many words it has. */
  readonly word: number;
  readonly words: number;
  /** Of the filter at `start`, which is always kept, and of its rows from there on. */
  readonly head: Address;
  readonly rows: Address;
}

/** It has no probabilities within a word, so `plain` is asked for those. Undefined if scaling could lose a state. */
export function wordPass(
  trellis: TabulatedTrellis,
  words: Words,
  plain: () => ForwardPass,
  limits = { mostKept: MOST_KEPT, wordsPerPiece: WORDS_PER_PIECE },
): ForwardPass | undefined {
  const arena = isSafelyDense(trellis.transitions) ? loadArena() : null;
  const pass = arena && new WordPass(arena, trellis, words, plain, limits);
  return pass && Number.isFinite(pass.logLikelihood) ? pass : undefined;
}

class WordPass implements ForwardPass {
  readonly logLikelihood: number;
  private readonly width: number;
  private readonly isKept: boolean;
  private generation = 0;
  private pieces: Piece[] = [];
  private text: Address = 0;
  private into: Address = 0;
  private path: Address = 0;
  /** A row of weights for the last state of a piece. */
  private ending: Address = 0;

  constructor(
    private readonly arena: Arena,
    private readonly trellis: TabulatedTrellis,
    private readonly words: Words,
    private readonly plain: () => ForwardPass,
    private readonly limits: { readonly mostKept: number; readonly wordsPerPiece: number },
  ) {
    this.width = padded(trellis.emissions.states);
    this.isKept = words.text.length * this.width <= limits.mostKept;
    this.logLikelihood = this.filter();
  }

  filtered(out: Float64Array): void {
    this.plain().filtered(out);
  }

  smoothed(out: Float64Array, edgeCounts?: Float64Array): void {
    this.plain().smoothed(out, edgeCounts);
  }

  samplePath(random: Random, out: Path): void {
    const { arena, width } = this;
    if (this.generation !== arena.generation) this.filter();
    arena.seed(random);
    const path = new Uint16Array(arena.doubles.buffer, this.path, out.length);
    const ending = arena.doubles.subarray(this.ending / 8, this.ending / 8 + width);
    for (const piece of this.pieces.toReversed()) {
      const { start, end, isLast, word, rows } = piece;
      if (!this.isKept) this.filterPiece(piece);
      // The piece after this one has drawn the state that they share.
      ending.fill(Number(isLast));
      if (!isLast) ending[path[end - 1]] = 1;
      arena.kernels.sampleWords(
        rows,
        this.text + 4 * word,
        end - start,
        this.words.length,
        this.into,
        this.ending,
        this.path + 2 * start,
      );
    }
    out.set(path);
  }

  private filter(): number {
    const { arena, trellis, width } = this;
    const { kernels } = arena;
    const { states, codes } = trellis.emissions;
    const { prefix, lastCode, uses, text } = this.words;
    this.generation = arena.reset();
    const { matrix, transposed } = layOutMatrix(arena, trellis.transitions.logMatrix);
    const { table, divisors } = tabulateFactors(arena, trellis.emissions);
    const [prefixes, lastCodes, words] = [prefix, lastCode, text].map((values) => arena.copyIntegers(values));
    const size = prefix.length * states * width;
    const [matrices, transposes, logScales] = [size, size, prefix.length].map((count) => arena.allocate(count));
    [this.text, this.into, this.ending] = [words, transposed, arena.allocate(width)];
    this.path = arena.allocate(codes.length / 4);
    this.pieces = this.layOutPieces();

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
    this.pieces.forEach((piece, index) => {
      const { start, isFirst, head } = piece;
      const before = this.pieces[index - 1];
      const from = isFirst ? table / 8 + codes[start] * width : before.rows / 8 + before.words * width;
      const row = doubles.subarray(head / 8, head / 8 + width);
      for (let k = 0; k < width; k++) row[k] = doubles[from + k] * (isFirst ? (initial[k] ?? 0) : 1);
      const total = sum(row);
      for (let k = 0; k < width; k++) row[k] /= total;
      if (isFirst) logScale += Math.log(total) + doubles[divisors / 8 + codes[start]];
      if (!(total > LEAST_FIRST_TOTAL && this.filterPiece(piece))) logScale = Number.NaN;
    });
    return logScale + kernels.logLikelihood();
  }

  private filterPiece({ head, rows, word, words }: Piece): boolean {
    this.arena.doubles.copyWithin(rows / 8, head / 8, head / 8 + this.width);
    return this.arena.kernels.filterWords(rows, this.text + 4 * word, words) !== 0;
  }

  private layOutPieces(): Piece[] {
    const { arena, width } = this;
    const [{ length }, { wordsPerPiece }] = [this.words, this.limits];
    const shared = this.isKept ? undefined : arena.allocate((wordsPerPiece + 1) * width);
    const pieces: Piece[] = [];
    let word = 0;
    forEachSequence(this.trellis.ends, (first, last) => {
      for (let start = first, isLast = false; !isLast; start += wordsPerPiece * length) {
        const end = Math.min(last, start + wordsPerPiece * length + 1);
        const words = Math.ceil((end - start - 1) / length);
        isLast = end === last;
        const [head, rows] = [arena.allocate(width), shared ?? arena.allocate((words + 1) * width)];
        pieces.push({ start, end, isFirst: start === first, isLast, word, words, head, rows });
        word += words;
      }
    });
    return pieces;
  }
}
