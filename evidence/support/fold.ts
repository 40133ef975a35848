/**
 * Folds the equal modes of a model with exchangeable states on to one. Of the labellings of a point, the fold holds
 * the one that lies nearest to a pivot. So the evidence is the integral over the fold times the number of labellings,
 * exactly, wherever the pivot is and however the labels of a chain switched. In the same way, of the turns of an
 * angle, which all have the same density, the fold holds the one about the mean direction of its aligned points.
 */
import { mean, variance } from "../../diagnostics/chains.js";
import { Assignment } from "../../diagnostics/relabel/assignment.js";
import { nestingOf, spread } from "../../diagnostics/relabel/permutations.js";
import { circularVariables } from "../../src/model.js";
import { argMax, range, sum } from "../../src/numerics/arrays.js";
import { circularMean, isWithinTurn, wrapAngle, wrapAngles } from "../../src/numerics/circle.js";
import { logFactorial } from "../../src/numerics/special.js";
import { logDensity, type Point, type Space } from "./space.js";

const POINTS_FOR_PIVOT = 400;
const REFINEMENTS = 6;

/** A row for each state, and a column for each of its own parameters. */
type Features = number[][];

export class Fold<State> {
  /** The sets of states within which labels are folded. Together they hold every state. */
  readonly sets: readonly (readonly number[])[];
  /** Whether each state has a parameter of its own that varies. Only those can be told apart. */
  readonly isDistinct: readonly boolean[];
  /** The log of the number of labellings. */
  readonly logSize: number;
  private readonly own: readonly (readonly number[])[];
  private readonly assignment: Assignment;
  private readonly scales: readonly number[];
  /** Which columns of the features are angles. */
  private readonly isAngle: readonly boolean[];
  /** The middle of the turn that is held, for each coordinate that is an angle. */
  private middles: readonly number[] = [];
  private centre: Features = [];
  private width: Features = [];

  constructor(
    private readonly space: Space<State>,
    points: readonly Point<State>[],
  ) {
    const { labels, hidden } = space.model;
    this.own = hidden && labels ? labels.parameters : [];
    const chosen = spread(points.length, this.own.length > 1 ? POINTS_FOR_PIVOT : 0).map((index) => points[index]);
    const rows = chosen.map(({ state }) => space.model.report(state));
    this.isDistinct = this.own.map((variables) => variables.some((v) => rows.some((row) => row[v] !== rows[0][v])));
    this.sets = (hidden && labels ? labels.exchangeable : []).flatMap((set) =>
      set.every((k) => this.isDistinct[k]) ? [set] : set.map((k) => [k]),
    );
    const symmetry = { exchangeable: this.sets, tree: labels?.tree };
    const tree = nestingOf(symmetry);
    this.logSize = tree
      ? tree.reduceRight((below, branching) => logFactorial(branching) + branching * below, 0)
      : sum(this.sets.map(({ length }) => logFactorial(length)));
    this.assignment = new Assignment({ states: this.own.length, ...symmetry });
    this.scales = (this.own[0] ?? []).map((_, column) => {
      const sizes = rows.flatMap((row) => this.own.map((variables) => Math.abs(row[variables[column]])));
      return Float64Array.from(sizes).sort()[sizes.length >> 1] / 4 || 1;
    });
    const angles = circularVariables(space.model);
    this.isAngle = (this.own[0] ?? []).map((v) => angles?.[v] ?? false);
    if (chosen.length > 0) this.fitPivot(chosen);
    this.centreTurns(points);
  }

  /** Centres the turn of each angle on the points, once `prepare` and the fold have relabelled them. */
  centreTurns(points: readonly Point<State>[], prepare = (point: Point<State>): Point<State> => point): void {
    const { isCircular } = this.space.coordinates;
    if (!isCircular) return;
    const aligned = spread(points.length, POINTS_FOR_PIVOT).map((index) => this.relabel(prepare(points[index])));
    this.middles = isCircular.map((_, index) => circularMean(aligned.map(({ position }) => position[index])));
  }

  /** The permutation that takes a state into the fold, and how far from the pivot it then lies. */
  nearest(state: State): { permutation: readonly number[]; distance: number } {
    const permutation = this.assign(this.featuresOf(state));
    return { permutation, distance: this.assignment.total(permutation) };
  }

  holds({ state, position }: Point<State>): boolean {
    if (!isWithinTurn(position, this.space.coordinates.isCircular, this.middles)) return false;
    return this.logSize === 0 || this.nearest(state).permutation.every((old, k) => old === k);
  }

  align(point: Point<State>): Point<State> {
    return this.turn(this.relabel(point));
  }

  /** The same point, with its angles on the turns that are held. */
  turn(point: Point<State>): Point<State> {
    const position = wrapAngles(point.position, this.space.coordinates.isCircular, this.middles);
    return position === point.position ? point : { ...point, position };
  }

  private relabel(point: Point<State>): Point<State> {
    return this.logSize === 0 ? point : this.space.relabel(point, this.nearest(point.state).permutation);
  }

  /** Linear near 0 and logarithmic far from it, which tames the tails of an empty state's parameters. Angles have none. */
  private featuresOf(state: State): Features {
    const row = this.space.model.report(state);
    return this.own.map((variables) =>
      variables.map((v, column) => (this.isAngle[column] ? row[v] : Math.asinh(row[v] / this.scales[column]))),
    );
  }

  /** One column of some features, with angles laid out about their mean direction. */
  private columnOf(rows: Features, column: number): number[] {
    const values = rows.map((row) => row[column]);
    if (!this.isAngle[column]) return values;
    const direction = circularMean(values);
    return values.map((angle) => wrapAngle(angle, direction));
  }

  private assign(features: Features): readonly number[] {
    const { length } = features;
    for (let slot = 0; slot < length; slot++)
      for (let old = 0; old < length; old++) {
        let cost = 0;
        for (let column = 0; column < this.scales.length; column++) {
          const gap = features[old][column] - this.centre[slot][column];
          cost += ((this.isAngle[column] ? wrapAngle(gap) : gap) / this.width[slot][column]) ** 2;
        }
        this.assignment.cost[slot * length + old] = Number.isFinite(cost) ? cost : 1e100;
      }
    return this.assignment.solve();
  }

  /** Starts at the best point, then takes the mean and spread of the points as it has aligned them, in turn. */
  private fitPivot(points: readonly Point<State>[]): void {
    const all = points.map(({ state }) => this.featuresOf(state));
    const columns = range(this.scales.length);
    const pooled = columns.map((column) => Math.sqrt(variance(this.columnOf(all.flat(), column))) || 1);
    this.centre = all[argMax(points.map((point) => logDensity(point)))];
    this.width = this.own.map(() => pooled);
    for (let round = 0; round < REFINEMENTS; round++) {
      const aligned = all.map((features) => this.assign(features).map((old) => features[old]));
      const values = this.own.map((_, k) =>
        columns.map((column) =>
          this.columnOf(
            aligned.map((features) => features[k]),
            column,
          ),
        ),
      );
      this.centre = values.map((row) => row.map(mean));
      this.width = values.map((row) => row.map((x, column) => Math.sqrt(variance(x) || 0) + 1e-3 * pooled[column]));
    }
  }
}
