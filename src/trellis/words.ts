/** Cuts tabulated observations into words for the four-Russians pass, and says when that pays. */
import { forEachSequence } from "./trellis.js";

/** The first step of each sequence stands alone, and the rest follow in words. Only words that occur are listed. */
export interface Words {
  /** Of every word but the last of a sequence. */
  readonly length: number;
  /** For each word and each of its prefixes: the word without its last code, and that code. Word 0 is empty. */
  readonly prefix: Int32Array;
  readonly lastCode: Int32Array;
  /** How often each is a whole word of the data. */
  readonly uses: Float64Array;
  /** The data as words, sequence after sequence. */
  readonly text: Int32Array;
}

/** Undefined if there are more than `limit` words and prefixes. */
export function cutIntoWords(codes: Int32Array, ends: Int32Array, length: number, limit = Infinity): Words | undefined {
  const [prefix, lastCode, uses] = [[0], [0], [0]];
  const longer: Map<number, number>[] = [new Map()];
  const text = new Int32Array(Math.ceil(codes.length / length) + ends.length);
  let size = 0;
  forEachSequence(ends, (start, end) => {
    for (let from = start + 1; from < end && prefix.length <= limit; from += length) {
      let word = 0;
      for (let t = from; t < from + length && t < end; t++) {
        let next = longer[word].get(codes[t]);
        if (next === undefined) {
          next = prefix.push(word) - 1;
          lastCode.push(codes[t]);
          uses.push(0);
          longer.push(new Map());
          longer[word].set(codes[t], next);
        }
        word = next;
      }
      uses[word]++;
      text[size++] = word;
    }
  });
  if (prefix.length > limit) return undefined;
  return {
    length,
    prefix: Int32Array.from(prefix),
    lastCode: Int32Array.from(lastCode),
    uses: Float64Array.from(uses),
    text: text.subarray(0, size),
  };
}

/** With fewer steps or states than these, the plain pass measures as fast. */
const LEAST = { steps: 4000, states: 5 };
const LONGEST_WORD = 8;
/** Beyond this the matrices leave the processor's second-level cache, and every product waits for memory. */
const MOST_TABLE_BYTES = 2 ** 20;
/** Words must save this share of the products, since they make the draw of the path dearer. */
const LEAST_SAVING = 0.4;

const chosen = new WeakMap<Int32Array, { ends: Int32Array; states: number; words: Words | undefined }>();

/**
 * The words that need the fewest products of a row and a matrix: K for each word in the table, and one for each in
 * the data. Undefined if the plain pass, with one for each step, is as good. The choice is kept with the codes.
 */
export function cheapestWords(codes: Int32Array, ends: Int32Array, states: number): Words | undefined {
  if (codes.length < LEAST.steps || states < LEAST.states) return undefined;
  const known = chosen.get(codes);
  if (known?.ends === ends && known.states === states) return known.words;
  let [words, products]: [Words | undefined, number] = [undefined, Infinity];
  for (let length = 2; length <= LONGEST_WORD; length++) {
    const limit = Math.min(MOST_TABLE_BYTES / (8 * states * states), codes.length / states);
    const candidate = cutIntoWords(codes, ends, length, limit);
    const cost = candidate ? states * candidate.prefix.length + candidate.text.length : Infinity;
    if (cost >= products) break;
    [words, products] = [candidate, cost];
  }
  if (products > (1 - LEAST_SAVING) * codes.length) words = undefined;
  chosen.set(codes, { ends, states, words });
  return words;
}
