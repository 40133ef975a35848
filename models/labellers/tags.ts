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
} as const;

/** Under "runs", neighbours with the same label form one segment. */
export type Scheme = keyof typeof PREFIXES;
export const SCHEMES = Object.keys(PREFIXES) as Scheme[];

/** Prefixes count only if every label but O has one. */
export function schemeOf(labels: Iterable<string>): Scheme {
  const marked = [...new Set(labels)].filter((label) => label !== OUTSIDE);
  if (marked.length === 0 || !marked.every((label) => /^[BIESLU]-./.test(label))) return "runs";
  if (marked.some((label) => /^[LU]/.test(label))) return "bilou";
  return marked.some((label) => /^[ES]/.test(label)) ? "bioes" : "bio";
}

/** A label without its prefix. */
export function typeOf(label: string, scheme: Scheme): string {
  return scheme === "runs" ? label : label.replace(/^[BIESLU]-(?=.)/, "");
}

/** Segments that cover every token, with each O by itself. An I- that continues nothing begins a segment. */
export function cover(labels: readonly string[], scheme: Scheme): Segment[] {
  const segments: { start: number; end: number; label: string }[] = [];
  for (const [t, tag] of labels.entries()) {
    const [label, last] = [typeOf(tag, scheme), segments.at(-1)];
    const isCut = scheme !== "runs" && (/^[BSU]-/.test(tag) || /^[ELSU]-/.test(labels[t - 1] ?? ""));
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
      labels.push(label === OUTSIDE ? label : prefix + label);
    }
  }
  return { labels, segments: withoutOutside(segments) };
}
