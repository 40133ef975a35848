/** Works out how a sequential model takes the rows of its table, and warns if that is not the order of their times. */
import { isAbsent } from "../../models/families/observations.js";
import { findStructure } from "../../models/hidden/at-parameters.js";
import { layoutOf } from "../../models/hidden/layout.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { Column } from "../../src/data/column.js";
import { type Contents, contentsOf, tryReading } from "../../src/data/columns.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Table } from "../../src/table.js";
import { type Clock, clocksOf, unreadClocks } from "../data/order/clocks.js";
import type { Route } from "../data/order/course.js";
import { orderWarning, repeatWarning, uncheckedNote } from "../data/order/disorder.js";
import { namedSubjects } from "../data/order/subjects.js";
import { routeByLabels, routeByValues } from "../data/order/trace.js";

type Values = ArrayLike<unknown>;

/** Each column of y is sought in each column of the table, and a few are enough to show the order of the rows. */
const MOST_TRACED = 8;

/** The column that the observations follow, and the row of each. */
interface Source {
  readonly column: Column;
  rowOf(position: number): number;
}

/**
 * `model` must have been built from `table`. `code` is that of its file: the only sign that a traced likelihood is
 * sequential, or that rows were rearranged on the way to observations that match no column.
 */
export function checkOrder(table: Table, model: Model, code = ""): { warnings: string[]; notes: string[] } {
  return checkOrderIn(table, findStructure(model), code);
}

/** The same for the structure of a model, or for none. */
export function checkOrderIn(
  table: Table,
  structure: Structure | undefined,
  code: string,
): { warnings: string[]; notes: string[] } {
  const contents = contentsOf(table);
  const isSequential = structure ? structure.process.isSequential : /\bhmmLikelihood\b/.test(code);
  if (!contents || !isSequential) return { warnings: [], notes: [] };
  const length = Math.max(0, ...[...contents.used].map(({ cells }) => cells?.length ?? 0));
  const all = clocksOf(contents, length);
  // A model that reads such a column may well know what to make of it.
  const unread = unreadClocks(contents, all, length).filter((column) => !contents.used.has(column));
  const warning = all.length > 0 ? warningOf(contents, all, structure, code) : undefined;
  return { warnings: warning ? [warning] : [], notes: unread.map(uncheckedNote) };
}

function warningOf(
  contents: Contents,
  all: readonly Clock[],
  structure: Structure | undefined,
  code: string,
): string | undefined {
  const { length } = all[0].cells;
  const used = [...contents.used].filter(({ cells }) => cells?.length === length);
  const columns = structure ? variedOnes(structure.frame.y) : [];
  const observed = columns.slice(0, MOST_TRACED).flatMap(coordinatesOf);
  const timed = used.filter((column) => all.some((clock) => clock.column === column));
  const sources = [
    ...observed.flatMap((y) => sourceOf(y, used, contents) ?? []),
    ...columns.slice(MOST_TRACED).flatMap((y) => sourceOf(y, timed, contents) ?? []),
  ];
  // A time that is itself observed, such as a reaction time, says nothing of the order.
  const clocks = all.filter(({ column }) => !sources.some((source) => source.column === column));
  const along = (route: Route): string | undefined =>
    orderWarning(contents, clocks, route) ??
    repeatWarning(
      contents,
      clocks,
      route,
      sources.map(({ column }) => column),
    );
  if (structure && sources.length > 0) return along(routeOf(structure, sources[0]));

  const measured = used.filter((column) => !clocks.some((clock) => clock.column === column));
  const traced = structure && tracedRoute(observed, structure, measured, contents);
  // With rows left out, a cycle such as the quarter may fall by any amount, and only a longer clock accounts for that.
  const isSteady = clocks.some(({ kind }) => kind !== "cycle" && kind !== "time of day");
  if (traced && (isSteady || traced.positions.length === length)) return along(traced);
  if (mayRearrange(code, clocks, observed, used, contents)) return undefined;
  if (structure?.length === length) return along(routeOf(structure));
  // Fewer observations than rows may be the interleaved series, set side by side.
  const warnings = possibleRoutes(used, clocks, length, contents).map((route) =>
    structure ? orderWarning(contents, clocks, route) : along(route),
  );
  return warnings.includes(undefined) ? undefined : warnings.at(-1);
}

/** The rows of observations that are a column's values in another order. */
function tracedRoute(
  observed: readonly Values[],
  { layout }: Structure,
  columns: readonly Column[],
  contents: Contents,
): Route | undefined {
  for (const y of observed)
    for (const column of columns) {
      const values = valuesOf(column, y, contents);
      if (!values) continue;
      let route = routeByValues(y, layout, values);
      for (const labels of columns) if (labels !== column) route ??= routeByLabels(y, layout, values, labels);
      if (route) return route;
    }
  return undefined;
}

/** An empty column says nothing of the order, and nor does a constant one while there are others. */
function variedOnes(columns: readonly Values[]): readonly Values[] {
  const varied = columns.filter((y) => Array.prototype.some.call(y, (value) => !Object.is(value, y[0])));
  return varied.length > 0 ? varied : columns.filter((y) => !isAbsent(y[0]));
}

/** Each coordinate of the observations. */
function coordinatesOf(y: Values): Values[] {
  const first = Array.prototype.find.call(y, Array.isArray) as unknown[] | undefined;
  if (!first) return [y];
  return first.map((_, at) => Array.from(y, (row) => (row as Values | null)?.[at]));
}

function valuesOf(column: Column, like: Values, { reading }: Contents): Values | undefined {
  const isText = Array.prototype.some.call(like, (value) => typeof value === "string");
  return tryReading<Values>(reading, isText ? column.symbols : column.numbers);
}

/** Finds the observations at the start or the end of a column, forwards or backwards, or as a rising function of it. */
function sourceOf(y: Values, columns: readonly Column[], contents: Contents): Source | undefined {
  const turn = (a: unknown, b: unknown): number =>
    typeof a === "number" && typeof b === "number" ? Math.sign(b - a) || 0 : Number(a !== b);
  for (const column of columns) {
    const values = valuesOf(column, y, contents);
    if (!values || values.length < y.length) continue;
    const spare = values.length - y.length;
    const ways = [
      (at: number) => at,
      (at: number) => at + spare,
      (at: number) => values.length - 1 - at,
      (at: number) => y.length - 1 - at,
    ];
    const everywhere = (holds: (at: number) => boolean): boolean => Array.prototype.every.call(y, (_, at) => holds(at));
    const rowOf =
      ways.find((row) => everywhere((at) => Object.is(y[at], values[row(at)]))) ??
      // The ups and downs of a few values would match by chance.
      ways.find(
        (row) =>
          y.length >= 12 &&
          everywhere((at) => at === 0 || turn(y[at - 1], y[at]) === turn(values[row(at - 1)], values[row(at)])),
      );
    if (rowOf) return { column, rowOf };
  }
  return undefined;
}

/** Whether the model file seems to put the rows in an order of its own. */
function mayRearrange(
  code: string,
  clocks: readonly Clock[],
  observed: readonly Values[],
  used: readonly Column[],
  contents: Contents,
): boolean {
  if (/\.(reverse|toReversed)\(/.test(code)) return true;
  if (/\.(sort|toSorted)\(/.test(code) && clocks.some(({ column }) => contents.used.has(column))) return true;
  const sorted = (values: Values): string => Array.from(values, String).sort().join();
  return observed.some((y) =>
    used.some(
      (column) => column.cells?.length === y.length && sorted(valuesOf(column, y, contents) ?? []) === sorted(y),
    ),
  );
}

function routeOf({ layout: { positions, ends } }: Structure, source?: Source): Route {
  return { positions: source ? positions.map(source.rowOf) : positions, ends };
}

/** Where the model's rows cannot be traced, it may have split or filtered them by any labels that it read. */
function possibleRoutes(
  used: readonly Column[],
  clocks: readonly Clock[],
  length: number,
  { reading }: Contents,
): Route[] {
  const labelled = used
    .filter((column) => !clocks.some((clock) => clock.column === column))
    .map((column) => ({ column, labels: arrayOf(length, (row) => String(column.cells?.cell(row))) }))
    .filter(({ labels }) => new Set(labels).size <= length / 2);
  const subjects = namedSubjects(used);
  const named = labelled.filter(({ column }) => subjects.includes(column) || !tryReading(reading, column.numbers));
  const joint =
    named.length > 0 ? arrayOf(length, (row) => named.map(({ labels }) => labels[row]).join("\n")) : undefined;
  return [undefined, ...labelled.map(({ labels }) => labels), joint].map((labels) => layoutOf(length, labels));
}
