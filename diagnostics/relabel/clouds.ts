/** Aligns draws by their parameters alone, which costs nothing per observation, and finds where that is in doubt. */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { Assignment } from "./assignment.js";
import type { Permutation, Switched } from "./method.js";
import { spread } from "./permutations.js";

type Parameters = NonNullable<Switched["parameters"]>;

/** Medians and median deviations, since the parameters of an empty state come from a prior that may have no mean. */
interface Extent {
  readonly centre: number;
  readonly scale: number;
}

const PILOT_DRAWS = 101;
const PILOT_ROUNDS = 2;
const FARTHEST = 1e6;

export class Clouds {
  /** extents[state][parameter]. */
  private extents: Extent[][];
  private readonly assignment: Assignment;

  constructor(
    private readonly switched: Switched,
    private readonly parameters: Parameters,
  ) {
    this.assignment = new Assignment(switched);
    const pilot = spread(switched.draws, PILOT_DRAWS);
    const pooled: number[][] = [];
    for (const set of switched.exchangeable) {
      const scales = parameters[set[0]].map(
        (_, p) => extentOf(set.flatMap((state) => pilot.map((draw) => parameters[state][p][draw]))).scale || 1,
      );
      for (const state of set) pooled[state] = scales;
    }
    this.extents = parameters.map((own, state) =>
      own.map((values, p) => ({ centre: values[switched.best ?? 0], scale: pooled[state][p] })),
    );
    for (let round = 0; round < PILOT_ROUNDS; round++) {
      const aligned = pilot.map((draw) => this.nearest(draw));
      this.extents = parameters.map((own, state) =>
        own.map((_, p) => {
          const { centre, scale } = extentOf(pilot.map((draw, index) => parameters[aligned[index][state]][p][draw]));
          return { centre, scale: Math.max(scale, pooled[state][p] / FARTHEST) };
        }),
      );
    }
  }

  /** The labelling that puts the draw's states nearest to the clouds. */
  nearest(draw: number): Permutation {
    this.writeCosts(draw, this.assignment.cost);
    return this.assignment.solve();
  }

  /** Distances in units of scale, which are negative log densities if the clouds are Laplace distributions. */
  writeCosts(draw: number, cost: Float64Array): void {
    const { states, exchangeable } = this.switched;
    for (const set of exchangeable)
      for (const state of set) {
        const extents = this.extents[state];
        for (const old of set) {
          let distance = 0;
          for (let p = 0; p < extents.length; p++) {
            const gap = Math.abs(this.parameters[old][p][draw] - extents[p].centre) / extents[p].scale;
            distance += Number.isNaN(gap) ? FARTHEST : Math.min(gap, FARTHEST);
          }
          cost[state * states + old] = distance;
        }
      }
  }

  /** The draws in which some pair of states is not on its own sides of the parameter that best tells the two apart. */
  strays(aligned: readonly Permutation[]): number[] {
    const isStray = new Uint8Array(aligned.length);
    for (const set of this.switched.exchangeable)
      for (const a of set)
        for (const b of set) {
          if (a === b) continue;
          const [own, other] = [this.extents[a], this.extents[b]];
          const gaps = own.map(({ centre, scale }, p) => (other[p].centre - centre) / (scale + other[p].scale));
          const p = range(gaps.length).reduce((best, p) => (Math.abs(gaps[p]) > Math.abs(gaps[best]) ? p : best));
          const border = own[p].centre + gaps[p] * own[p].scale;
          for (let draw = 0; draw < aligned.length; draw++)
            if (!((border - this.parameters[aligned[draw][a]][p][draw]) * gaps[p] > 0)) isStray[draw] = 1;
        }
    return range(aligned.length).filter((draw) => isStray[draw]);
  }

  /** Of the given draws, those at either end of some parameter of some state. */
  extremes(aligned: readonly Permutation[], among: readonly number[]): number[] {
    const ends = this.parameters.flatMap((own, state) =>
      arrayOf(own.length, (p) => {
        let [lowest, highest, least, most] = [among[0], among[0], Infinity, -Infinity];
        for (let index = 0; index < among.length; index++) {
          const value = this.parameters[aligned[among[index]][state]][p][among[index]];
          if (value < least) [lowest, least] = [among[index], value];
          if (value > most) [highest, most] = [among[index], value];
        }
        return [lowest, highest];
      }),
    );
    return [...new Set(ends.flat())];
  }
}

function extentOf(values: readonly number[]): Extent {
  const middle = (items: Float64Array): number => items.sort()[items.length >> 1];
  const sorted = new Float64Array(values);
  const centre = middle(sorted);
  return { centre, scale: middle(sorted.map((value) => Math.abs(value - centre))) };
}
