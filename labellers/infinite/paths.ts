/** Searching and sampling the labellings of one sequence, when each label's score depends on all before it. */
import type { Random } from "../../src/random.js";
import { bestArcs, type Lattice, logForward, sampleArcs } from "../../src/trellis/lattice.js";
import { type SegmentArc, segmentsOfArcs } from "../crf/segment-lattice.js";
import type { History } from "../memoizer/context-tree.js";
import { freeze, type InfiniteDesign, type LogPredict, type TokenScores } from "./design.js";

export interface Decoding {
  /** The best of the paths that were met. */
  readonly path: number[];
  readonly score: number;
  readonly rounds: number;
  readonly stop: "stable" | "cycle" | "limit";
}

/** A path with the first-order chain that is frozen at it. */
interface Standpoint {
  readonly path: number[];
  readonly lattice: Lattice<SegmentArc>;
  readonly logAlpha: Float64Array;
  /** The log probability that the chain proposes a path. */
  logProposal(path: readonly number[]): number;
}

const MAX_ROUNDS = 20;

const pathOf = (arcs: SegmentArc[]): number[] => segmentsOfArcs(arcs).map(({ label }) => label);

export class InfinitePaths {
  constructor(
    private readonly design: Pick<InfiniteDesign<unknown>, "labels" | "shape" | "chainScores">,
    private readonly scores: TokenScores,
    private readonly logPredict: LogPredict,
  ) {}

  /** The true score: the log probability of a path, up to a constant. */
  score(path: readonly number[]): number {
    let [total, history] = [0, undefined as History];
    for (const [t, symbol] of path.entries()) {
      total += this.stepScore(t, symbol, this.logPredict(history));
      history = { symbol, before: history };
    }
    return total;
  }

  /** From left to right, keeping the `width` best beginnings under the true score. */
  beamSearch(width: number): number[] {
    let beam = [{ score: 0, history: undefined as History }];
    for (let t = 0; t < this.scores.tokens; t++) {
      const next: typeof beam = [];
      for (const { score: before, history } of beam) {
        const logQ = this.logPredict(history);
        for (let symbol = 0; symbol < logQ.length; symbol++) {
          const score = before + this.stepScore(t, symbol, logQ);
          if (next.length === width && score <= next[width - 1].score) continue;
          next.splice(next.findLastIndex((kept) => kept.score >= score) + 1, 0, {
            score,
            history: { symbol, before: history },
          });
          if (next.length > width) next.pop();
        }
      }
      beam = next;
    }
    const path: number[] = [];
    for (let rest = beam[0].history; rest; rest = rest.before) path.push(rest.symbol);
    return path.reverse();
  }

  /** The paper's decoder: Viterbi with the history frozen at the last path, again and again. It can fall, and cycle. */
  decode(start: number[]): Decoding {
    const seen = new Set([start.join()]);
    let best = { path: start, score: this.score(start) };
    for (let rounds = 1, last = start; rounds <= MAX_ROUNDS; rounds++) {
      const path = pathOf(bestArcs(this.frozenAt(last).lattice));
      const key = path.join();
      if (seen.has(key)) return { ...best, rounds, stop: key === last.join() ? "stable" : "cycle" };
      seen.add(key);
      const score = this.score(path);
      if (score > best.score) best = { path, score };
      last = path;
    }
    return { ...best, rounds: MAX_ROUNDS, stop: "limit" };
  }

  /**
   * A Metropolis-Hastings chain whose limit is the true law of the path. It proposes from the chain frozen at the
   * present path, so the way back has to be weighed under the chain frozen at the proposal.
   */
  *chain(start: number[], random: Random): Generator<{ path: number[]; accepted: boolean }, never> {
    for (let here = this.standAt(start); ; ) {
      const path = pathOf(sampleArcs(here.lattice, here.logAlpha, random));
      const there = path.every((label, t) => label === here.path[t]) ? here : this.standAt(path);
      const logRatio = this.score(path) - this.score(here.path) + there.logProposal(here.path) - here.logProposal(path);
      const accepted = Math.log(random.uniform()) < logRatio;
      if (accepted) here = there;
      yield { path: here.path, accepted };
    }
  }

  private stepScore(t: number, symbol: number, logQ: Float64Array): number {
    const cell = t * this.design.labels + symbol;
    return this.scores.own[cell] + (t > 0 ? this.scores.trust[cell] * logQ[symbol] : 0);
  }

  private frozenAt(path: readonly number[]): { logQ: readonly Float64Array[]; lattice: Lattice<SegmentArc> } {
    const { design, scores } = this;
    const logQ = freeze(path, design.labels, this.logPredict);
    return { logQ, lattice: design.shape.lattice(scores.tokens, design.chainScores(scores, logQ)) };
  }

  private standAt(path: number[]): Standpoint {
    const { logQ, lattice } = this.frozenAt(path);
    const logAlpha = logForward(lattice);
    const logProposal = (other: readonly number[]): number =>
      other.reduce(
        (total, symbol, t) => total + this.stepScore(t, symbol, logQ[(t - 1) * this.design.labels + other[t - 1]]),
        -logAlpha[lattice.vertices - 1],
      );
    return { path, lattice, logAlpha, logProposal };
  }
}
