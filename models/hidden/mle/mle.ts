/** The maximum-likelihood fit of a hidden-state model, with its information criteria and standard errors. */
import { checkInteger, checkKeys, checkPositive } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { createRandom } from "../../../src/random.js";
import type { Value } from "../../../src/transforms.js";
import { reportValues, variableNames } from "../../parameters/field.js";
import { structureOf, type WithStructure } from "../at-parameters.js";
import { columnNotes } from "../bind.js";
import { climb } from "../climb.js";
import { checkObserved, describeMaximum, guessStart, inAscendingOrder, labelsUnder } from "../search.js";
import type { Structure } from "../structure.js";
import { errorRemarks, searchRemarks } from "./remarks.js";
import { standardErrors } from "./standard-errors.js";
import { summitsOf } from "./summit.js";
import { Likelihood } from "./surface.js";

export interface MleOptions {
  /** How many starting points to try: 40, and down to 12 on long data. */
  readonly restarts?: number;
  /** A state with less variance than this counts as a spike. By default a millionth of the variance of the data. */
  readonly varianceFloor?: number;
  /** 1 by default, so that a fit can be repeated. */
  readonly seed?: number;
}

/** It can stand in for parameters, as in `viterbi(model, result)`, and for a fit, as in `forecast(model, result)`. */
export interface Mle {
  readonly logLikelihood: number;
  /** -2 logLikelihood + 2 parameterCount. Lower is better. */
  readonly aic: number;
  /** -2 logLikelihood + parameterCount × log n, with n the number of rows that are not wholly missing. */
  readonly bic: number;
  /** The free parameters, including those whose estimates lie on an edge. */
  readonly parameterCount: number;
  /** The standard error is 0 for a constant. It is null where a note or a warning says why there is none. */
  readonly variables: Readonly<Record<string, { readonly estimate: number; readonly standardError: number | null }>>;
  /** The same estimates, and the fixed values, as arrays. Exchangeable states ascend in their first parameter. */
  readonly parameters: Record<string, Value>;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** The starts fall with the root of the cells of the trellis, times the columns, once those are more than `work`. */
const RESTARTS = { least: 12, most: 40, work: 1e5 };
const SHORT_CLIMB = { iterations: 20, tolerance: 0.01 };

/** Maximises the likelihood from many starts. Priors are ignored, and fixed values and structural zeros are kept. */
export function mle(model: WithStructure, options: MleOptions = {}): Mle {
  const structure = structureOf("mle", model);
  checkKeys("mle", options, ["restarts", "varianceFloor", "seed"]);
  checkObserved("mle", structure);
  const likelihood = new Likelihood(structure);
  const { fields, free, coordinates } = likelihood;
  const restarts = checkInteger("restarts", options.restarts ?? defaultRestarts(structure), 1);
  const varianceFloor =
    options.varianceFloor === undefined ? undefined : checkPositive("varianceFloor", options.varianceFloor);
  const random = createRandom(options.seed ?? 1);
  const isSymmetric = labelsUnder(structure, fields).exchangeable.length === 1 && !structure.process.tree;
  const candidates = arrayOf(restarts, (attempt) => {
    const numbering = isSymmetric ? undefined : attempt % 2 === 0 ? "best" : "random";
    return climb(structure, guessStart(structure, attempt, random, { numbering }), { ...SHORT_CLIMB, varianceFloor });
  });
  const summits = summitsOf(likelihood, candidates, { finalists: Math.ceil(restarts / 4), varianceFloor });

  const [best] = summits;
  structure.possibleForward(best.parameters);
  const { shape } = best;
  const parameters = shape ? best.parameters : inAscendingOrder(structure, best.parameters, fields);
  const [names, estimates] = [variableNames(free), reportValues(free, parameters)];
  const errors = shape ? standardErrors(free, shape) : coordinates.names.length === 0 ? names.map(() => 0) : [];
  const { freeParameters, aic, bic, ...maximum } = describeMaximum(structure, parameters, best.logLikelihood);
  const remarks = [
    ...searchRemarks(best, [...summits, ...candidates], restarts),
    ...errorRemarks(names, errors, freeParameters),
  ];
  const variableAt = (v: number, error = errors[v]): Mle["variables"][string] => ({
    estimate: estimates[v],
    standardError: typeof error === "number" ? error : null,
  });
  return {
    logLikelihood: best.logLikelihood,
    aic,
    bic,
    parameterCount: freeParameters,
    variables: Object.fromEntries(names.map((name, v) => [name, variableAt(v)])),
    parameters: maximum.parameters,
    notes: [...symbolNotes(structure), ...remarks.flatMap(({ note }) => note ?? [])],
    warnings: remarks.flatMap(({ warning }) => warning ?? []),
  };
}

function defaultRestarts({ length, process, columns }: Structure): number {
  const work = length * (process.stateOf?.length ?? process.states) * columns.length;
  return Math.max(RESTARTS.least, Math.round(RESTARTS.most * Math.min(1, Math.sqrt(RESTARTS.work / work))));
}

/** What the indices of a categorical family stand for. The other notes of a model are about its priors and its sampler. */
function symbolNotes({ columns }: Structure): string[] {
  return columnNotes(columns.filter(({ components }) => components.alphabet));
}
