/** From a label for each token to segments, and back. */

/** The tokens from `start` up to but not including `end`, counted from 0 as in `tokens.slice(start, end)`. */
export interface Segment<Label = string> {
  readonly start: number;
  readonly end: number;
  readonly label: Label;
}

export interface Labelling {
  /** One for each token, spelt as in the examples. */
  readonly labels: string[];
  readonly segments: Segment[];
}

/** The label of a token that lies in no segment. */
export const OUTSIDE = "O";

/** The prefixes of a segment's first, inner and last tokens, and of a token that is a segment by itself. */
const PREFIXES = {
  runs: ["", "", "", ""],
  bio: ["B-", "I-", "I-", "B-"],
  bioes: ["B-", "I-", "E-", "S-"],
  bilou: ["B-", "I-", "L-", "U-"],
  bareBio: ["B", "I", "I", "B"],
  bareBioes: ["B", "I", "E", "S"],
  bareBilou: ["B", "I", "L", "U"],
  bareBmes: ["B", "M", "E", "S"],
} as const;

/** Under "runs", neighbours with the same label form one segment. */
export type Scheme = keyof typeof PREFIXES;
export const SCHEMES = Object.keys(PREFIXES) as Scheme[];

/** The label of a segment whose tags are bare, as in B I I O. */
const UNTYPED = "segment";

const isBare = (scheme: Scheme): boolean => scheme.startsWith("bare");

/**
 * `tags` are those of all the tokens, in order. Most of those that are not O decide, so that a stray one cannot. Bare
 * letters may be the names of classes, so they count as prefixes only if they come in the order of prefixes.
 */
export function schemeOf(tags: readonly string[]): Scheme {
  const count = (pattern: RegExp): number => tags.reduce((total, tag) => total + Number(pattern.test(tag)), 0);
  const half = (tags.length - count(/^O$/)) / 2;
  const isClosed = (last: RegExp, first: RegExp): boolean => count(last) > count(first) / 2;
  if (count(/^[BIESLU]-./) > half)
    return isClosed(/^[LU]-/, /^[BUE]-/) ? "bilou" : isClosed(/^[ES]-/, /^[BS]-/) ? "bioes" : "bio";

  const inOrder = tags.filter((tag, t) => /^[IMEL]$/.test(tag) && /^[BIM]$/.test(tags[t - 1] ?? "")).length;
  if (count(/^B$/) === 0 || (inOrder <= count(/^[IMEL]$/) / 2 && count(/^B$/) < 2 * half)) return "runs";
  const closed = count(/^M$/) > count(/^I$/) ? "bareBmes" : "bareBioes";
  const scheme = isClosed(/^[LU]$/, /^[BU]$/) ? "bareBilou" : isClosed(/^[ES]$/, /^[BS]$/) ? closed : "bareBio";
  return tags.filter((tag) => prefixOf(tag, scheme)).length > half ? scheme : "runs";
}

/** Its first letter, if that is a prefix under the scheme, and otherwise "". */
function prefixOf(tag: string, scheme: Scheme): string {
  if (isBare(scheme)) return (PREFIXES[scheme] as readonly string[]).includes(tag) ? tag : "";
  return scheme !== "runs" && /^[BIESLU]-./.test(tag) ? tag[0] : "";
}

/** A label without its prefix. */
export function typeOf(label: string, scheme: Scheme): string {
  return !prefixOf(label, scheme) ? label : isBare(scheme) ? UNTYPED : label.slice(2);
}

/** Segments that cover every token, with each O by itself. An I- that continues nothing begins a segment. */
export function cover(labels: readonly string[], scheme: Scheme): Segment[] {
  const segments: { start: number; end: number; label: string }[] = [];
  for (const [t, tag] of labels.entries()) {
    const [label, last] = [typeOf(tag, scheme), segments.at(-1)];
    const isCut = /[BSU]/.test(prefixOf(tag, scheme)) || /[ELSU]/.test(prefixOf(labels[t - 1] ?? "", scheme));
    if (last?.label === label && label !== OUTSIDE && !isCut) last.end++;
    else segments.push({ start: t, end: t + 1, label });
  }
  return segments;
}

export function withoutOutside(segments: readonly Segment[]): Segment[] {
  return segments.filter(({ label }) => label !== OUTSIDE);
}

export function labellingOfTags(labels: string[], scheme: Scheme): Labelling {
  return { labels, segments: withoutOutside(cover(labels, scheme)) };
}

/** `segments` must cover every token. */
export function labellingOfSegments(segments: readonly Segment[], scheme: Scheme): Labelling {
  const [first, inner, last, alone] = PREFIXES[scheme];
  const labels: string[] = [];
  for (const { start, end, label } of segments) {
    for (let t = start; t < end; t++) {
      const prefix = end - start === 1 ? alone : t === start ? first : t === end - 1 ? last : inner;
      if (isBare(scheme)) labels.push(label === UNTYPED ? prefix : label);
      else labels.push(label === OUTSIDE ? label : prefix + label);
    }
  }
  return { labels, segments: withoutOutside(segments) };
}
