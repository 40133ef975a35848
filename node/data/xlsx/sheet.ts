/** Reads the cells of one sheet, in a single pass. */
import { isFirstRules, type Reading } from "../../../src/data/reading.js";
import { type Attributes, isTrue, unescaped } from "./archive.js";
import { type Book, TextCollector } from "./book.js";
import { CellStore } from "./cell-store.js";
import { textOfTime } from "./formats.js";

/** A rectangle of cells, from 0, with both ends in it. */
export interface Range {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** A sheet as it is stored. A formula that was never calculated is the number NaN. */
export interface Sheet {
  readonly cells: CellStore;
  /** What the cells of text point to. */
  readonly strings: readonly string[];
  readonly merged: readonly Range[];
  readonly hasNumber: boolean;
  readonly hiddenRows: number;
  readonly hiddenColumns: readonly Pick<Range, "left" | "right">[];
  /** The columns where some formulas have a saved 0 or empty string that may never have been calculated. */
  readonly doubtful: ReadonlySet<number>;
}

/** `part` is the sheet's place in the archive. */
export function readSheet(book: Book, part: string, reading: Reading): Sheet {
  const cells = new CellStore(reading.source);
  const strings = [...book.strings];
  const merged: Range[] = [];
  const hiddenColumns: Pick<Range, "left" | "right">[] = [];
  const collector = new TextCollector(["t", "v"]);
  const checksFormulas = !isFirstRules(reading);
  /** By column, the rows of formulas that hold 0 or nothing, and whether any holds something else. */
  const zeros = new Map<number, number[]>();
  const calculated = new Set<number>();
  let [row, column, hiddenRows] = [-1, -1, 0];
  let cell: Attributes = {};
  let isFormula = false;
  let hasNumber = false;

  function setText(text: string): void {
    if (text !== "") cells.set(row, column, "text", strings.push(text) - 1);
  }

  function setNumber(written: string): void {
    const value = Number(written);
    if (Number.isNaN(value)) throw new Error(`cell ${cell.r} holds ${written} as a number`);
    const format = (cell.s && book.formats[Number(cell.s)]) || "number";
    hasNumber ||= format === "number" || format === "percent";
    cells.set(row, column, format, value);
  }

  function store(written: string | undefined): void {
    const { t: type = "n" } = cell;
    if (isFormula && checksFormulas) {
      // A formula may well give an empty string, but never an empty number.
      if (written === undefined || (written === "" && type !== "str")) setNoValue(row, column);
      else if (written === "" || (type === "n" && Number(written) === 0))
        zeros.set(column, pushed(zeros.get(column), row));
      else if (type !== "e") calculated.add(column);
    }
    if (!written) return;
    if (type === "n") setNumber(written);
    else if (type === "b") setText(isTrue(written) ? "TRUE" : "FALSE");
    else if (type === "d") setText(checksFormulas ? isoCell(written) : textOfTime(Date.parse(written)));
    else if (type !== "s") setText(unescaped(written).trim());
    else if (book.strings[Number(written)] === undefined) throw new Error(`cell ${cell.r} points to no string`);
    else if (book.strings[Number(written)] !== "") cells.set(row, column, "text", Number(written));
  }

  function setNoValue(atRow: number, atColumn: number): void {
    hasNumber = true;
    cells.set(atRow, atColumn, "number", NaN);
  }

  book.archive.walk(part, {
    open(name, attributes) {
      if (name === "c") {
        cell = attributes();
        isFormula = false;
        collector.take();
        if (cell.r) [row, column] = placeOf(cell.r);
        else column++;
      } else if (name === "row") {
        const { r, hidden } = attributes();
        row = r ? Number(r) - 1 : row + 1;
        column = -1;
        if (isTrue(hidden)) hiddenRows++;
      } else if (name === "col") {
        const { min, max, hidden } = attributes();
        if (isTrue(hidden)) hiddenColumns.push({ left: Number(min) - 1, right: Number(max) - 1 });
      } else if (name === "f") isFormula = true;
      else if (name === "mergeCell") merged.push(rangeOf(attributes().ref ?? ""));
      else collector.open(name);
    },
    text: (text) => collector.add(text),
    close: (name) => (name === "c" ? store(collector.take()) : collector.close(name)),
  });

  // Programs that cannot calculate save 0 or "" for every formula, unless they are handed its value.
  const doubtful = new Set<number>();
  for (const [at, rows] of book.awaitsCalculation ? zeros : []) {
    if (calculated.has(at)) doubtful.add(at);
    else for (const zero of rows) setNoValue(zero, at);
  }
  return { cells, strings, merged, hasNumber, hiddenRows, hiddenColumns, doubtful };
}

function pushed(list: number[] = [], item: number): number[] {
  list.push(item);
  return list;
}

/** A date that is stored as ISO text, in the form that those stored as numbers get. */
function isoCell(written: string): string {
  const [, day, time = "00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+))?(Z|[+-]\d\d:\d\d)?$/.exec(written) ?? [];
  return day ? textOfTime(Date.parse(`${day}T${time}${zone}`)) : written;
}

/** The row and column of a name such as B7. */
function placeOf(name: string): [number, number] {
  let [at, column] = [0, 0];
  for (; name.charCodeAt(at) >= 65; at++) column = 26 * column + (name.charCodeAt(at) & 31);
  const row = Number(name.slice(at));
  if (!(Number.isInteger(row) && row > 0 && column > 0)) throw new Error(`${name} is no name for a cell`);
  return [row - 1, column - 1];
}

function rangeOf(name: string): Range {
  const [first, last = first] = name.split(":");
  const [top, left] = placeOf(first);
  const [bottom, right] = placeOf(last);
  return { top, left, bottom, right };
}
