/** Features for the fields of bibliographic references. They were chosen on Cora's 300 training references alone. */
import type { FeatureFunctions } from "ergodic/labellers";

const wordOf = (token = "") => token.toLowerCase().replace(/^\W+|\W+$/g, "");
const shapeOf = (token = "") =>
  token
    .replace(/[a-z]+/g, "a")
    .replace(/[A-Z]+/g, "A")
    .replace(/\d+/g, "0");
const closingOf = (token = "") => token.match(/\W*$/)?.[0];
const openingOf = (token = "") => token.match(/^\W*/)?.[0];

const KINDS = {
  year: /(^|\D)(19|20)\d\d[a-z]?(\W|$)/,
  month: /^\W*(jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec)(uary|ruary|ch|il|ust|ember|ober)?\W*$/i,
  range: /\d-+\d/,
  ordinal: /\d(st|nd|rd|th)|^(first|second|third|[a-z]{3,}(f|r|x|n|h)th)\W*$/i,
  initial: /^([A-Z]\.-?)+\W*$/,
  state: /^[A-Z]{2}\W*$/,
};
const kindsOf = (token = "") => Object.entries(KINDS).flatMap(([kind, pattern]) => (pattern.test(token) ? [kind] : []));

export const referenceFeatures: FeatureFunctions<string> = {
  token(tokens, t) {
    const word = wordOf(tokens[t]);
    return [
      `word=${word}`,
      `shape=${shapeOf(tokens[t])}`,
      `prefix=${word.slice(0, 3)}`,
      `prefix=${word.slice(0, 5)}`,
      `suffix=${word.slice(-3)}`,
      `before=${wordOf(tokens[t - 1])}`,
      `after=${wordOf(tokens[t + 1])}`,
      `place=${Math.floor((6 * t) / tokens.length)}`,
      ...kindsOf(tokens[t]),
    ];
  },
  transition: (tokens, t) => [`closing=${closingOf(tokens[t - 1])}`, `shape=${shapeOf(tokens[t])}`],
  segment(tokens, start, end) {
    const inner = tokens.slice(start, end - 1).filter((token) => !KINDS.initial.test(token));
    return [
      `length=${Math.min(end - start, 12)}`,
      `first=${wordOf(tokens[start])}`,
      `last=${wordOf(tokens[end - 1])}`,
      `lastShape=${shapeOf(tokens[end - 1])}`,
      `brackets=${openingOf(tokens[start])} ${closingOf(tokens[end - 1])}`,
      ...new Set(inner.map((token) => `inner=${closingOf(token)}`)),
      ...(start === 0 ? ["opens"] : []),
      ...(end === tokens.length ? ["closes"] : []),
    ];
  },
};
