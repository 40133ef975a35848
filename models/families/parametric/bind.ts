/** Turns a distribution and the terms of its arguments into a family's densities, updates, gradient and simulator. */
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";
import { createRandom } from "../../../src/random.js";
import { type NamedCovariates, replaceable } from "../../parameters/covariates.js";
import { type Field, isFree, type ParameterValues, priorsOf } from "../../parameters/field.js";
import { coordinatesOfFields, drawFromPrior } from "../../parameters/field-entries.js";
import { numericalUpdates } from "../../parameters/numerical.js";
import type { ScanStep } from "../../parameters/scan.js";
import type { Components, Observations } from "../family.js";
import { RELATIVE_VARIANCE_FLOOR, spreadOf } from "../observations.js";
import { type ConjugateUpdate, conjugateConditional } from "./conjugate.js";
import { type AnyEmitter, attempt, Law } from "./law.js";
import { observeRows, type Samples, totalOver } from "./observed.js";
import { shares, type Term } from "./term.js";
import { onEvenScale, readValues } from "./values.js";

/** A family that is given by its distribution. */
export interface Definition {
  /** As in `family.gamma`. */
  readonly name: string;
  readonly terms: readonly Term[];
  /** Those of the terms and any hyperparameters. A prior may depend on the fields after its own. */
  readonly fields: readonly Field[];
  readonly covariates: NamedCovariates;
  readonly notes: readonly string[];
  distribution(values: never): AnyEmitter;
  readonly conjugate?: Readonly<Record<string, ConjugateUpdate<never> | undefined>>;
}

const TRIALS = 4;
/** The mean log density of normal data whose variance is at the floor of EM, with all the data's sd as 1. */
const SPIKE = -0.5 * Math.log(2 * Math.PI * Math.E * RELATIVE_VARIANCE_FLOOR);

/** Moderate values first, since a draw from a vague prior may be of no use. */
function trialParameters(fields: readonly Field[]): ParameterValues[] {
  const random = createRandom(0);
  const coordinates = coordinatesOfFields<ParameterValues>(fields);
  const draws = arrayOf(TRIALS, () => drawFromPrior(fields, random));
  const moderate = draws.map(
    (draw) =>
      coordinates.write(
        coordinates.names.map(() => random.uniform() - 0.5),
        draw,
      ).state,
  );
  return [...moderate, ...draws];
}

/** Binds the family to `y`, which is checked against the distribution's range. */
export function bindDefinition(
  definition: Definition,
  y: Observations,
  states: number,
): Components<ParameterValues, Samples> {
  const { name, terms, fields } = definition;
  const owner = `family.${name}`;
  const inputsOf = (parameters: ParameterValues, k: number): number[] => {
    const inputs: number[] = [];
    for (const term of terms) for (const input of term.inputs(parameters, k)) inputs.push(input);
    return inputs;
  };
  const dataAt = (covariates: NamedCovariates, position: number): number[] =>
    terms.flatMap((term) =>
      term.dataCount > 0 ? term.read(covariates, Int32Array.of(position)).map((column) => column[0]) : [],
    );
  const trials = trialParameters(fields);
  // A datum that is itself an argument, as a binomial's trials are, is varied so that no bound is taken to be fixed by it.
  const isArgument = terms.flatMap((term) => arrayOf(term.dataCount, () => term.inputCount === 0));
  const rowOf = (trial: number): number[] =>
    dataAt(definition.covariates, Math.floor((trial * y.length) / trials.length)).map((datum, index) =>
      isArgument[index] ? datum + trial : datum,
    );
  const law = new Law(
    owner,
    terms,
    definition.distribution,
    trials.map((parameters, trial) => ({ inputs: inputsOf(parameters, trial % states), data: rowOf(trial) })),
  );
  const [observed] = readValues(name, law.range, y, Int32Array.from(range(y.length)));

  const logLikelihood = (parameters: ParameterValues, { densities, selections }: Samples, state?: number): number =>
    state === undefined
      ? sum(selections.map((selection, k) => densities.total(inputsOf(parameters, k), selection)))
      : densities.total(inputsOf(parameters, state), selections[state]);
  const updates = numericalUpdates<Samples>(fields, {
    units: states,
    logLikelihood,
    count: ({ counts }, state) => (state === undefined ? sum(counts()) : counts()[state]),
  });

  const conditionals = { ...updates.conditionals };
  const steps: Record<string, ScanStep<ParameterValues, Samples> | undefined> = {};
  const example = trials.find((at) =>
    range(states).every((k) => !(attempt(() => law.at(inputsOf(at, k), rowOf(0))) instanceof Error)),
  );
  const isPlain =
    law.range.size === undefined && terms.every((term) => term.dataCount === 0 && term.fields[0]?.name === term.name);
  for (const field of fields.filter(({ stateAxes, shape }) => stateAxes === 1 && shape.length === 1).filter(isFree)) {
    const update = definition.conjugate?.[field.name];
    if (!update || !isPlain || !example) continue;
    const valuesOf = (parameters: ParameterValues, k: number): unknown => law.valuesAt(inputsOf(parameters, k), []);
    const lawOf = (parameters: ParameterValues, k: number) => law.at(inputsOf(parameters, k), []);
    const conjugate = conjugateConditional(field, update, { owner, fields, example, valuesOf, lawOf });
    conditionals[field.name] = conjugate ?? conditionals[field.name];
    steps[field.name] = conjugate;
  }

  const even = onEvenScale(law.range, observed);
  const logSpread = 0.5 * Math.log(spreadOf(even).variance);
  /** Whether a state has closed in on a few equal values, where its likelihood has no bound. */
  const hasSpike = (parameters: ParameterValues, samples: Samples): boolean =>
    !law.range.isInteger &&
    samples.counts().some((count, k) => {
      const logJacobian = even === observed ? 0 : totalOver(samples, k, Math.log);
      return count > 0.5 && (logLikelihood(parameters, samples, k) + logJacobian) / count + logSpread > SPIKE;
    });

  // Differences cannot keep a matrix symmetric, or a row of a factor at unit length.
  const hasPartials =
    law.isCompiled ||
    fields.every((field) =>
      priorsOf(field).every(({ support }) => support?.kind !== "covariance" && support?.kind !== "correlationFactor"),
    );
  const gradient = (parameters: ParameterValues, { densities, selections }: Samples): ParameterValues => {
    const byState = selections.map((selection, k) =>
      shares(terms, densities.partials(inputsOf(parameters, k), selection), "inputCount"),
    );
    return Object.assign({}, ...terms.map((term, index) => term.partials(byState.map((own) => own[index]))));
  };
  const slowly = `The distribution of ${owner} could not be compiled, so it runs on plain numbers, which is slower. To compile it, write it in the operations of "ergodic/math", on single numbers.`;

  const under = (covariates: NamedCovariates): Components<ParameterValues, Samples> => ({
    fields,
    notes: [...definition.notes, ...terms.flatMap(({ notes = [] }) => notes), ...(law.isCompiled ? [] : [slowly])],
    isDiscrete: law.range.isInteger,
    isCircular: law.range.isCircular,
    conditionals,
    scan: () => ({ steps }),
    gradient: hasPartials ? gradient : undefined,
    covariates: replaceable(covariates, under),
    observe(values, positions) {
      const data = terms.flatMap((term) => term.read(covariates, positions));
      const own = observeRows(law, readValues(name, law.range, values, positions), data, states, inputsOf);
      return {
        ...own,
        roughFit: (parameters, weights, random) =>
          updates.roughFit(parameters, own.weightedTally(parameters, weights), random),
      };
    },
    maximise(current, samples) {
      const parameters = updates.maximise(current, samples);
      const isDegenerate = hasSpike(parameters, samples);
      return { parameters: isDegenerate && hasSpike(current, samples) ? current : parameters, isDegenerate };
    },
    simulate: (parameters, k, position, random) =>
      law.at(inputsOf(parameters, k), dataAt(covariates, position)).sample(random),
  });
  return under(definition.covariates);
}
