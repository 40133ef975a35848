/** The families that a model file may be given, and which of them suits a column's values. */
import { extent } from "d3-array";
import { sum } from "../../src/numerics/arrays.js";
import { wordsOf } from "../data/order/names.js";

/** The three broad kinds of value, each under the name of its simplest family. */
export type BasicFamily = "normal" | "poisson" | "categorical";

const BASIC_OF = {
  normal: "normal",
  poisson: "poisson",
  categorical: "categorical",
  gamma: "normal",
  logNormal: "normal",
  exponential: "normal",
  weibull: "normal",
  beta: "normal",
  negativeBinomial: "poisson",
  bernoulli: "categorical",
  vonMises: "normal",
  wrappedCauchy: "normal",
  "zeroInflated(poisson)": "poisson",
  "zeroInflated(negativeBinomial)": "poisson",
  "zeroInflated(gamma)": "normal",
  "zeroInflated(logNormal)": "normal",
  "zeroInflated(exponential)": "normal",
  "zeroInflated(weibull)": "normal",
  "zeroInflated(beta)": "normal",
} as const satisfies Record<string, BasicFamily>;

/** A family as `--family` spells it. */
export type FamilyName = keyof typeof BASIC_OF;
/** "zeroInflated" alone leaves the inner family to be told from the values. */
export type WantedFamily = FamilyName | "zeroInflated";
export const FAMILIES: readonly string[] = [...Object.keys(BASIC_OF), "zeroInflated"];

/** A family, and what the column holds that calls for it. */
export interface Suited {
  readonly family: FamilyName;
  /** Completes "The column holds ...". Absent if the user chose. */
  readonly holds?: string;
}

const ANGLE_WORD = /^(angles?|turn(ing)?|turnangle|heading|bearing|direction|dir|azimuth)$/;
/** Whole numbers that all lie above this are more likely rounded measurements than counts. */
const LEAST_OF_COUNTS = 10;
/** Fewer values say too little of their distribution's shape. */
const LEAST_FOR_SHAPE = 30;
/** Allows for π rounded up to 3.15 or 3.2. */
const MOST_RADIANS = 6.4;

/** Whether a family is for measurements, counts or labels. */
export function basicOf(family: FamilyName): BasicFamily {
  return BASIC_OF[family];
}

/** Whether a family is for angles. */
export function isCircular(family: WantedFamily | undefined): boolean {
  return family === "vonMises" || family === "wrappedCauchy";
}

/** `numbers` are those that are present. Amounts, such as percentages and money, are never counts. */
export function familyOf(name: string, numbers: readonly number[], areAmounts: boolean): Suited {
  if (!areAmounts) {
    if (numbers.every((value) => value === 0 || value === 1)) return { family: "categorical", holds: "only 0 and 1" };
    if (areCodes(numbers)) return { family: "categorical", holds: "a few codes from 1" };
    if (areAngles(name, numbers)) return { family: "vonMises", holds: "angles" };
    if (areWhole(numbers) && numbers.some((value) => value <= LEAST_OF_COUNTS))
      return hasExcessZeros(numbers)
        ? { family: "zeroInflated(poisson)", holds: "counts with far more zeros than a Poisson gives" }
        : { family: "poisson", holds: "counts" };
  }
  const positive = numbers.filter((value) => value > 0);
  if (numbers.length >= LEAST_FOR_SHAPE && numbers.every((value) => value >= 0)) {
    // A normal state would collapse on to a heap of zeros.
    if (positive.length <= 0.9 * numbers.length) return positiveFamily(numbers, "positive values");
    if (isSkewed(positive)) return positiveFamily(numbers, "skewed positive values");
  }
  return { family: "normal", holds: "measurements" };
}

/** A gamma has no mass at 0, so even one zero needs a part of its own. */
export function positiveFamily(numbers: readonly number[], holds: string): Suited {
  return numbers.includes(0)
    ? { family: "zeroInflated(gamma)", holds: `${holds} and zeros` }
    : { family: "gamma", holds };
}

/** The family that the user asked for, in full. */
export function resolved(wanted: WantedFamily, numbers: readonly number[] = []): FamilyName {
  if (wanted !== "zeroInflated") return wanted;
  return areWhole(numbers) ? "zeroInflated(poisson)" : "zeroInflated(gamma)";
}

/** Named as angles, and spread over more than half a turn. A narrower arc, such as a knee's, is as well a line. */
export function areAngles(name: string, numbers: readonly number[]): boolean {
  if (!wordsOf(name).some((word) => ANGLE_WORD.test(word))) return false;
  const [least = 0, most = 0] = extent(numbers);
  const inDegrees = areDegrees(name, numbers);
  // Whole numbers up to 6 are codes of directions.
  if (!inDegrees && numbers.every(Number.isInteger)) return false;
  const turn = inDegrees ? 360 : MOST_RADIANS;
  return least >= -turn / 2 && most <= turn && most - least > turn / 2 && most - least <= turn;
}

/** Whether angles are in degrees, by their name or by being too large for radians. */
export function areDegrees(name: string, numbers: readonly number[]): boolean {
  const isNamed = name.includes("°") || wordsOf(name).some((word) => /^deg(rees?)?$/.test(word));
  return isNamed || numbers.some((value) => Math.abs(value) > MOST_RADIANS);
}

function areWhole(numbers: readonly number[]): boolean {
  return numbers.every((value) => Number.isInteger(value) && value >= 0);
}

/** Just 1 to K, in so many rows that counts would have shown a 0 or something larger. */
function areCodes(numbers: readonly number[]): boolean {
  const { size } = new Set(numbers);
  const isCode = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= size;
  return size > 1 && size <= 7 && numbers.length >= 20 * size && numbers.every(isCode);
}

/** A long right tail, from values so near 0 and so spread out that a normal would put mass below it. */
function isSkewed(positive: readonly number[]): boolean {
  const mean = sum(positive) / positive.length;
  const moment = (power: number): number => sum(positive.map((value) => (value / mean - 1) ** power)) / positive.length;
  const spread = Math.sqrt(moment(2));
  return spread > 0.4 && moment(3) / spread ** 3 > 0.8 && positive.some((value) => value < mean / 2);
}

/**
 * A state with a low rate gives many zeros too, but ones and twos with them. For a Poisson, the number of zeros is
 * about ones² / (2 × twos), so only zeros far beyond that, and beyond what the mean implies, need a part of their own.
 */
function hasExcessZeros(counts: readonly number[]): boolean {
  const { length } = counts;
  const [zeros, ones, twos] = [0, 1, 2].map((value) => counts.filter((count) => count === value).length);
  const expected = Math.max(1.5 * length * Math.exp(-sum(counts) / length), (3 * ones ** 2) / (2 * (twos + 1)));
  return length >= LEAST_FOR_SHAPE && zeros >= 0.15 * length && zeros > expected;
}
