/** CRFs with segments, or with moves that depend on the tokens: from weights to the lattice's scores, and back. */
import { expectedPathF1 } from "../../src/trellis/expected-f1.js";
import { bestArcs, logForward, sampleArcs } from "../../src/trellis/lattice.js";
import { PathMoments, pathEntropy } from "../../src/trellis/moments.js";
import type { Design, Labellings } from "../design.js";
import { type FeatureRows, PairTable, stepsOf, type WeightVisitor } from "../features.js";
import { labellingOfTags, OUTSIDE, type Segment } from "../tags.js";
import type { FeatureSet, FeatureSource } from "../text-features.js";
import type { Automaton } from "./automaton.js";
import { automatonOf, type CrfLayout, type Parser, parserOf, patternName, spell, weightsOfEntries } from "./layout.js";
import { type SegmentArc, SegmentShape, segmentsOfArcs } from "./segment-lattice.js";
import { Scratch, SegmentPass } from "./segment-pass.js";

/** The segment whose last token is t and whose length is d + 1 has the row t × lengths + d. */
type Encoded = Readonly<Record<"token" | "transition" | "segment", FeatureRows>>;
type Parse = readonly Segment<number>[];

export class SegmentDesign<Token> implements Design<Token, Encoded, Parse> {
  readonly size: number;
  readonly featureSource: FeatureSource;
  readonly parse: Parser;
  private readonly automaton: Automaton;
  private readonly shape: SegmentShape;
  private readonly pass: SegmentPass;
  private readonly weightOf: Int32Array;
  private readonly tables: Readonly<Record<keyof Encoded, PairTable>>;
  private readonly scratch = new Scratch();

  constructor(
    readonly layout: CrfLayout,
    private readonly features: FeatureSet<Token>,
  ) {
    this.automaton = automatonOf(layout);
    this.shape = new SegmentShape(this.automaton, layout.maxLengths, layout.segmentOrder);
    this.pass = new SegmentPass(this.shape);
    this.weightOf = weightsOfEntries(this.automaton, layout.patterns);
    const token = new PairTable(layout.token, layout.patterns.length);
    const transition = new PairTable(layout.transition, token.end);
    this.tables = { token, transition, segment: new PairTable(layout.segment, transition.end) };
    [this.size, this.featureSource, this.parse] = [this.tables.segment.end, features.source, parserOf(layout)];
  }

  segmentsOf = (labels: readonly string[]): Segment[] => labellingOfTags([...labels], this.layout.scheme).segments;
  isPossible = (parse: Parse): boolean =>
    parse.every(({ start, end, label }) => end - start <= this.layout.maxLengths[label]);

  weightNames(): string[] {
    const slotName = (slot: number): string => patternName(this.layout, this.automaton.entries[slot]);
    return [
      ...this.layout.patterns.map((pattern) => `pattern ${patternName(this.layout, pattern)}`),
      ...Object.entries(this.tables).flatMap(([kind, table]) => table.names(kind, slotName)),
    ];
  }

  encode(tokens: readonly Token[]): Encoded {
    const { token, transition, segment } = this.features;
    this.shape.cells(tokens.length);
    const lengths = this.shape.lengths(tokens.length);
    return {
      token: this.tables.token.encode(tokens.length, (t) => (token ? token(tokens, t) : [])),
      transition: this.tables.transition.encode(tokens.length, (t) =>
        transition && t > 0 ? transition(tokens, t) : [],
      ),
      segment: this.tables.segment.encode(tokens.length * lengths, (row) => {
        const [t, d] = [Math.floor(row / lengths), row % lengths];
        return segment && d <= t ? segment(tokens, t - d, t + 1) : [];
      }),
    };
  }

  forEachWeight(sequence: Encoded, parse: Parse, visit: WeightVisitor): void {
    const { automaton, tables, weightOf } = this;
    const lengths = this.shape.lengths(stepsOf(sequence.token));
    const entries = automaton.run(parse.map(({ label }) => label));
    for (const [at, { start, end, label }] of parse.entries()) {
      for (let t = start; t < end; t++) tables.token.forEachWeight(sequence.token, t, label, visit);
      for (const entry of automaton.fired(entries[at])) {
        if (weightOf[entry] >= 0) visit(weightOf[entry], 1);
        tables.transition.forEachWeight(sequence.transition, start, entry, visit);
        tables.segment.forEachWeight(sequence.segment, (end - 1) * lengths + end - start - 1, entry, visit);
      }
    }
  }

  addExpected(sequences: readonly Encoded[], weights: Float64Array, totals: Float64Array): number {
    let logPartition = 0;
    for (const sequence of sequences) {
      logPartition += this.pass.run(stepsOf(sequence.token), this.scores(sequence, weights, this.scratch));
      this.addTotals(sequence, this.pass.probabilities, totals);
    }
    return logPartition;
  }

  addCovariance(sequence: Encoded, weights: Float64Array, direction: Float64Array, totals: Float64Array): void {
    const lattice = this.shape.lattice(stepsOf(sequence.token), this.scores(sequence, weights));
    const along = this.scores(sequence, direction);
    const counts = new Float64Array(along.length);
    new PathMoments(lattice, [{ score: ({ cell }) => (cell < 0 ? 0 : along[cell]), order: 1 }]).backward(
      (arc, moment) => {
        if (arc.cell >= 0) counts[arc.cell] += moment;
      },
    );
    this.addTotals(sequence, counts, totals);
  }

  labellings(sequence: Encoded, weights: Float64Array): Labellings<Parse> {
    const { layout, pass } = this;
    const [tokens, scores] = [stepsOf(sequence.token), this.scores(sequence, weights)];
    const lattice = this.shape.lattice(tokens, scores);
    const outside = layout.labels.indexOf(OUTSIDE);
    const isOutput = ({ label }: Segment<number>): boolean => label >= 0 && label !== outside;
    let logAlpha: Float64Array | undefined;
    return {
      logPartition: () => pass.run(tokens, scores),
      best: () => spell(layout, segmentsOfArcs(bestArcs(lattice))),
      sample(random) {
        logAlpha ??= logForward(lattice);
        return spell(layout, segmentsOfArcs(sampleArcs(lattice, logAlpha, random)));
      },
      marginals: () => {
        pass.run(tokens, scores);
        return this.foldSegments(tokens, pass.probabilities);
      },
      entropy: () => pathEntropy(lattice),
      expectedF1(reference) {
        const byStart = new Map(reference.map((segment) => [segment.start, segment]));
        const isCorrect = (arc: SegmentArc): boolean =>
          isOutput(arc) && byStart.get(arc.start)?.end === arc.end && byStart.get(arc.start)?.label === arc.label;
        return expectedPathF1(lattice, {
          outputs: (arc) => Number(isOutput(arc)),
          correct: (arc) => Number(isCorrect(arc)),
          reference: reference.filter(isOutput).length,
        });
      },
    };
  }

  private scores(sequence: Encoded, weights: Float64Array, scratch = new Scratch()): Float64Array {
    const { shape, tables, weightOf } = this;
    const { labels, suffix } = this.automaton;
    const tokens = stepsOf(sequence.token);
    const [entries, classes, lengths] = [suffix.length, shape.classes, shape.lengths(tokens)];
    const scores = scratch.zeros(shape.cells(tokens));
    tables.transition.addScores(sequence.transition, weights, scores, entries);
    for (let row = 0; row < tokens * entries; row += entries)
      for (let e = 0; e < entries; e++)
        scores[row + e] += (weightOf[e] < 0 ? 0 : weights[weightOf[e]]) + (e < labels ? 0 : scores[row + suffix[e]]);

    const [byToken, inside] = [new Float64Array(tokens * labels), new Float64Array(labels)];
    const bySegment = scores.subarray(tokens * entries);
    tables.token.addScores(sequence.token, weights, byToken, labels);
    tables.segment.addScores(sequence.segment, weights, bySegment, classes);
    for (let t = 0; t < tokens; t++) {
      inside.fill(0);
      for (let d = 0, row = t * lengths * classes; d <= t && d < lengths; d++, row += classes) {
        for (let y = 0; y < labels; y++) {
          inside[y] += byToken[(t - d) * labels + y];
          bySegment[row + y] += inside[y];
        }
        for (let c = labels; c < classes; c++) bySegment[row + c] += bySegment[row + suffix[c]];
      }
    }
    return scores;
  }

  /** Adds each class's count to its suffixes, in place, and returns the counts of each token's labels. */
  private foldSegments(tokens: number, counts: Float64Array): Float64Array {
    const { labels, suffix } = this.automaton;
    const [classes, lengths] = [this.shape.classes, this.shape.lengths(tokens)];
    const [byToken, covering] = [new Float64Array(tokens * labels), new Float64Array(labels)];
    for (let t = 0; t < tokens; t++) {
      covering.fill(0);
      for (let d = Math.min(t, lengths - 1); d >= 0; d--) {
        const row = tokens * suffix.length + (t * lengths + d) * classes;
        for (let c = classes - 1; c >= labels; c--) counts[row + suffix[c]] += counts[row + c];
        for (let y = 0; y < labels; y++) {
          covering[y] += counts[row + y];
          byToken[(t - d) * labels + y] += covering[y];
        }
      }
    }
    return byToken;
  }

  /** The transpose of `scores`. It overwrites `counts`. */
  private addTotals(sequence: Encoded, counts: Float64Array, totals: Float64Array): void {
    const { tables, weightOf } = this;
    const { labels, suffix } = this.automaton;
    const [tokens, entries] = [stepsOf(sequence.token), suffix.length];
    for (let row = 0; row < tokens * entries; row += entries) {
      for (let e = entries - 1; e >= 0; e--) {
        if (e >= labels) counts[row + suffix[e]] += counts[row + e];
        if (weightOf[e] >= 0) totals[weightOf[e]] += counts[row + e];
      }
    }
    tables.transition.addTotals(sequence.transition, counts, totals, entries);
    tables.token.addTotals(sequence.token, this.foldSegments(tokens, counts), totals, labels);
    tables.segment.addTotals(sequence.segment, counts.subarray(tokens * entries), totals, this.shape.classes);
  }
}
