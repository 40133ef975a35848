/** What a fit records of its relabelling. */
import type { Draws, Relabelling } from "../../src/draws.js";
import type { Model } from "../../src/model.js";
import { sum } from "../../src/numerics/arrays.js";
import { circularMean, wrapAngle } from "../../src/numerics/circle.js";
import { roughly } from "./ambiguity.js";
import { type Group, gather, stateCount } from "./label-columns.js";
import type { Choice, Solved } from "./solve.js";

export interface Outcome {
  readonly group: Group;
  readonly solved: Solved;
  readonly observations: number;
  /** The method did not work on these draws, so the default was used. */
  readonly hasFallenBack?: boolean;
}

/** With a varying count, the details are those of the count that has the most draws. */
export function describe(
  model: Model,
  { name }: Choice,
  outcomes: readonly Outcome[],
  draws: Draws,
  total: number,
): Relabelling {
  const [{ group, solved, observations }] = outcomes;
  const ambiguous = sum(outcomes.map(({ group, solved }) => group.size * solved.ambiguity.share)) / total;
  const { length = 0 } = group.model.hidden ?? {};
  const fallen = outcomes.filter(({ hasFallenBack }) => hasFallenBack).map(({ group }) => stateCount(group.model));
  const unit = model.varying?.variable;
  const sentences = [
    unit && `Each number of ${unit} was relabelled apart. With ${stateCount(group.model)} ${unit}:`,
    solved.description,
    observations > 0 &&
      observations < length &&
      `It read ${observations} of the ${length} observations, evenly spread.`,
    outcomes.length > 1 && `Over all counts, labels are in doubt in ${roughly(ambiguous)} of the draws.`,
    fallen.length > 0 &&
      `The method did not work with ${fallen.sort((a, b) => a - b).join(", ")} ${unit}, where the default was used.`,
  ];
  const estimate = estimateOf(group, solved, draws);
  return {
    method: name,
    description: sentences.filter(Boolean).join(" "),
    ambiguous,
    ...(solved.kept && { kept: solved.kept.filter(Boolean).length / group.size }),
    ...(estimate && { estimate }),
  };
}

/** The method's own estimate, or the means of the draws that it kept if it dropped any. */
function estimateOf(group: Group, { estimate, kept, numbering }: Solved, draws: Draws): Relabelling["estimate"] {
  const { variables, labels, circular } = group.model;
  // An angle's estimate is on the turn that its summary will be on.
  const unwrapped = (name: string, values: Float64Array): Float64Array => {
    if (!circular?.includes(name)) return values;
    const centre = circularMean(gather(group, draws[name]));
    return values.map((angle) => wrapAngle(angle, centre));
  };
  const meanOfKept = (name: string): number => {
    const values = unwrapped(name, gather(group, draws[name])).filter((_, draw) => kept?.[draw]);
    return sum(values) / values.length;
  };
  const values = estimate
    ? labels?.permuteVariables(numbering).map((old, v) => unwrapped(variables[v], Float64Array.of(estimate[old]))[0])
    : kept?.includes(false) && variables.map(meanOfKept);
  if (!Array.isArray(values) || !values.some(Number.isFinite)) return undefined;
  return Object.fromEntries(variables.flatMap((name, v) => (Number.isFinite(values[v]) ? [[name, values[v]]] : [])));
}
