/** From the bytes or the text of a data file to a table. It needs nothing of Node's. */
import { InputError, show } from "../errors.js";
import type { DataTable } from "../table.js";
import { decode } from "./decode.js";
import { readDelimited } from "./delimited.js";
import { readFasta } from "./fasta.js";
import { readJson } from "./json.js";
import { type Reading, type ReadOptions, startReading } from "./reading.js";

export type { ReadOptions };

const LOOKS_LIKE_JSON = /^\s*(\{\s*["}]|\[\s*([-\d"[\]{]|(null|true|false|NaN|Infinity)\b))/;
const LOOKS_LIKE_FASTA = /^\s*(;[^\r\n]*[\r\n]\s*)*>/;

/** Reads CSV, TSV, JSON or FASTA. `name` is what messages call the file, and its ending hints at the format. */
export function parseTable(content: string | Uint8Array, options: ReadOptions & { name?: string } = {}): DataTable {
  const { name = "the data", ...rest } = options;
  return parseContent(content, startReading(name, rest));
}

/** `parseTable` for a reading that has been started. */
export function parseContent(content: string | Uint8Array, reading: Reading): DataTable {
  const { source: name, options } = reading;
  if (typeof content !== "string" && !ArrayBuffer.isView(content))
    throw new InputError(`parseTable takes a string or a Uint8Array, but got ${show(content)}.`);
  if (options.sheet !== undefined) throw new InputError(`--sheet is for xlsx workbooks, and ${name} is not one.`);
  const text = trimTop(typeof content === "string" ? content : decode(content, reading), reading);
  const format = options.format ?? formatOf(text, name);
  if (format === "json") return readJson(text, reading);
  return format === "fasta" ? readFasta(text, reading) : readDelimited(text, reading);
}

/** Empties the lines to skip and a Markdown code fence. The lines stay, so that the others keep their numbers. */
function trimTop(content: string, { source, options: { skip = 0 } }: Reading): string {
  let text = content.replace(/^\ufeff+/, "");
  const line = /[^\r\n]*(\r*\n|\r|$)/y;
  let skipped = 0;
  for (; skipped < skip && line.lastIndex < text.length; skipped++) line.test(text);
  if (skipped > 0) text = "\n".repeat(skipped) + text.slice(line.lastIndex);
  if (/^\s*```/.test(text)) text = text.replace(/^```\w*[ \t]*$/gm, "");
  if (!/\S/.test(text)) throw new InputError(`${source} is empty${skip > 0 ? ` below line ${skip}` : ""}.`);
  return text;
}

function formatOf(text: string, name: string): NonNullable<ReadOptions["format"]> {
  const ending = /\.(\w+)(\.gz)?$/.exec(name.toLowerCase())?.[1] ?? "";
  if (/^(json|jsonl|ndjson)$/.test(ending)) return "json";
  if (/^(fasta|fa|fas|fna|faa|ffn)$/.test(ending)) return "fasta";
  if (/^[ct]sv$/.test(ending)) return "csv";
  return LOOKS_LIKE_JSON.test(text) ? "json" : LOOKS_LIKE_FASTA.test(text) ? "fasta" : "csv";
}
