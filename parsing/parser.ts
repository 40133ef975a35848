/** A parser with a stack of bounded depth, whose time is linear in the length of a sentence (Miller and Schuler). */
import { checkInteger, checkKeys, InputError, isList, show } from "../src/errors.js";
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { createRandom, freshSeed } from "../src/random.js";
import { bestArcs, type Lattice, logForward, sampleArcs } from "../src/trellis/lattice.js";
import { treeFromMoves } from "./moves.js";
import { stackDepth } from "./right-corner.js";
import { type StackArc, type StackTables, stackLattice } from "./stack-lattice.js";
import { estimateTables } from "./tables.js";
import { binarise, type ParseTree, unbinarise } from "./trees.js";

export interface ParserOptions {
  /** The most incomplete constituents at one time. 4 by default. */
  readonly depth?: number;
}

export interface Parser {
  /** The share of the training trees that fit in the stack. The others are not used. */
  readonly coverage: number;
  /** The most probable tree within a beam of 200 stacks, or of `beam`; null if there is none. */
  parse(
    words: readonly string[],
    options?: { readonly beam?: number },
  ): { tree: ParseTree; logProbability: number } | null;
  /** log p(words), summed over all trees, or a lower bound of it if `beam` is given. */
  logLikelihood(words: readonly string[], options?: { readonly beam?: number }): number;
  /** Draws from p(tree | words), which are exact unless `beam` is given. */
  sample(
    words: readonly string[],
    options?: { readonly draws?: number; readonly beam?: number; readonly seed?: number },
  ): ParseTree[];
}

const [DEFAULT_DEPTH, DEFAULT_BEAM] = [4, 200];
/** A beam that loses every parse is widened this much, once. */
const WIDENING = 10;

export function trainParser(trees: readonly ParseTree[], options: ParserOptions = {}): Parser {
  checkKeys("trainParser", options, ["depth"]);
  if (!Array.isArray(trees) || trees.length === 0 || trees.some((tree) => typeof tree?.label !== "string"))
    throw new InputError(`trainParser takes one or more trees, as parseTrees gives, but got ${show(trees)}.`);
  const depth = checkInteger("depth", options.depth ?? DEFAULT_DEPTH, 1);
  const fitting = trees.map(binarise).filter((tree) => stackDepth(tree) <= depth);
  if (fitting.length === 0)
    throw new InputError(`None of the ${trees.length} trees fits in a stack of depth ${depth}.`);
  return { coverage: fitting.length / trees.length, ...parserOf(estimateTables(fitting), depth) };
}

export function parserOf(tables: StackTables, depth: number): Omit<Parser, "coverage"> {
  function latticeFor(words: readonly string[], beam = Infinity): Lattice<StackArc> | undefined {
    if (!isList(words) || words.length === 0 || words.some((word) => typeof word !== "string"))
      throw new InputError(`A parser takes an array of one or more words, but got ${show(words)}.`);
    if (beam === Infinity) return stackLattice(tables, words, depth, beam);
    checkInteger("beam", beam, 1);
    return stackLattice(tables, words, depth, beam) ?? stackLattice(tables, words, depth, WIDENING * beam);
  }
  const treeOf = (arcs: readonly StackArc[], words: readonly string[]): ParseTree =>
    unbinarise(
      treeFromMoves(
        arcs.map(({ move }) => move),
        words,
      ),
    );

  return {
    parse(words, options = {}) {
      checkKeys("parse", options, ["beam"]);
      const lattice = latticeFor(words, options.beam ?? DEFAULT_BEAM);
      if (!lattice) return null;
      const arcs = bestArcs(lattice);
      return { tree: treeOf(arcs, words), logProbability: sum(arcs.map(({ logWeight }) => logWeight)) };
    },
    logLikelihood(words, options = {}) {
      checkKeys("logLikelihood", options, ["beam"]);
      const lattice = latticeFor(words, options.beam);
      return lattice ? logForward(lattice)[lattice.vertices - 1] : -Infinity;
    },
    sample(words, options = {}) {
      checkKeys("sample", options, ["draws", "beam", "seed"]);
      const lattice = latticeFor(words, options.beam);
      if (!lattice) throw new InputError(`No tree of depth ${depth} or less was found for ${show(words)}.`);
      const [logAlpha, random] = [logForward(lattice), createRandom(options.seed ?? freshSeed())];
      return arrayOf(checkInteger("draws", options.draws ?? 1, 1), () =>
        treeOf(sampleArcs(lattice, logAlpha, random), words),
      );
    },
  };
}
