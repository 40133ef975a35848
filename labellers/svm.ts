/** The structural SVM with margin rescaling, by cutting planes, as Kaneko et al. use it for hierarchies. */

import { checkChoice } from "../src/data/reading.js";
import { checkInteger, checkKeys, checkPositive, InputError } from "../src/errors.js";
import { dot } from "../src/numerics/matrix.js";
import type { Path } from "../src/trellis/transitions.js";
import { type Plane, PlaneSet, solveDual } from "./cutting-planes.js";
import type { FeatureRows } from "./features.js";
import { GraphDesign } from "./graph-design.js";
import { type Labeller, logLinearLabeller } from "./labeller.js";
import { type LabellerModel, trainingOf } from "./weight-model.js";

export interface SvmOptions {
  /** C in |w|² / 2 + C × the mean hinge loss. 100 by default. */
  readonly cost?: number;
  /** The objective ends within cost × tolerance of its least value. 0.01 by default. */
  readonly tolerance?: number;
  /** The share of a sequence's tokens that are wrong, by default, or their number. */
  readonly loss?: "fraction" | "count";
  /** One slack for all examples, by default, or one for each, which takes fewer passes and more memory. */
  readonly slack?: "one" | "each";
  /** Passes over the examples. 1000 by default. */
  readonly maxIterations?: number;
  /** The objective, and the dual's lower bound on it. */
  onIteration?(iteration: number, objective: number, lowerBound: number): void;
}

/** Takes the features and examples of a model. Its prior plays no part. */
export function trainSvm<Token>(model: LabellerModel<Token>, options: SvmOptions = {}): Labeller<Token> {
  const { design, sequences, parses, title } = trainingOf("trainSvm", model);
  checkKeys("trainSvm", options, ["cost", "tolerance", "loss", "slack", "maxIterations", "onIteration"]);
  if (!(design instanceof GraphDesign))
    throw new InputError("trainSvm takes hierarchies and chains with token features alone. Use train for other CRFs.");
  const cost = checkPositive("cost", options.cost ?? 100);
  const tolerance = checkPositive("tolerance", options.tolerance ?? 0.01);
  checkChoice("loss", options.loss, ["fraction", "count"]);
  checkChoice("slack", options.slack, ["one", "each"]);
  const [isFraction, isShared] = [options.loss !== "count", options.slack !== "each"];
  const maxIterations = checkInteger("maxIterations", options.maxIterations ?? 1000, 1);

  const groups = isShared ? [sequences.map((_, index) => index)] : sequences.map((_, index) => [index]);
  const sets = groups.map(() => new PlaneSet(cost / groups.length));
  const weights = new Float64Array(design.size);
  const difference = new Float64Array(design.size);

  /** The mean over a group of its examples' most violated constraints. */
  const worstPlane = (group: readonly number[], decode: ReturnType<typeof design.lossAugmented>): Plane => {
    const touched = new Set<number>();
    let loss = 0;
    for (const index of group) {
      const [sequence, truth] = [sequences[index] as FeatureRows, parses[index] as Path];
      const perStep = isFraction ? 1 / truth.length : 1;
      const rival = decode(sequence, truth, perStep);
      const { answerOf } = design.moves;
      loss += perStep * rival.filter((node, t) => answerOf[node] !== answerOf[truth[t]]).length;
      for (const [path, sign] of [
        [truth, 1],
        [rival, -1],
      ] as const)
        design.forEachWeight(sequence, path, (weight, value) => {
          difference[weight] += sign * value;
          touched.add(weight);
        });
    }
    const indices = Int32Array.from(touched)
      .filter((weight) => difference[weight] !== 0)
      .sort();
    const values = Float64Array.from(indices, (weight) => difference[weight] / group.length);
    for (const weight of indices) difference[weight] = 0;
    return { indices, values, loss: loss / group.length };
  };

  let [iteration, gap] = [0, Infinity];
  while (iteration < maxIterations) {
    const decode = design.lossAugmented(weights);
    const planes = groups.map((group) => worstPlane(group, decode));
    const halfNorm = dot(weights, weights) / 2;
    const objective = sets.reduce((total, set, at) => total + set.penalty(planes[at], weights), halfNorm);
    const lowerBound = sets.reduce((total, set) => total + set.weightedLoss(), -halfNorm);
    iteration++;
    options.onIteration?.(iteration, objective, lowerBound);
    gap = objective - lowerBound;
    if (gap <= cost * tolerance || iteration === maxIterations) break;
    for (const [at, set] of sets.entries()) set.add(planes[at], weights);
    solveDual(sets, weights, Math.max(0.1 * cost * tolerance, 0.01 * gap));
  }
  const warning = `Training stopped after ${iteration} passes, up to ${gap.toPrecision(3)} above the least objective. Raise maxIterations or tolerance.`;
  return logLinearLabeller(design, {
    description: `${model.description.replace(title, title.replace("CRF", "SVM"))}; cost ${cost}`,
    weights,
    warnings: gap <= cost * tolerance ? [] : [warning],
    isMargin: true,
  });
}
