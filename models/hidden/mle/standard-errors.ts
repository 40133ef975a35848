/** Standard errors of the reported variables, by the delta method from the observed information. */
import { wrapAngle } from "../../../src/numerics/circle.js";
import { type Curvature, DIFFERENCE, moved } from "../../../src/numerics/peak.js";
import { type Field, reportValues, variableNames } from "../../parameters/field.js";
import type { Neighbourhood } from "./surface.js";

/** A standard error, or why there is none. */
export type Uncertainty = number | "edge" | "unidentified";

/** A variable lies along a ridge if a step on it moves the variable by more than this share of its standard error. */
const ALONG_RIDGE = 0.003;

/** One for each of `variableNames(fields)`. Estimates that lie on an edge are held there. */
export function standardErrors(fields: readonly Field[], shape: Neighbourhood & Curvature): Uncertainty[] {
  const { position, parametersAt, basis, edges, ridges } = shape;
  const isAngle = fields.flatMap((field) => variableNames([field]).map(() => field.domain?.isCircular));
  const valuesAt = (step: Float64Array, distance: number): number[] =>
    reportValues(fields, parametersAt(moved(position, step, distance)));
  /** For each variable, the root of the sum of its squared rates of change between two distances along the steps. */
  const spreadOver = (steps: readonly Float64Array[], from: number, to: number): number[] =>
    steps.reduce(
      (totals, step) => {
        const [before, after] = [valuesAt(step, from), valuesAt(step, to)];
        const gaps = after.map((value, v) => (isAngle[v] ? wrapAngle(value - before[v]) : value - before[v]));
        return totals.map((total, v) => Math.hypot(total, gaps[v] / (to - from)));
      },
      isAngle.map(() => 0),
    );
  const [offEdges, alongRidges] = [spreadOver(edges, 0, 1), spreadOver(ridges, -DIFFERENCE, DIFFERENCE)];
  return spreadOver(basis, -DIFFERENCE, DIFFERENCE).map((error, v) => {
    if (offEdges[v] > error) return "edge";
    return alongRidges[v] <= ALONG_RIDGE * error ? error : "unidentified";
  });
}
