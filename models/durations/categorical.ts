/** Durations with a probability of their own for each length, up to a maximum. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { isDistribution } from "../../src/distributions/distribution.js";
import { checkInteger, checkKeys, InputError, isList } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import { refuseLinear } from "../linear/linear.js";
import type { ParameterValues } from "../parameters/field.js";
import { type DurationFamily, fieldName } from "./duration.js";
import { LINEAR_LAWS, optionsByState, type ProbabilitiesOption, probabilities } from "./probabilities.js";
import { completed, onAverage, type Split } from "./split.js";

export interface CategoricalDurationOptions {
  /** The longest duration. It may be left out if `probability` shows it. */
  readonly max?: number;
  /** Of the durations 1, 2, ..., max. `dist.dirichlet(1)` by default. Fixed ones that stop short are followed by zeros. */
  readonly probability?: ProbabilitiesOption;
}

const LONGEST = 10_000;

export function categorical(options: CategoricalDurationOptions): DurationFamily {
  checkKeys("duration.categorical", options, ["max", "probability"]);
  refuseLinear("probability in duration.categorical", options.probability, LINEAR_LAWS);
  return {
    name: "categorical durations",
    lawsFor(setting) {
      const name = fieldName(setting, "probability");
      const given = optionsByState(name, options.probability ?? dirichlet(1), setting.states);
      const max = checkInteger("The max of duration.categorical", options.max ?? longestIn(given), 1, LONGEST);
      const padded = given.map((own) =>
        isList(own) && own.length < max ? arrayOf(max, (d) => (d < own.length ? own[d] : 0)) : own,
      );
      const pmf = probabilities(name, padded, setting.states, max);
      const law = (parameters: ParameterValues, k: number): DurationLaw => categoricalLaw(pmf.of(parameters, k));
      const countsOf = (parameters: ParameterValues, k: number, lengths: Lengths, split: Split): number[] => {
        const counts = completed(law(parameters, k), lengths, split);
        return arrayOf(max, (index) => counts[index + 1] ?? 0);
      };
      return {
        fields: [pmf.field],
        notes: [],
        nodes: max,
        law,
        conditionals: pmf.conditional(countsOf),
        gradient: (parameters, lengths) => ({
          [pmf.field.key]: lengths.map((own, k) => countsOf(parameters, k, own, onAverage)),
        }),
        maximise: (parameters, lengths) => ({
          ...parameters,
          ...pmf.maximise(
            parameters,
            lengths.map((own, k) => countsOf(parameters, k, own, onAverage)),
          ),
        }),
      };
    },
  };
}

function longestIn(options: unknown[]): number {
  const lists = options.map((option) => (isDistribution(option) ? option.parameters[0] : option)).filter(isList);
  if (lists.length > 0) return Math.max(...lists.map(({ length }) => length));
  throw new InputError("duration.categorical needs max, the longest duration, or a probability for each duration.");
}

/** Its graph is G2 of Keresztes (2023): the first node leaves at once, or jumps into a row that counts down. */
function categoricalLaw(logProbability: readonly number[]): DurationLaw {
  const max = logProbability.length;
  return {
    logPmf: (d) => logProbability[d - 1] ?? -Infinity,
    logSurvival: (d) => logSumExp(logProbability.slice(d - 1)),
    graph: () => ({
      // Node n > 0 has n steps left.
      logEntry: arrayOf(max, (node) => (node === 0 ? 0 : -Infinity)),
      logExit: arrayOf(max, (node) => [logProbability[0], 0][node] ?? -Infinity),
      moves: [
        ...arrayOf(max - 1, (index) => ({ from: 0, to: index + 1, logWeight: logProbability[index + 1] })),
        ...arrayOf(Math.max(0, max - 2), (index) => ({ from: index + 2, to: index + 1, logWeight: 0 })),
      ],
    }),
  };
}
