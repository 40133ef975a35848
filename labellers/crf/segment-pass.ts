/** Forward-backward over segmentations in scaled probabilities: the inner loop of training a semi-Markov CRF. */
import { PathMoments } from "../../src/trellis/moments.js";
import type { SegmentShape } from "./segment-lattice.js";

/**
 * Every labelling is allowed, so the futures of two states at one boundary differ only by the scores that still
 * remember the difference. While those add up to less than this, nothing that underflows can matter later.
 */
const MAX_ADVANTAGE = 600;

/** An array that grows to the longest sequence and is then reused. */
export class Scratch {
  private values = new Float64Array(0);

  zeros(length: number): Float64Array {
    if (this.values.length < length) this.values = new Float64Array(length);
    return this.values.fill(0, 0, length);
  }
}

export class SegmentPass {
  private readonly buffers = [new Scratch(), new Scratch(), new Scratch(), new Scratch(), new Scratch()];
  /** Per cell: the exponential of its score, in the scale of its last token if it is a segment's. */
  private factor: Float64Array = new Float64Array(0);
  /** The weight of all that leads to a segment which begins at token t in state p, at p × tokens + t. */
  private begun: Float64Array = new Float64Array(0);
  /** Per token: what the weights of the segments that end there were divided by. */
  private totals: Float64Array = new Float64Array(0);
  /** Per cell: the probability that a segmentation uses it. Good until the next run. */
  probabilities: Float64Array = new Float64Array(0);

  constructor(private readonly shape: SegmentShape) {}

  /** Returns log Z. */
  run(tokens: number, scores: Float64Array): number {
    const { shape, buffers } = this;
    const cells = shape.cells(tokens);
    this.probabilities = buffers[0].zeros(cells);
    if (this.spread(tokens, scores) * (shape.order + 2) < MAX_ADVANTAGE) {
      this.factor = buffers[1].zeros(cells);
      this.begun = buffers[2].zeros(tokens * shape.classOf.length);
      this.totals = buffers[3].zeros(tokens);
      const logPartition = this.forward(tokens, scores);
      this.backward(tokens);
      return logPartition;
    }
    const moments = new PathMoments(shape.lattice(tokens, scores), []);
    moments.backward(({ cell }, probability) => {
      if (cell >= 0) this.probabilities[cell] += probability;
    });
    return moments.logPartition;
  }

  /** How much the earlier labels can change the score of one segment. */
  private spread(tokens: number, scores: Float64Array): number {
    const { classes, labelOf, automaton } = this.shape;
    const firstSegment = this.shape.firstSegmentCell(tokens);
    let [least, most, byClass] = [0, 0, 0];
    for (let cell = 0; cell < firstSegment; cell++) {
      if (scores[cell] < least) least = scores[cell];
      if (scores[cell] > most) most = scores[cell];
    }
    for (let row = firstSegment, end = this.shape.cells(tokens); row < end; row += classes)
      for (let c = automaton.labels; c < classes; c++)
        byClass = Math.max(byClass, Math.abs(scores[row + c] - scores[row + labelOf[c]]));
    return most - least + 2 * byClass;
  }

  private forward(tokens: number, scores: Float64Array): number {
    const { factor, begun, probabilities: flow, shape } = this;
    const { classes, classOf, maxLength } = shape;
    const { labels, entryOf, stateAfter } = shape.automaton;
    const [states, entries, lengths] = [classOf.length, stateAfter.length, shape.lengths(tokens)];
    const alpha = new Float64Array(states);
    const logScale = new Float64Array(tokens + 1);
    for (let t = 0; t < tokens; t++) {
      const row = t * entries;
      if (t === 0) flow.fill(1, 0, labels);
      for (let p = 0; p < states; p++) {
        const weight = alpha[p];
        for (let move = p * labels, stop = move + labels; move < stop; move++) flow[row + entryOf[move]] += weight;
      }
      for (let e = 0, cell = row; e < entries; e++, cell++) {
        // Most entries have no feature that changes from one token to the next.
        const isSame = t > 0 && scores[cell] === scores[cell - entries];
        factor[cell] = isSame ? factor[cell - entries] : Math.exp(scores[cell]);
        flow[cell] *= factor[cell];
        begun[stateAfter[e] * tokens + t] += flow[cell];
      }

      const first = tokens * entries + t * lengths * classes;
      let top = -Infinity;
      for (let c = 0; c < classes; c++) {
        for (let d = 0, reach = Math.min(maxLength[c], t + 1); d < reach; d++) {
          const logWeight = scores[first + d * classes + c] + logScale[t - d];
          if (logWeight > top) top = logWeight;
        }
      }
      for (let c = 0; c < classes; c++)
        for (let d = 0, reach = Math.min(maxLength[c], t + 1); d < reach; d++)
          factor[first + d * classes + c] = Math.exp(scores[first + d * classes + c] + logScale[t - d] - top);
      let total = 0;
      for (let p = 0; p < states; p++) {
        let weight = 0;
        const stop = p * tokens + t - Math.min(maxLength[classOf[p]], t + 1);
        for (let at = p * tokens + t, cell = first + classOf[p]; at > stop; at--, cell += classes)
          weight += begun[at] * factor[cell];
        alpha[p] = weight;
        total += weight;
      }
      for (let p = 0; p < states; p++) alpha[p] /= total;
      this.totals[t] = total;
      logScale[t + 1] = top + Math.log(total);
    }
    return logScale[tokens];
  }

  private backward(tokens: number): void {
    const { factor, begun, probabilities, shape } = this;
    const { classes, classOf, maxLength } = shape;
    const { labels, entryOf, stateAfter } = shape.automaton;
    const [states, entries, lengths] = [classOf.length, stateAfter.length, shape.lengths(tokens)];
    const beta = new Float64Array(states).fill(1);
    const begunBeta = this.buffers[4].zeros(tokens * states);
    for (let t = tokens - 1; t >= 0; t--) {
      const first = tokens * entries + t * lengths * classes;
      for (let p = 0; p < states; p++) {
        const future = beta[p] / this.totals[t];
        const stop = p * tokens + t - Math.min(maxLength[classOf[p]], t + 1);
        for (let at = p * tokens + t, cell = first + classOf[p]; at > stop; at--, cell += classes) {
          const part = factor[cell] * future;
          begunBeta[at] += part;
          probabilities[cell] += begun[at] * part;
        }
      }
      const row = t * entries;
      for (let e = 0; e < entries; e++) {
        const future = begunBeta[stateAfter[e] * tokens + t];
        probabilities[row + e] *= future;
        factor[row + e] *= future;
      }
      for (let p = 0; p < states; p++) {
        let future = 0;
        for (let move = p * labels, stop = move + labels; move < stop; move++) future += factor[row + entryOf[move]];
        beta[p] = future;
      }
    }
  }
}
