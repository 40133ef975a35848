/** How strongly two columns go together, whatever their kinds. A model that has too few states leaves some of it unexplained. */
import type { Observation } from "../../models/families/family.js";
import type { Series } from "../../models/hidden/series.js";
import { isList } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { isWhole } from "./blank.js";

/** A column as `size` variables, of which each row sets `width`: a symbol sets only its own indicator. */
interface Scores {
  readonly size: number;
  readonly width: number;
  /** At row × width + i: the variable, or -1 where the row is missing, and its value. */
  readonly variables: Int32Array;
  readonly values: Float64Array;
}

/** Later symbols, and later coordinates, are lumped together or left out. */
const MOST_VARIABLES = 20;
/** Past this many pairs, only columns that stand near each other in y are paired. */
const MOST_PAIRS = 200;

/** The name of the measure that sums up the others. */
export const ALL_PAIRS = "association of all pairs";

/** Gives named measures for the columns of a data set. With several pairs, the last is their root mean square. */
export function associations(all: readonly Series[]): (y: readonly (readonly Observation[])[]) => [string, number][] {
  const present = range(all.length).filter((c) => Array.prototype.some.call(all[c].y, isWhole));
  const pairs: [number, number][] = [];
  for (let gap = 1; gap < present.length && pairs.length < MOST_PAIRS; gap++)
    for (let at = gap; at < present.length; at++) pairs.push([present[at - gap], present[at]]);
  pairs.sort(([a, b], [c, d]) => a - c || b - d);
  return (y) => {
    const scores = new Map(pairs.length > 0 ? present.map((c) => [c, scoresOf(all[c], y[c])]) : []);
    const entries = pairs.map(([a, b]): [string, number] => {
      const [first, second] = [scores.get(a), scores.get(b)] as Scores[];
      const kind = first.size + second.size === 2 ? "correlation" : "association";
      return [`${all[a].name} and ${all[b].name}: ${kind}`, association(first, second)];
    });
    const meanSquare = entries.reduce((total, [, value]) => total + value ** 2, 0) / entries.length;
    return entries.length > 1 ? [...entries, [ALL_PAIRS, Math.sqrt(meanSquare)]] : entries;
  };
}

function scoresOf({ components: { alphabet, isCircular }, y: real }: Series, y: readonly Observation[]): Scores {
  const example: Observation = Array.prototype.find.call(real, isWhole);
  const width = isCircular ? 2 : isList(example) ? Math.min(example.length, MOST_VARIABLES) : 1;
  const size = alphabet ? Math.max(1, Math.min(alphabet.length, MOST_VARIABLES) - 1) : width;
  const [variables, values] = [new Int32Array(y.length * width).fill(-1), new Float64Array(y.length * width)];
  const places = new Map(alphabet?.map((letter, place) => [String(letter), Math.min(place, size)]));
  // Numbers are measured from one of them, so that their squares keep their digits.
  const entry = (value: Observation, i: number): number => Number(isList(value) ? value[i] : value);
  y.forEach((value, row) => {
    if (!isWhole(value)) return;
    if (alphabet) {
      // The first symbol is the baseline.
      const place = places.get(String(value)) ?? 0;
      variables[row] = Math.max(0, place - 1);
      values[row] = Math.sign(place);
    } else
      for (let i = 0; i < width; i++) {
        variables[row * width + i] = i;
        values[row * width + i] = isCircular
          ? (i === 0 ? Math.cos : Math.sin)(Number(value))
          : entry(value, i) - entry(example, i);
      }
  });
  return { size, width, variables, values };
}

/**
 * The root mean square of the canonical correlations, over the rows that have both. That is Cramér's V for two symbols,
 * and the correlation ratio for a symbol and a number. Two single variables keep their sign, as Pearson's correlation.
 */
function association(a: Scores, b: Scores): number {
  const size = a.size + b.size;
  const scatter = scatterOf(a, b);
  const factors = [whiten(scatter, range(a.size)), whiten(scatter, range(size).slice(a.size))];
  const correlations = factors[0].flatMap((i) => factors[1].map((j) => scatter[i][j]));
  if (correlations.length === 0) return 0;
  if (size === 2) return correlations[0];
  return Math.hypot(...correlations) / Math.sqrt(Math.min(factors[0].length, factors[1].length));
}

/** The centred sums of products of the variables of `a` and then `b`. */
function scatterOf(a: Scores, b: Scores): number[][] {
  const [size, width] = [a.size + b.size, a.width + b.width];
  const [sums, products] = [new Float64Array(size), new Float64Array(size * size)];
  const [variables, values] = [new Int32Array(width), new Float64Array(width)];
  let count = 0;
  for (let row = 0; row * a.width < a.values.length; row++) {
    if (a.variables[row * a.width] < 0 || b.variables[row * b.width] < 0) continue;
    count++;
    for (let i = 0; i < width; i++) {
      const own = i < a.width ? a : b;
      const at = row * own.width + (i < a.width ? i : i - a.width);
      variables[i] = own.variables[at] + (i < a.width ? 0 : a.size);
      values[i] = own.values[at];
      sums[variables[i]] += values[i];
      for (let j = 0; j <= i; j++) products[variables[i] * size + variables[j]] += values[i] * values[j];
    }
  }
  return arrayOf(size, (i) =>
    arrayOf(size, (j) => {
      const product = products[Math.max(i, j) * size + Math.min(i, j)];
      const centred = product - (sums[i] * sums[j]) / (count || 1);
      return Math.abs(centred) <= 1e-12 * Math.abs(product) ? 0 : centred;
    }),
  );
}

/** Makes these variables orthonormal, in place, and returns those of them that the earlier ones did not determine. */
function whiten(scatter: number[][], variables: readonly number[]): number[] {
  const original = variables.map((i) => scatter[i][i]);
  /** Variable i becomes `keep` times itself, less `take` times variable j. */
  const combine = (i: number, keep: number, j: number, take: number): void => {
    for (const other of scatter.keys()) scatter[i][other] = keep * scatter[i][other] - take * scatter[j][other];
    for (const row of scatter) row[i] = keep * row[i] - take * row[j];
  };
  return variables.filter((i, at) => {
    if (scatter[i][i] <= 1e-9 * original[at]) return false;
    combine(i, 1 / Math.sqrt(scatter[i][i]), i, 0);
    for (const later of variables.slice(at + 1)) combine(later, 1, i, scatter[later][i]);
    return true;
  });
}
