/** A user's feature functions, and the sparse table that pairs each feature with labels or label patterns. */
import { checkKeys, InputError, show } from "../src/errors.js";

/** Names of features that are present, or names with values. */
export type Features = readonly string[] | Readonly<Record<string, number>>;

export type TokenFeatures<Token> = (tokens: readonly Token[], t: number) => Features;

export interface FeatureFunctions<Token> {
  /** Paired with the label of token t. */
  readonly token?: TokenFeatures<Token>;
  /** Paired with the label patterns whose last segment starts at token t, which is never the first. */
  readonly transition?: TokenFeatures<Token>;
  /** Paired with the label of the segment `tokens.slice(start, end)`. */
  readonly segment?: (tokens: readonly Token[], start: number, end: number) => Features;
}

export const FEATURE_KINDS = ["token", "transition", "segment"] as const;
export type FeatureKind = (typeof FEATURE_KINDS)[number];

/** A bare function gives token features. */
export type FeatureOption<Token> = TokenFeatures<Token> | FeatureFunctions<Token>;

export function checkFeatureOption<Token>(
  option: FeatureOption<Token>,
  kinds: readonly FeatureKind[],
): FeatureFunctions<Token> {
  if (typeof option === "function") return { token: option };
  checkKeys("features, unless it is a function,", option, kinds);
  for (const [kind, value] of Object.entries(option))
    if (value !== undefined && typeof value !== "function")
      throw new InputError(`features.${kind} must be a function, but is ${show(value)}.`);
  return option;
}

/** A value of 0 is the same as no feature. */
export function forEachFeature(features: Features, visit: (name: string, value: number) => void): void {
  if (Array.isArray(features)) {
    for (const name of features) {
      if (typeof name !== "string") throw new InputError(`A feature's name must be text, but is ${show(name)}.`);
      visit(name, 1);
    }
    return;
  }
  if (Object.prototype.toString.call(features) !== "[object Object]")
    throw new InputError(
      `A feature function must return an array of names or an object of numbers, but returned ${show(features)}.`,
    );
  for (const [name, value] of Object.entries(features)) {
    if (!Number.isFinite(value))
      throw new InputError(`The feature ${show(name)} must be a finite number, but is ${show(value)}.`);
    if (value !== 0) visit(name, value);
  }
}

/** Each feature with the slots that it has a weight for, ascending. A slot is a label or a label pattern. */
export type Pairs = readonly (readonly [feature: string, slots: readonly number[]])[];

/** Gathers the pairs that occur in the examples. */
export class PairCollector {
  private readonly slots = new Map<string, Set<number>>();

  add(features: Features, slots: readonly number[]): void {
    if (slots.length === 0) return;
    forEachFeature(features, (name) => {
      const known = this.slots.get(name);
      if (!known) this.slots.set(name, new Set(slots));
      else for (const slot of slots) known.add(slot);
    });
  }

  /** Every feature is also paired with the slots in `always`. */
  pairs(always: readonly number[] = []): Pairs {
    return Array.from(this.slots, ([name, slots]) => [name, [...new Set([...always, ...slots])].sort((a, b) => a - b)]);
  }
}

/** The known features of several tokens or segments: row r has those from first[r] up to first[r + 1]. */
export interface FeatureRows {
  readonly first: Int32Array;
  readonly feature: Int32Array;
  readonly value: Float64Array;
}

export function stepsOf({ first }: FeatureRows): number {
  return first.length - 1;
}

/** One weight for each pair, numbered from `offset`. Tables of scores hold row r's slot s at r × width + s. */
export class PairTable {
  /** The number of the first weight after this table's. */
  readonly end: number;
  private readonly numbers = new Map<string, number>();
  private readonly first: Int32Array;
  private readonly slot: Int32Array;

  constructor(
    private readonly pairs: Pairs,
    readonly offset: number,
  ) {
    this.first = new Int32Array(pairs.length + 1);
    for (const [feature, [name, slots]] of pairs.entries()) {
      this.numbers.set(name, feature);
      this.first[feature + 1] = this.first[feature] + slots.length;
    }
    this.slot = new Int32Array(this.first[pairs.length]);
    for (const [feature, [, slots]] of pairs.entries()) this.slot.set(slots, this.first[feature]);
    this.end = offset + this.slot.length;
  }

  names(kind: string, slotName: (slot: number) => string): string[] {
    return this.pairs.flatMap(([name, slots]) => slots.map((slot) => `${kind} ${name}: ${slotName(slot)}`));
  }

  /** Features that the table has never seen are left out. */
  encode(rows: number, featuresOf: (row: number) => Features): FeatureRows {
    const [first, feature, value] = [new Int32Array(rows + 1), [] as number[], [] as number[]];
    const keep = (name: string, amount: number): void => {
      const number = this.numbers.get(name);
      if (number === undefined) return;
      feature.push(number);
      value.push(amount);
    };
    for (let row = 0; row < rows; row++) {
      forEachFeature(featuresOf(row), keep);
      first[row + 1] = feature.length;
    }
    return { first, feature: Int32Array.from(feature), value: Float64Array.from(value) };
  }

  addScores(rows: FeatureRows, weights: Float64Array, scores: Float64Array, width: number): void {
    const { first, slot, offset } = this;
    for (let row = 0, at = 0, cell = 0; row < rows.first.length - 1; row++, cell += width) {
      for (const stop = rows.first[row + 1]; at < stop; at++) {
        const value = rows.value[at];
        const last = first[rows.feature[at] + 1];
        for (let pair = first[rows.feature[at]]; pair < last; pair++)
          scores[cell + slot[pair]] += value * weights[offset + pair];
      }
    }
  }

  /** The transpose of `addScores`: from how often each row takes each slot to the total of each weight's feature. */
  addTotals(rows: FeatureRows, counts: Float64Array, totals: Float64Array, width: number): void {
    const { first, slot, offset } = this;
    for (let row = 0, at = 0, cell = 0; row < rows.first.length - 1; row++, cell += width) {
      for (const stop = rows.first[row + 1]; at < stop; at++) {
        const value = rows.value[at];
        const last = first[rows.feature[at] + 1];
        for (let pair = first[rows.feature[at]]; pair < last; pair++)
          totals[offset + pair] += value * counts[cell + slot[pair]];
      }
    }
  }

  /** Visits the weights that fire when a row takes a slot. */
  forEachWeight(rows: FeatureRows, row: number, slot: number, visit: WeightVisitor): void {
    for (let at = rows.first[row]; at < rows.first[row + 1]; at++) {
      const feature = rows.feature[at];
      for (let pair = this.first[feature]; pair < this.first[feature + 1]; pair++)
        if (this.slot[pair] === slot) visit(this.offset + pair, rows.value[at]);
    }
  }
}

export type WeightVisitor = (weight: number, value: number) => void;
