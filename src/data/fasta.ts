/** Reads FASTA as the columns "sequence" and "record", each with one entry per base. */
import { InputError, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import type { DataTable } from "../table.js";
import type { Column } from "./column.js";
import { tableFromColumns } from "./columns.js";
import { counted, lineAt, MAX_OBSERVATIONS, type Reading, tooLarge } from "./reading.js";

const BASES = "ACGTU";
const AMBIGUOUS = "NRYSWKMBDHVX";
const PROTEIN_ONLY = "EFIJLOPQZ*";
const GAPS = "-.?";

/** For each ASCII character, the code of its upper case if it is a residue, and otherwise 0. */
const RESIDUE = new Uint8Array(128);
for (const letter of BASES + AMBIGUOUS + PROTEIN_ONLY + GAPS)
  RESIDUE[letter.charCodeAt(0)] = RESIDUE[letter.toLowerCase().charCodeAt(0)] = letter.charCodeAt(0);

interface Sequences {
  readonly codes: Uint8Array;
  readonly records: readonly { readonly title: string; readonly start: number }[];
  /** Where in the text the scan stopped. */
  readonly position: number;
}

export function readFasta(text: string, reading: Reading): DataTable {
  const { source, notes } = reading;
  const { codes, records, position } = scan(text, source, MAX_OBSERVATIONS);
  if (position < text.length) throw tooLarge(source, MAX_OBSERVATIONS, "bases");
  if (codes.length === 0) throw new InputError(`${source} holds no sequence below its ">" lines.`);
  const names = distinctNames(records.map(({ title }) => title));

  function locate(index: number): string {
    const record = records.findLastIndex(({ start }) => start <= index);
    const line = lineAt(text, scan(text, source, index).position);
    return `${source}, line ${line}, record ${show(names[record])}, position ${index - records[record].start + 1}`;
  }
  const symbolOf = alphabetOf(codes, reading, locate);
  const joined =
    `The ${records.length} records of ${source} were read end to end, as one sequence. ` +
    `To keep them apart, give the model sequence: data.symbols("record").`;
  let recordsRead = false;

  const column = (name: string, symbols: Column["symbols"]): Column => ({
    name,
    symbols,
    locate,
    numbers() {
      throw new InputError(`${show(name)} in ${source} holds letters, not numbers. Read it with symbols().`);
    },
    dates() {
      throw new InputError(`${show(name)} in ${source} holds letters, not dates. Read it with symbols().`);
    },
  });
  const sequence = column("sequence", () => {
    if (records.length > 1 && !recordsRead) notes.add(joined);
    return arrayOf(codes.length, (index) => symbolOf[codes[index]]);
  });
  const record = column("record", () => {
    recordsRead = true;
    notes.delete(joined);
    const values = new Array<string>(codes.length);
    for (const [index, { start }] of records.entries()) values.fill(names[index], start, records[index + 1]?.start);
    return values;
  });
  return tableFromColumns([sequence, record], reading, { main: sequence });
}

/** Reads up to `most` residues, and stops at the one after them. */
function scan(text: string, source: string, most: number): Sequences {
  const codes = new Uint8Array(Math.min(text.length, most));
  const records: { title: string; start: number }[] = [];
  const restOfLine = /[^\r\n]*/y;
  let count = 0;
  let position = 0;
  for (; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code < 128 && RESIDUE[code] !== 0) {
      if (count === most) break;
      codes[count++] = RESIDUE[code];
    } else if (text[position] === ">" || text[position] === ";") {
      restOfLine.lastIndex = position + 1;
      const title = restOfLine.exec(text)?.[0] ?? "";
      if (text[position] === ">") records.push({ title, start: count });
      position += title.length;
    } else if (code !== 10 && !/[\s\d]/.test(text[position])) {
      // Spaces and position numbers, as in a GenBank listing, are let through.
      throw new InputError(`${source}, line ${lineAt(text, position)}: ${show(text[position])} is no base or residue.`);
    }
  }
  if (records.length === 0) records.push({ title: "", start: 0 });
  if (records[0].start > 0)
    throw new InputError(`${source} has text above its first ">" line. Remove it, or pass --skip with its line count.`);
  return { codes: codes.subarray(0, count), records, position };
}

/** The first word of each title. Records with the same name would be taken for one, so repeats are numbered. */
function distinctNames(titles: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return titles.map((title) => {
    const name = title.trim().split(/\s/)[0] || "unnamed";
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  });
}

/** The symbol for each character code. N is an unknown base but a known amino acid, so the kind of file matters. */
function alphabetOf(codes: Uint8Array, reading: Reading, locate: (index: number) => string): (string | null)[] {
  const { source, options, notes } = reading;
  const counts = new Uint32Array(128);
  for (let index = 0; index < codes.length; index++) counts[codes[index]]++;
  const present = (letters: string): string[] => [...letters].filter((letter) => counts[letter.charCodeAt(0)] > 0);
  const total = (letters: string): number => [...letters].reduce((sum, it) => sum + counts[it.charCodeAt(0)], 0);

  const baseShare = total(`${BASES}NX`) / (codes.length - total(GAPS));
  const isProtein = baseShare < (total(PROTEIN_ONLY) > 0 ? 0.9 : 0.5);
  const extra = (options.missing ?? []).filter((text) => text.length === 1).map((text) => text.toUpperCase());
  const missing = [...new Set((isProtein ? GAPS : GAPS + AMBIGUOUS) + extra.join(""))].join("");
  const [stray] = isProtein ? [] : present(PROTEIN_ONLY).filter((letter) => !missing.includes(letter));
  if (stray)
    throw new InputError(
      `${locate(codes.indexOf(stray.charCodeAt(0)))}: ${show(stray)} is no nucleotide code, though the rest of the ` +
        "file is DNA or RNA. Correct it or, if it stands for an unknown base, name it with --missing.",
    );
  if (isProtein) notes.add(`${source} was read as protein, so N is a residue like any other.`);
  if (total(missing) > 0)
    notes.add(`${source} has ${counted(total(missing), "position")} read as missing: ${present(missing).join(" ")}`);
  return arrayOf(128, (code) => (missing.includes(String.fromCharCode(code)) ? null : String.fromCharCode(code)));
}
