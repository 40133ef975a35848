/** Text for a terminal: made harmless, wrapped and set in columns. */

export const DEFAULT_WIDTH = 80;

/** Spells out control characters, so that a name from a file cannot move the cursor, recolour or reorder the screen. */
export function plainText(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Plain text broken at spaces, with later lines indented. */
export function wrap(text: string, indent = 2, width = DEFAULT_WIDTH): string {
  const [first, ...words] = plainText(text).split(/(?<=\S) /);
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + 1 + word.length > width) lines.push(" ".repeat(indent) + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join("\n");
}

/** Plain text in columns, the first aligned left and the others right. They move closer if that makes them fit. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(plainText));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const gap = widths.reduce((total, width) => total + width + 2, -2) > DEFAULT_WIDTH ? " " : "  ";
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return cells.map((row) => row.map(align).join(gap).trimEnd()).join("\n");
}

/** The parts that are not empty, with a blank line between them. */
export function paragraphs(parts: readonly string[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** One line for each distinct reason, with the variables that share it. */
export function formatReasons(variables: Readonly<Record<string, { readonly reason?: string }>>): string {
  const groups = new Map<string, string[]>();
  for (const [name, { reason }] of Object.entries(variables))
    if (reason && !groups.get(reason)?.push(name)) groups.set(reason, [name]);
  const list = (names: string[]): string =>
    names.length > 6 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
  return [...groups].map(([reason, names]) => wrap(`${list(names)}: ${reason}`)).join("\n");
}
