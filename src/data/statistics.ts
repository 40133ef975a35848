/** Recognises the rows of totals and means that people put under a table, by their labels and by their values. */
import { deviation, median } from "d3-array";
import { sum } from "../numerics/arrays.js";

/** A number as its cell shows it. */
export interface Shown {
  readonly value: number;
  /** The worth of its last digit: 0.01 for 2.50. */
  readonly unit: number;
}

/** The numbers of one column above the foot. */
export interface Body {
  readonly values: readonly number[];
  /** The worth of the finest digit among them. */
  readonly unit: number;
}

const sd = (values: readonly number[]): number => deviation(values) ?? NaN;

/** What a summary row may hold. */
export const STATISTICS = {
  sum,
  mean: (values) => sum(values) / values.length,
  sd,
  populationSd: (values) => sd(values) * Math.sqrt(1 - 1 / values.length),
  variance: (values) => sd(values) ** 2,
  standardError: (values) => sd(values) / Math.sqrt(values.length),
  median: (values) => median(values) ?? NaN,
  min: (values) => values.reduce((least, value) => Math.min(least, value), Infinity),
  max: (values) => values.reduce((most, value) => Math.max(most, value), -Infinity),
  count: (values) => values.length,
} satisfies Record<string, (values: readonly number[]) => number>;

/** The name of one of `STATISTICS`. */
export type Statistic = keyof typeof STATISTICS;

const LABELS: readonly (readonly [string, readonly Statistic[]])[] = [
  ["(sub)?totals?|sums?|summe|gesamt|totaal|totale|suma|somme|σ|合計|合计", ["sum", "count"]],
  ["means?|averages?|avg|ave|mittelwert|moyenne|promedio|gemiddelde|平均", ["mean"]],
  ["s ?e ?m?|st(an)?d(ard)? ?err(or)?", ["standardError"]],
  ["s ?d|std|st(an)?d?(ard)? ?dev(iation)?( ?[sp])?", ["sd", "populationSd"]],
  ["var(iance)?", ["variance"]],
  ["median", ["median"]],
  ["min(imum)?", ["min"]],
  ["max(imum)?", ["max"]],
  ["count|n", ["count"]],
  ["overall|all|summary|statistics", ["sum", "mean"]],
  ["((closing|opening|ending|final) )?balance|(end|anfangs)?saldo|kontostand|solde", ["sum"]],
  ["range|mode|cv|iqr|skew(ness)?|kurtosis|\\d+ ?(th )?percentile", []],
];

/** What a label may stand for. */
export interface Label {
  readonly statistics: readonly Statistic[];
  /** It says nothing else: "Total" is plain, and "Total rainfall" is not. */
  readonly isPlain: boolean;
}

/** Undefined for text that names no statistic. */
export function readLabel(text: string): Label | undefined {
  const words = text
    .toLowerCase()
    .replace(/^(\d+)%$/, "$1 percentile")
    .replace(/\(.*\)/, "")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
  const find = (pattern: (name: string) => string) => LABELS.find(([name]) => new RegExp(pattern(name)).test(words));
  const plain = find((name) => `^((grand|column|overall|sample) )?(${name})$`);
  const found = plain ?? find((name) => `^(${name}) | (${name})$`);
  return found && { statistics: found[1], isPlain: plain !== undefined };
}

/**
 * If a cell shows this statistic of its column, a rough probability that an observation would do so by accident.
 * Otherwise undefined.
 */
export function chanceOf(statistic: Statistic, { value, unit }: Shown, body: Body): number | undefined {
  const { values } = body;
  const expected = STATISTICS[statistic](values);
  const error = Math.abs(value - expected);
  const isExact = error <= 1e-9 * Math.abs(expected);
  // A sum may have been taken before its terms were rounded.
  const slack = statistic === "sum" && body.unit < 1 ? (body.unit * Math.sqrt(values.length)) / 2 : 0;
  if (!isExact && !(error <= Math.max(unit * 0.500001 + slack, 1e-6 * Math.abs(expected)))) return undefined;
  const spread = sd(values) || body.unit;
  const distance = (value - STATISTICS.mean(values)) / spread;
  // The tails are as heavy as Cauchy's, so that a mere outlier is not taken for a sum.
  const width = isExact ? Math.min(unit, body.unit) : Math.max(unit, 2 * error);
  const repeats = values.filter((other) => other === value).length;
  return Math.min(1, Math.max(width / spread / (1 + distance ** 2), repeats / values.length));
}

/** The worth of a written number's last digit. */
export function unitOf(digits: string, mark: string): number {
  const [mantissa, power = "0"] = digits.toLowerCase().split("e");
  return 10 ** (Number(power) - (mantissa.split(mark)[1]?.length ?? 0));
}
