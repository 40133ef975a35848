/** What the sheets of a workbook share: the list of tabs, the strings, the formats and the calendar. */
import { isFirstRules, type Reading } from "../../../src/data/reading.js";
import { InputError } from "../../../src/errors.js";
import { type Archive, attributeText, isTrue, openArchive, unescaped } from "./archive.js";
import { type Format, readFormats } from "./formats.js";

/** One tab of a workbook. */
export interface Tab {
  readonly name: string;
  readonly isHidden: boolean;
  /** The part that holds its cells. A chart has none. */
  readonly part?: string;
}

/** A workbook whose sheets have not been read yet. */
export interface Book {
  readonly archive: Archive;
  readonly tabs: readonly Tab[];
  readonly strings: readonly string[];
  /** For each style. */
  readonly formats: readonly Format[];
  readonly startsIn1904: boolean;
  /** The program that wrote it left the formulas for a spreadsheet to calculate. */
  readonly awaitsCalculation: boolean;
}

/** Reads all but the sheets. */
export function openBook(bytes: Uint8Array, reading: Reading): Book {
  const archive = openArchive(bytes, reading.source);
  if (archive.sizeOf("xl/workbook.xml") === undefined)
    throw new InputError(
      `${reading.source} is a zip archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.`,
    );

  const sheetParts = new Map<string | undefined, string>();
  const parts: Record<string, string> = { sharedStrings: "xl/sharedStrings.xml", styles: "xl/styles.xml" };
  archive.walk("xl/_rels/workbook.xml.rels", {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id, Type = "", Target } = attributes();
      const kind = Type.slice(Type.lastIndexOf("/") + 1);
      const target = attributeText(Target);
      const part = target.startsWith("/") ? target.slice(1) : `xl/${target}`;
      if (kind === "worksheet") sheetParts.set(Id, part);
      else if (kind === "sharedStrings" || kind === "styles") parts[kind] = part;
    },
  });

  const tabs: Tab[] = [];
  let startsIn1904 = false;
  let awaitsCalculation = false;
  archive.walk("xl/workbook.xml", {
    open(element, attributes) {
      const { name, state = "visible", date1904, fullCalcOnLoad, calcOnSave, ...rest } = attributes();
      if (element === "workbookPr") startsIn1904 ||= isFirstRules(reading) ? date1904 === "1" : isTrue(date1904);
      if (element === "calcPr") awaitsCalculation = isTrue(fullCalcOnLoad) || !isTrue(calcOnSave ?? "1");
      if (element !== "sheet" || !name) return;
      const id = Object.entries(rest).find(([key]) => /(^|:)id$/.test(key))?.[1];
      tabs.push({ name: attributeText(name), isHidden: state !== "visible", part: sheetParts.get(id) });
    },
  });

  const has = (part: string): boolean => archive.sizeOf(part) !== undefined;
  const strings = has(parts.sharedStrings) ? readStrings(archive, parts.sharedStrings) : [];
  const formats = has(parts.styles) ? readFormats(archive, parts.styles, reading) : [];
  return { archive, tabs, strings, formats, startsIn1904, awaitsCalculation };
}

function readStrings(archive: Archive, part: string): string[] {
  const strings: string[] = [];
  const collector = new TextCollector();
  archive.walk(part, {
    open: (name) => collector.open(name),
    text: (text) => collector.add(text),
    close(name) {
      collector.close(name);
      if (name === "si") strings.push(unescaped(collector.take() ?? "").trim());
    },
  });
  return strings;
}

/** Gathers the text of a string or a cell, which may come in several runs, without its guide to pronunciation. */
export class TextCollector {
  private text?: string;
  private isInside = false;
  private isGuide = false;

  constructor(private readonly elements: readonly string[] = ["t"]) {}

  open(name: string): void {
    if (name === "rPh") this.isGuide = true;
    this.isInside = !this.isGuide && this.elements.includes(name);
    if (this.isInside) this.text ??= "";
  }

  add(text: string): void {
    if (this.isInside) this.text += text;
  }

  close(name: string): void {
    if (name === "rPh") this.isGuide = false;
    this.isInside = false;
  }

  /** The text since the last call, or undefined if there was no element for it. */
  take(): string | undefined {
    const { text } = this;
    this.text = undefined;
    return text;
  }
}
