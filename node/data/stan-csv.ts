/** Stan's CSV format, in which runs are stored: its names, its comments and its numbers. */
import { InputError, show } from "../../src/errors.js";

export interface StanCsv {
  /** With brackets, as in `A[1,2]`. */
  readonly names: string[];
  /** The draws, one row after another, without saved warm-up. */
  readonly rows: Float64Array;
  /** The `key = value` comments above the header. Of a repeated key, the first. */
  readonly config: Record<string, string>;
}

/** `A[1,2]` becomes `A.1.2`. */
export function toStanName(name: string): string {
  return name.replace(/\[(\d+(?:,\d+)*)\]$/, (_, indices: string) => `.${indices.replaceAll(",", ".")}`);
}

/** `A.1.2` becomes `A[1,2]`. */
export function fromStanName(name: string): string {
  return name.replace(/(?<=.)(\.\d+)+$/, (indices) => `[${indices.slice(1).replaceAll(".", ",")}]`);
}

/** A last line without a line end is ignored: the run is in progress or was killed, and a number may be cut short. */
export function parseStanCsv(text: string, name: string): StanCsv {
  const lines = text.split("\n").slice(0, -1);
  const header = lines.findIndex((line) => !isSkipped(line));
  if (header < 0) throw new InputError(`${name} has no line of column names, and so no draws yet.`);
  const names = lines[header].split(",").map((column) => fromStanName(column.trim()));
  const seen = new Set<string>();
  const repeated = names.find((column) => seen.size === seen.add(column).size);
  if (repeated !== undefined) throw new InputError(`${name} has two columns named ${show(repeated)}.`);

  const config = readConfig(text);
  const width = names.length;
  // A cell takes two characters at least, which bounds the size for a malformed file too.
  const values = new Float64Array(Math.min((lines.length - header - 1) * width, text.length));
  let count = 0;
  for (let index = header + 1; index < lines.length; index++) {
    if (isSkipped(lines[index])) continue;
    const cells = lines[index].split(",");
    if (cells.length !== width)
      throw new InputError(`${name}, line ${index + 1} has ${cells.length} cells where ${width} are expected.`);
    for (let column = 0; column < width; column++) {
      const value = parseCell(cells[column]);
      if (value === undefined)
        throw new InputError(
          `${name}, line ${index + 1}, column ${show(names[column])}: ${show(cells[column].trim())} is not a number.`,
        );
      values[count++] = value;
    }
  }
  return { names, rows: values.subarray(rowsBeforeDraws(config) * width, count), config };
}

/** Comments and empty rows, but not a row that a spreadsheet has begun with an error such as #DIV/0!. */
function isSkipped(line: string): boolean {
  return /^(#(?![A-Z/0]+[!?]?,)|[,\s]*$)/.test(line);
}

function parseCell(cell: string): number | undefined {
  const value = Number(cell);
  // To Number, an empty cell is 0, and 0x10, 0b1 and 0o7 are numbers too.
  if (value === 0 && cell.trim() === "") return undefined;
  if (!Number.isNaN(value)) return Number.isInteger(value) && /[xbo]/i.test(cell) ? undefined : value;
  const word = /^\s*([+-]?)(?:(inf|infinity)|nan|na)\s*$/i.exec(cell);
  if (!word) return undefined;
  return word[2] ? (word[1] === "-" ? -Infinity : Infinity) : NaN;
}

/** Reads the comments that open a file, as CmdStan (`thin = 1 (Default)`) and RStan (`thin=1`) write them. */
export function readConfig(text: string): Record<string, string> {
  const comments = text.slice(0, Math.max(0, text.search(/^[^#\s]/m)));
  const entries = [...comments.matchAll(/^#[ \t]*(\w+)[ \t]*=(.*)$/gm)];
  // A spreadsheet pads the comments with delimiters.
  const tidy = (value: string): string => value.replace(/[,;\s]+$/, "").replace(/\(Default\)$/, "");
  const config = new Map<string, string>();
  for (const [, key, value] of entries) if (!config.has(key)) config.set(key, tidy(value).trim());
  return Object.fromEntries(config);
}

/** How many rows at the top are not draws: saved warm-up, or the mean of a variational approximation. */
export function rowsBeforeDraws(config: Readonly<Record<string, string>>): number {
  if (config.method === "variational") return 1;
  if (
    !/^(1|true)$/i.test(config.save_warmup ?? "") ||
    /^fixed_param$/i.test(config.algorithm ?? config.sampler_t ?? "")
  )
    return 0;
  return Math.ceil(Number(config.num_warmup ?? config.warmup) / (Number(config.thin) || 1)) || 0;
}
