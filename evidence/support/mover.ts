/** Metropolis-Hastings moves that a population of points has tuned, for targets between the prior and the posterior. */
import type { Random } from "../../src/random.js";
import { Fold } from "./fold.js";
import { fitNormal, fitNormalMixture, Normal, NormalMixture } from "./normal-mixture.js";
import type { Point, Space } from "./space.js";

/** A log density on points, which must not change when exchangeable states are relabelled. */
export type Target<State> = (point: Point<State>) => number;

const TRIALS = 100;

/** It never changes once it is made, so the moves leave their target exactly invariant. */
export class Mover<State> {
  private readonly fold: Fold<State>;
  private readonly shape: Normal;
  private readonly proposal: NormalMixture;
  /** The share of the steps that propose from `proposal`. The others walk along a line. */
  private readonly independentShare: number;

  /** `points` roughly follow `target`. */
  constructor(
    private readonly space: Space<State>,
    points: readonly Point<State>[],
    target: Target<State>,
    random: Random,
  ) {
    this.fold = new Fold(space, points);
    const aligned = points.map((point) => this.fold.align(point));
    const positions = aligned.map(({ position }) => position);
    this.shape = fitNormal(positions);
    const { normals, weights } = fitNormalMixture(positions, 4);
    const wide = new Normal(
      this.shape.centre,
      this.shape.factor.map((row) => row.map((entry) => 2 * entry)),
    );
    this.proposal = new NormalMixture([...normals, wide], [...weights, points.length / 20]);
    let accepted = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const from = aligned[random.integer(aligned.length)];
      if (this.leap(from, target, random) !== from) accepted++;
    }
    this.independentShare = Math.min(0.9, Math.max(0.1, (3 * accepted) / TRIALS));
  }

  /** Relabels a point into the fold, where the moves stay. That loses nothing, since every labelling is alike. */
  admit(point: Point<State>): Point<State> {
    return this.fold.align(point);
  }

  /** Moves a point that has been admitted. */
  move(start: Point<State>, target: Target<State>, sweeps: number, random: Random): Point<State> {
    let point = start;
    for (let step = sweeps * this.space.dimension; step > 0; step--)
      point =
        random.uniform() < this.independentShare ? this.leap(point, target, random) : this.walk(point, target, random);
    return point;
  }

  private leap(from: Point<State>, target: Target<State>, random: Random): Point<State> {
    const to = this.space.at(this.proposal.draw(random));
    const logHastings = this.proposal.logDensity(from.position) - this.proposal.logDensity(to.position);
    return this.decide(from, to, target(to) - target(from) + logHastings, random);
  }

  /** Along an axis or a whitened direction, by a length of any order of magnitude: the best one differs by place. */
  private walk(from: Point<State>, target: Target<State>, random: Random): Point<State> {
    const { factor } = this.shape;
    const axis = random.integer(factor.length);
    const length = 3 * Math.exp(-5 * random.uniform() ** 3) * random.normal();
    const to = this.space.at(
      random.uniform() < 0.5
        ? from.position.with(axis, from.position[axis] + length * factor[axis][axis])
        : from.position.map((x, index) => x + length * factor[index][axis]),
    );
    return this.decide(from, this.fold.turn(to), target(to) - target(from), random);
  }

  private decide(from: Point<State>, to: Point<State>, logRatio: number, random: Random): Point<State> {
    return Math.log(random.uniform()) < logRatio && this.fold.holds(to) ? to : from;
  }
}
