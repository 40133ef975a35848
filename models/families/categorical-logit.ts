/** Symbols whose probabilities in each state depend on covariates, by a multinomial logit against the first symbol. */
import { InputError } from "../../src/errors.js";
import type { BoundLogit } from "../linear/bound-logit.js";
import { Design } from "../linear/design.js";
import { type Linear, linearCovariates, refuseOptions } from "../linear/linear.js";
import { Logit } from "../linear/logit.js";
import { keyed, type NamedCovariates, replaceable } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { numericalUpdates } from "../parameters/numerical.js";
import { type CategoricalOptions, categorical, encodeLetters } from "./categorical.js";
import type { Components, Family, Observation } from "./family.js";

interface Counts {
  readonly logit: BoundLogit;
  /** Laid out as the logit's tables are, with a row for each state. */
  readonly counts: Float64Array;
}

/** `family.categorical` with `probability: linear(...)`. */
export function categoricalLogit(
  options: Omit<CategoricalOptions, "probability"> & { readonly probability: Linear },
): Family<ParameterValues, Counts> {
  const { probability: option, ...rest } = options;
  const plain = categorical(rest);
  if (rest.order)
    throw new InputError(
      "family.categorical takes an order or linear(...), but not both. Make the symbol before a covariate.",
    );
  refuseOptions("probability", option, "allowed", "link", "offset");
  const given = linearCovariates({ probability: option });
  return {
    name: plain.name,
    covariates: keyed(given),
    bind(y, states) {
      const alphabet = plain.bind(y, states).alphabet as Observation[];
      const { length: size } = alphabet;
      const places = new Map(alphabet.map((letter, place) => [String(letter), place]));
      const design = new Design(
        "probability",
        option,
        y.length,
        new Int32Array(y.length).map((_, row) => row),
      );
      const logit = new Logit("probability", option, design, {
        shape: [states, size],
        stateAxes: 1,
        roleOf: ([, symbol]) => (symbol === 0 ? "baseline" : "free"),
      });
      const updates = numericalUpdates<Counts>(logit.predictor.fields, {
        units: states,
        logLikelihood: (parameters, own, state) => own.logit.logLikelihood(parameters, own.counts, state),
        count: (own, state) => own.logit.count(own.counts, state),
      });
      const listed = alphabet.map((letter) => JSON.stringify(letter)).join(", ");

      const under = (covariates: NamedCovariates): Components<ParameterValues, Counts> => ({
        fields: logit.predictor.fields,
        notes: [
          `In probability_intercept[k,v], v numbers the symbols ${listed}. Each is compared with the first.`,
          ...design.notes,
        ],
        alphabet,
        conditionals: updates.conditionals,
        covariates: replaceable(covariates, under),
        gradient: (parameters, own) => own.logit.gradient(parameters, own.counts),
        maximise: (parameters, counts) => ({ parameters: updates.maximise(parameters, counts) }),
        simulate: (parameters, k, position, random) =>
          alphabet[random.index(logit.on(covariates, Int32Array.of(position)).logRow(parameters, 0, k).map(Math.exp))],
        observe(values, positions) {
          const bound = logit.on(covariates, positions);
          const { codes, outcomes } = encodeLetters(values, positions, places, 0, () => -1);
          // Where the first state's entry is in a table, or −1 if the symbol is missing.
          const cells = codes.map((code, t) =>
            code === 0 ? -1 : bound.patterns.codes[t] * states * size + outcomes[code - 1],
          );
          const countsBy = (weightOf: (t: number, k: number) => number): Counts => {
            const counts = new Float64Array(bound.patterns.count * states * size);
            for (let t = 0; t < cells.length; t++)
              for (let k = 0; k < states && cells[t] >= 0; k++) counts[cells[t] + k * size] += weightOf(t, k);
            return { logit: bound, counts };
          };
          const weightedTally = (_: unknown, weights: Float64Array): Counts =>
            countsBy((t, k) => weights[t * states + k]);
          return {
            isMissing: (step) => cells[step] < 0,
            emissions(parameters) {
              const logs = bound.logProbabilities(parameters);
              const fill = (from: number, to: number, out: Float64Array): void => {
                for (let t = from, cell = 0; t < to; t++)
                  for (let k = 0; k < states; k++) out[cell++] = cells[t] < 0 ? 0 : logs[cells[t] + k * size];
              };
              return { kind: "general", states, fill };
            },
            tally: (_, path) => countsBy((t, k) => Number(path[t] === k)),
            weightedTally,
            hasExactWeights: true,
            features: (random) => plain.bind(y, states).observe(values, positions).features(random),
            roughFit: (parameters, weights) => updates.roughFit(parameters, weightedTally(parameters, weights)),
          };
        },
      });
      return under(given);
    },
  };
}
