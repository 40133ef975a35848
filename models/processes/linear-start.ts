/** A process whose first state, or in a mixture whose every state, has probabilities that depend on covariates. */
import { sum } from "../../src/numerics/arrays.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Layout } from "../hidden/layout.js";
import type { BoundLogit } from "../linear/bound-logit.js";
import { Design } from "../linear/design.js";
import { type Linear, linearCovariates, refuseOptions } from "../linear/linear.js";
import { Logit } from "../linear/logit.js";
import type { Conditional } from "../parameters/conditional.js";
import { covariatesOf, type NamedCovariates, replaceable, withCovariates } from "../parameters/covariates.js";
import { fixedValue, type ParameterValues } from "../parameters/field.js";
import { numericalUpdates } from "../parameters/numerical.js";
import type { PathCounts, Process } from "./process.js";
import { countSteps, smoothedCounts } from "./step-weights.js";

type Bound = Process<ParameterValues>;

interface Starts {
  readonly logit: BoundLogit;
  /** At m × K + k: how often pattern m led to state k. */
  readonly counts: Float64Array;
}

/** The steps whose state is drawn afresh. An excerpt's runs begin anywhere, so it has none. */
export function startingSteps({ ends, positions, isExcerpt }: Layout, isSequential: boolean): Int32Array {
  if (!isSequential) return positions.map((_, step) => step);
  const starts: number[] = [];
  if (!isExcerpt) forEachSequence(ends, (start) => starts.push(start));
  return Int32Array.from(starts);
}

/** `uniform` has equal probabilities under the field `name`, which the linear predictor replaces. */
export function withLinearStart(uniform: Bound, name: "weight" | "initial", option: Linear, fitted: Layout): Bound {
  refuseOptions(name, option, "shared", "offset", "allowed", "link");
  const { states, isSequential } = uniform;
  const positionsIn = (layout: Layout): Int32Array =>
    startingSteps(layout, isSequential).map((step) => layout.positions[step]);
  const design = new Design(name, option, fitted.positions.length, positionsIn(fitted));
  const logit = new Logit(name, option, design, { shape: [states], stateAxes: 1, sumsToZero: true });
  const updates = numericalUpdates<Starts>(logit.predictor.fields, {
    units: 1,
    logLikelihood: (parameters, starts) => starts.logit.logLikelihood(parameters, starts.counts),
    count: ({ counts }) => sum(counts),
  });
  const [replaced] = uniform.fields.filter((field) => field.name === name);
  const fields = [...uniform.fields.filter((field) => field !== replaced), ...logit.predictor.fields];
  const equal = fixedValue(replaced);
  const full = (parameters: ParameterValues, logs = equal): ParameterValues => ({
    ...parameters,
    [replaced.key]: logs,
  });
  const own = ({ [replaced.key]: _, ...parameters }: Partial<ParameterValues>): ParameterValues =>
    parameters as ParameterValues;

  function build(whole: Bound, covariates: NamedCovariates, layout: Layout): Bound {
    const base = whole.on?.(layout) ?? whole;
    const steps = startingSteps(layout, isSequential);
    const bound = logit.on(covariates, positionsIn(layout));
    // Code 0 is for the other steps, which have a factor of 1.
    const codes = new Int32Array(layout.positions.length);
    for (const [index, step] of steps.entries()) codes[step] = 1 + bound.patterns.codes[index];
    const startsIn = ({ weighted }: PathCounts): Starts => ({
      logit: bound,
      counts: (weighted as Float64Array).subarray(states),
    });
    const conditionals = [
      ...Object.entries(base.conditionals).flatMap(
        ([key, update]): [string, Conditional<ParameterValues, PathCounts>][] =>
          key === name
            ? []
            : [[key, { ...update, draw: (parameters, ...rest) => update.draw(full(parameters), ...rest) }]],
      ),
      ...Object.entries(updates.conditionals).map(
        ([key, update]): [string, Conditional<ParameterValues, PathCounts>] => [
          key,
          { ...update, draw: (parameters, counts, context) => update.draw(parameters, startsIn(counts), context) },
        ],
      ),
    ];
    const { gradient } = base;
    const process: Bound = {
      states,
      isSequential,
      fields,
      notes: [...(base.notes ?? []), ...design.notes],
      conditionals: Object.fromEntries(conditionals),
      transitions: (parameters) => base.transitions(full(parameters)),
      stepWeights: {
        codes,
        rows: 1 + bound.patterns.count,
        logTable(parameters) {
          const [logs, table] = [
            bound.logProbabilities(parameters),
            new Float64Array((1 + bound.patterns.count) * states),
          ];
          for (let cell = 0; cell < logs.length; cell++) table[states + cell] = logs[cell] - (equal as number[])[0];
          return table;
        },
      },
      gradient:
        gradient &&
        ((parameters, counts) => ({
          ...own(gradient(full(parameters), counts)),
          ...bound.gradient(parameters, startsIn(counts).counts),
        })),
      maximise: (parameters, counts) =>
        updates.maximise(own(base.maximise(full(parameters), counts)), startsIn(counts)),
      guess(parameters, path, ends) {
        const { counts } = startsIn(countSteps(process, parameters, path, ends));
        const starts = { logit: bound, counts: smoothedCounts(counts, bound.patterns.count) };
        return updates.roughFit(own(base.guess(full(parameters), path, ends)), starts);
      },
      simulate(parameters, out, random, start = 0) {
        const logsAt = (step: number): number[] => bound.logRow(parameters, codes[step] - 1, 0);
        if (isSequential) return base.simulate(full(parameters, logsAt(start)), out, random, start);
        const table = bound.probabilities(parameters);
        for (let t = 0; t < out.length; t++)
          out[t] = random.index(table.subarray((codes[start + t] - 1) * states, codes[start + t] * states));
      },
      ...rebinding(whole, covariates),
    };
    return process;
  }

  function rebinding(whole: Bound, covariates: NamedCovariates): Pick<Bound, "on" | "covariates"> {
    return {
      on: (layout) => build(whole, covariates, layout),
      covariates: replaceable(covariates, (others) => ({
        ...first,
        ...rebinding(withCovariates(whole, others), others),
      })),
    };
  }

  const first = build(uniform, { ...covariatesOf(uniform), ...linearCovariates({ [name]: option }) }, fitted);
  return first;
}
