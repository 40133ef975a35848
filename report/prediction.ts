/** Forecasts, imputations, scores and predictive checks as tables, to read or as CSV. */
import type { PredictiveCheck } from "../posterior/prediction/checks.js";
import type { Decoded } from "../posterior/prediction/decode.js";
import type { Forecast } from "../posterior/prediction/forecast.js";
import type { Imputed } from "../posterior/prediction/impute.js";
import { worstFirst } from "../posterior/prediction/misfit.js";
import type { Interval, Predicted } from "../posterior/prediction/predicted.js";
import type { Score } from "../posterior/prediction/score.js";
import { fixed, formatNumber } from "./numbers.js";
import { formatTable, paragraphs, wrap } from "./text.js";

export interface TableOptions {
  /** CSV at full precision, for other programs. */
  readonly csv?: boolean;
}

const [MOST_STATISTICS, WORST_SHOWN] = [30, 15];

/** A heading to read and one for CSV, and the value in both forms. */
interface Cell {
  readonly heading: string;
  readonly key: string;
  readonly value: string | number;
  readonly text: string;
}

function cell(heading: string, value: string | number, text = String(value), key = heading): Cell {
  return { heading, key, value, text };
}

/** Rows may differ in their cells, as those of different columns do. Text has a table for each sort, and CSV blanks. */
function render(rows: readonly Cell[][], { csv }: TableOptions): string {
  if (csv) {
    const keys = [...new Set(rows.flatMap((row) => row.map(({ key }) => key)))];
    const lines = rows.map((row) => {
      const values = new Map(row.map(({ key, value }) => [key, value]));
      return keys.map((key) => values.get(key) ?? "");
    });
    return [keys, ...lines].map((line) => line.map(csvField).join(",")).join("\n");
  }
  const tables = new Map<string, string[][]>();
  for (const row of rows) {
    const headings = row.map(({ heading }) => heading);
    const table = tables.get(JSON.stringify(headings)) ?? [headings];
    tables.set(JSON.stringify(headings), table);
    table.push(row.map(({ text }) => text));
  }
  return paragraphs([...tables.values()].map(formatTable));
}

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
function csvField(value: string | number): string {
  if (typeof value === "number") return String(value);
  const text = /^[=+\-@\t\r]/.test(value) && !Number.isFinite(Number(value)) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function intervalCells(interval: Interval, level: number, suffix = ""): Cell[] {
  const { sd, lower, median, upper } = interval;
  const resolution = Math.min(sd, upper - lower || sd) / 30;
  const areWhole = [lower, median, upper].every(Number.isSafeInteger);
  const end = (sign: number): string => `${Number((50 + sign * 50 * level).toPrecision(10))}%`;
  const headings = { mean: "mean", sd: "sd", lower: end(-1), median: "median", upper: end(1) };
  return Object.entries(headings).map(([key, heading]) => {
    const value = interval[key as keyof Interval];
    const isExact = areWhole && key !== "mean" && key !== "sd";
    return cell(
      heading + suffix,
      value,
      formatNumber(Number.isFinite(value) ? value : null, isExact ? 1 : resolution),
      key + suffix,
    );
  });
}

function predictedCells(predicted: Predicted, level: number): Cell[] {
  const { probabilities, coordinates, zero } = predicted;
  if (probabilities) return Object.entries(probabilities).map(([symbol, p]) => cell(`P(${symbol})`, p, fixed(p, 3)));
  if (coordinates) return coordinates.flatMap((own, d) => intervalCells(own, level, `[${d + 1}]`));
  const mass = zero === undefined ? [] : [cell("P(0)", zero, fixed(zero, 3), "zero")];
  return [...intervalCells(predicted as Interval, level), ...mass];
}

function stateCells(probabilities: readonly number[]): Cell[] {
  return probabilities.map((p, k) => cell(`P(state ${k + 1})`, p, fixed(p, 3), `state${k + 1}`));
}

export function formatForecast(
  { steps, level }: Pick<Forecast, "steps" | "level">,
  options: TableOptions = {},
): string {
  if (steps[0]?.columns) return formatColumnsForecast(steps, level, options);
  const rows = steps.map((step, h) => [
    cell("ahead", h + 1),
    ...predictedCells(step, level),
    ...stateCells(step.states),
  ]);
  return render(rows, options);
}

/** A row for each column and step. CSV repeats the states in each, and text has them last. */
function formatColumnsForecast(steps: Forecast["steps"], level: number, options: TableOptions): string {
  const rows = Object.keys(steps[0].columns ?? {}).flatMap((name) =>
    steps.map(({ columns = {}, states }, h) => [
      cell("column", name),
      cell("ahead", h + 1),
      ...(options.csv ? stateCells(states) : []),
      ...predictedCells(columns[name], level),
    ]),
  );
  const ofStates = options.csv ? [] : steps.map(({ states }, h) => [cell("ahead", h + 1), ...stateCells(states)]);
  return render([...rows, ...ofStates], options);
}

export function formatImputation(
  { values, level }: { level: number; values: readonly Omit<Imputed, "simulations">[] },
  options: TableOptions = {},
): string {
  if (values.length === 0) return options.csv ? "observation" : "There is no missing value to impute.";
  return render(
    values.map((value) => [
      cell("observation", value.observation),
      ...(value.column === undefined ? [] : [cell("column", value.column)]),
      ...predictedCells(value, level),
    ]),
    options,
  );
}

export function formatScore(score: Score, options: TableOptions = {}): string {
  const rows = score.parts.map(({ label, observations, logDensity }) => [
    cell("part", label),
    cell("observations", observations),
    cell("log density", logDensity, fixed(logDensity, 3), "logDensity"),
  ]);
  if (options.csv) return render(rows, options);
  const each = score.observations > 0 ? `, or ${fixed(score.logDensity / score.observations, 4)} each` : "";
  const whole = `Log predictive density ${fixed(score.logDensity, 3)} for ${score.observations} observation(s)${each}.`;
  return paragraphs([rows.length > 1 ? render(rows, options) : "", whole, chainLine(score)]);
}

function chainLine({ continued }: Pick<Score, "continued">): string {
  return continued === undefined ? "" : `Hidden chain: ${continued ? "continued" : "restarted"}`;
}

export function formatDecoded(decoded: Decoded, options: TableOptions = {}): string {
  const { probabilities, mostProbable, path } = decoded;
  const rows = probabilities.map((row, t) => [
    cell("observation", t + 1),
    ...stateCells(row),
    cell("most probable", mostProbable[t], undefined, "mostProbable"),
    cell("path", path[t]),
  ]);
  return rows.length > 0 ? paragraphs([render(rows, options), options.csv ? "" : chainLine(decoded)]) : "";
}

/** Where columns make the statistics many, the text has only the worst. */
export function formatCheck(
  { statistics, level, columns }: PredictiveCheck<unknown>,
  options: TableOptions = {},
): string {
  const all = Object.entries(statistics);
  const isCut = columns !== undefined && !options.csv && all.length > MOST_STATISTICS;
  const rows = (isCut ? worstFirst(statistics).slice(0, WORST_SHOWN) : all).map(([name, found]) => {
    const { observed, lower, upper, pValue } = found;
    return [
      cell("statistic", name),
      cell("observed", observed, formatNumber(observed, Math.min(upper - lower, Math.abs(observed)) / 100)),
      ...intervalCells(found, level).slice(2),
      cell("P(above)", pValue, fixed(pValue, 3), "pValue"),
    ];
  });
  const rest = `These are the ${WORST_SHOWN} of ${all.length} statistics that fit worst. Among so many, a few are extreme by chance. --csv prints them all.`;
  return paragraphs([render(rows, options), isCut ? wrap(rest, 0) : ""]);
}
