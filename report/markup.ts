/** HTML and SVG in which whatever is not markup already stays text. */
import { plainText } from "./text.js";

export class Markup {
  constructor(readonly source: string) {}
}

/** Arrays are joined, and false and undefined leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  if (content === false || content === undefined) return "";
  return plainText(String(content)).replace(/[&<>"'\uFFFE\uFFFF]/g, (character) =>
    character > "~" ? "\uFFFD" : `&#${character.charCodeAt(0)};`,
  );
}

/** A template whose every value is escaped. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((source, string, index) => source + sourceOf(values[index - 1]) + string));
}
