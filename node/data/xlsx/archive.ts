/** The XML parts of a workbook's zip archive, each unpacked only when it is read. */
import { unzipSync } from "fflate/browser";
import { decode, Parser } from "saxen";
import { checkSize, MAX_BYTES } from "../../../src/data/reading.js";
import { InputError, isInputError, show } from "../../../src/errors.js";

/** Values are as written, with entities such as &amp; still in them. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** What to do on the way through a part. The names of elements have no namespace. */
export interface Visitor {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** The parts of one workbook. */
export interface Archive {
  /** In bytes, once unpacked. Undefined if there is no such part. */
  sizeOf(part: string): number | undefined;
  walk(part: string, visitor: Visitor): void;
}

/** A part is decoded piece by piece, so that it is never held as one string. */
const PIECE = 1 << 16;

/** Refuses an archive that would be too large once unpacked. */
export function openArchive(bytes: Uint8Array, source: string): Archive {
  function guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (isInputError(error)) throw error;
      throw new InputError(`${source} is a damaged or incomplete workbook: ${show((error as Error).message)}.`);
    }
  }

  const sizes = new Map<string, number>();
  let total = 0;
  guarded(() =>
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/\.(xml|rels)$/.test(name)) return false;
        sizes.set(name, originalSize);
        total += originalSize;
        return false;
      },
    }),
  );
  checkSize(`${source}, once unpacked,`, total, MAX_BYTES, "bytes");
  return {
    sizeOf: (part) => sizes.get(part),
    walk: (part, visitor) =>
      guarded(() => {
        if (!sizes.has(part)) throw new Error(`${part} is not in it`);
        parse(unzipSync(bytes, { filter: ({ name }) => name === part })[part], visitor);
      }),
  };
}

function parse(xml: Uint8Array, { open, close, text }: Visitor): void {
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const parser = new Parser();
  parser.on("openTag", (name, attributes) => open(local(name), attributes));
  if (close) parser.on("closeTag", (name) => close(local(name)));
  if (text) {
    parser.on("text", (written) => text(decode(written)));
    parser.on("cdata", text);
  }
  parser.on("error", (error) => {
    throw error;
  });
  const decoder = new TextDecoder();
  for (let start = 0; start < xml.length; start += PIECE)
    parser.write(decoder.decode(xml.subarray(start, start + PIECE), { stream: true }));
  parser.end();
}

/** An attribute's text, or "" if it is absent. */
export function attributeText(value = ""): string {
  return unescaped(decode(value));
}

/** Workbooks write a character that XML does not allow as _x000D_. */
export function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** XML has two spellings of true. */
export function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true";
}
