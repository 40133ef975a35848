/** The law of the time that a walk spends in a graph, and what the lengths of walks say about the edges they took. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { logAddExp, logSumExp } from "../../src/numerics/log-space.js";
import type { DurationGraph, DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import type { Split } from "./split.js";

/** How often walks began at each node, and went from each node to each node or, in the last column, out. */
export interface WalkCounts {
  readonly entries: number[];
  readonly moves: number[][];
}

export class PhaseType implements DurationLaw {
  /** log P(the walk is at node n at its step d), at (d - 1) × N + n. */
  private readonly logAlpha: number[];

  constructor(private readonly shape: DurationGraph) {
    this.logAlpha = [...shape.logEntry];
  }

  logPmf(d: number): number {
    return logSumExp(this.leavingAt(d));
  }

  logSurvival(d: number): number {
    return logSumExp(this.at(d));
  }

  graph(): DurationGraph {
    return this.shape;
  }

  /**
   * Runs all the walks backwards together, from the longest. With the segments' lengths this gives the counts of the
   * tied M step of Keresztes (2023, section 6), or a draw of them. A censored walk ends anywhere, and takes no exit.
   */
  countWalks({ finished, censored }: Lengths, split: Split): WalkCounts {
    const nodes = this.shape.logEntry.length;
    const zeros = (count: number): number[] => arrayOf(count, () => 0);
    const into = arrayOf(nodes, (node) => this.shape.moves.filter(({ to }) => to === node));
    const moves = arrayOf(nodes, () => zeros(nodes + 1));
    let walks = zeros(nodes);
    for (let d = Math.max(finished.length, censored.length) - 1; d >= 1; d--) {
      const [here, later] = [this.at(d), walks];
      walks = censored[d] > 0 ? split(censored[d], here) : zeros(nodes);
      const take = (from: number, to: number, count: number): void => {
        walks[from] += count;
        moves[from][to] += count;
      };
      if (finished[d] > 0)
        split(finished[d], this.leavingAt(d)).forEach((count, node) => void take(node, nodes, count));
      later.forEach((arrivals, node) => {
        if (arrivals === 0) return;
        const ways = into[node].map(({ from, logWeight }) => here[from] + logWeight);
        split(arrivals, ways).forEach((count, way) => void take(into[node][way].from, node, count));
      });
    }
    return { entries: walks, moves };
  }

  private leavingAt(d: number): number[] {
    return this.at(d).map((logAlpha, node) => logAlpha + this.shape.logExit[node]);
  }

  private at(d: number): number[] {
    const { logAlpha } = this;
    const nodes = this.shape.logEntry.length;
    for (let row = logAlpha.length; row < d * nodes; row += nodes) {
      for (let node = 0; node < nodes; node++) logAlpha.push(-Infinity);
      for (const { from, to, logWeight } of this.shape.moves)
        logAlpha[row + to] = logAddExp(logAlpha[row + to], logAlpha[row - nodes + from] + logWeight);
    }
    return logAlpha.slice((d - 1) * nodes, d * nodes);
  }
}
