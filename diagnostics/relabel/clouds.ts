/** Aligns draws by their parameters alone, which costs nothing per observation, and finds where that is in doubt. */
import { argMax, arrayOf, range } from "../../src/numerics/arrays.js";
import { circularMean, wrapAngle } from "../../src/numerics/circle.js";
import { Assignment } from "./assignment.js";
import { ascending, spread } from "./permutations.js";
import type { Permutation, Shape, StateParameters } from "./shape.js";

type Values = StateParameters["values"];

/** Medians and median deviations, since the parameters of an empty state come from a prior that may have no mean. */
interface Extent {
  readonly centre: number;
  readonly scale: number;
  readonly isCircular: boolean;
}

const PILOT_DRAWS = 101;
const PILOT_ROUNDS = 2;
const FARTHEST = 1e6;

/** Starts from the states of one draw, and moves the clouds to where a few draws, matched to them, lie. */
export function findClouds(shape: Shape, { values, isCircular }: Omit<StateParameters, "names">, best: number): Clouds {
  const pilot = spread(shape.draws, PILOT_DRAWS);
  const first = ascending(shape, (state) => values[state][0][best]);
  const extents: Extent[][] = [];
  for (const set of shape.exchangeable) {
    const pooled = values[set[0]].map((_, p) =>
      extentOf(
        set.flatMap((k) => pilot.map((draw) => values[k][p][draw])),
        isCircular?.[p],
      ),
    );
    for (const state of set)
      extents[state] = pooled.map((all, p) => ({
        ...all,
        centre: values[first[state]][p][best],
        scale: all.scale || 1,
      }));
  }
  let clouds = new Clouds(shape, values, extents);
  for (let round = 0; round < PILOT_ROUNDS; round++) {
    const aligned: Permutation[] = [];
    for (const draw of pilot) aligned[draw] = clouds.nearest(draw);
    clouds = clouds.under(aligned);
  }
  return clouds;
}

export class Clouds {
  private readonly assignment: Assignment;

  constructor(
    private readonly shape: Shape,
    private readonly values: Values,
    /** extents[state][parameter]. */
    private readonly extents: readonly (readonly Extent[])[],
  ) {
    this.assignment = new Assignment(shape);
  }

  /** The clouds of the draws under these labels. A parameter that hardly varies keeps a scale above 0. */
  under(aligned: readonly Permutation[]): Clouds {
    const pilot = spread(this.shape.draws, PILOT_DRAWS);
    const extents = this.extents.map((own, state) =>
      own.map((before, p) => {
        const extent = extentOf(
          pilot.map((draw) => this.values[aligned[draw][state]][p][draw]),
          before.isCircular,
        );
        return { ...extent, scale: extent.scale || before.scale };
      }),
    );
    return new Clouds(this.shape, this.values, extents);
  }

  /** The labelling that puts the draw's states nearest to the clouds. */
  nearest(draw: number): Permutation {
    this.writeCosts(draw, this.assignment.cost);
    // Distances along a line often tie, and the order as sampled must not decide between them.
    return this.assignment.solve(ascending(this.shape, (state) => this.values[state][0][draw]));
  }

  /** Distances in units of scale, which are negative log densities if the clouds are Laplace distributions. */
  writeCosts(draw: number, cost: Float64Array): void {
    const { states, exchangeable } = this.shape;
    for (const set of exchangeable)
      for (const state of set) {
        const extents = this.extents[state];
        for (const old of set) {
          let distance = 0;
          for (let p = 0; p < extents.length; p++)
            distance += standardGap(
              this.values[old][p][draw],
              extents[p].centre,
              extents[p].scale,
              extents[p].isCircular,
            );
          cost[state * states + old] = distance;
        }
      }
  }

  /** The draws in which some pair of states is not on its own sides of the parameter that best tells the two apart. */
  strays(aligned: readonly Permutation[]): number[] {
    const isStray = new Uint8Array(aligned.length);
    for (const set of this.shape.exchangeable)
      for (const a of set)
        for (const b of set) {
          if (a === b) continue;
          const [own, other] = [this.extents[a], this.extents[b]];
          const gaps = own.map(
            (extent, p) => (near(other[p].centre, extent) - extent.centre) / (extent.scale + other[p].scale),
          );
          const p = argMax(gaps.map(Math.abs));
          const border = own[p].centre + gaps[p] * own[p].scale;
          // On a circle, two clouds have a second border.
          const gapTo = (value: number, { centre, scale }: Extent): number => standardGap(value, centre, scale, true);
          for (let draw = 0; draw < aligned.length; draw++) {
            const value = this.values[aligned[draw][a]][p][draw];
            if (!(own[p].isCircular ? gapTo(value, own[p]) < gapTo(value, other[p]) : (border - value) * gaps[p] > 0))
              isStray[draw] = 1;
          }
        }
    return range(aligned.length).filter((draw) => isStray[draw]);
  }

  /** Of the given draws, those at either end of some parameter of some state. */
  extremes(aligned: readonly Permutation[], among: readonly number[]): number[] {
    const ends = this.values.flatMap((own, state) =>
      arrayOf(own.length, (p) => {
        let [lowest, highest, least, most] = [among[0], among[0], Infinity, -Infinity];
        for (let index = 0; index < among.length; index++) {
          const value = near(this.values[aligned[among[index]][state]][p][among[index]], this.extents[state][p]);
          if (value < least) [lowest, least] = [among[index], value];
          if (value > most) [highest, most] = [among[index], value];
        }
        return [lowest, highest];
      }),
    );
    return [...new Set(ends.flat())];
  }
}

/** An angle on the turn that is nearest to the cloud, and any other value as it is. */
function near(value: number, { centre, isCircular }: Extent): number {
  return isCircular ? wrapAngle(value, centre) : value;
}

/** |value - centre| / scale, the short way round for an angle, kept finite and small enough to add to others. */
export function standardGap(value: number, centre: number, scale: number, isCircular = false): number {
  const gap = value === centre ? 0 : Math.abs(isCircular ? wrapAngle(value - centre) : value - centre) / scale;
  return Number.isNaN(gap) ? FARTHEST : Math.min(gap, FARTHEST);
}

function extentOf(values: readonly number[], isCircular = false): Extent {
  const middle = (items: Float64Array): number => items.sort()[items.length >> 1];
  const direction = isCircular ? circularMean(values) : 0;
  const sorted = new Float64Array(isCircular ? values.map((value) => wrapAngle(value, direction)) : values);
  const centre = middle(sorted);
  return { centre, scale: middle(sorted.map((value) => Math.abs(value - centre))), isCircular };
}
