/** Durations that come from one of several laws, chosen afresh for each segment. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { type DurationGraph, type DurationLaw, DurationTable, type Lengths } from "../../src/trellis/segments/law.js";
import { addCount, noLengths } from "../../src/trellis/segments/lengths.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { componentSwaps, type Place } from "../parameters/swaps.js";
import { checkDurationFamily, type DurationFamily, type Durations, fieldName } from "./duration.js";
import { LINEAR_LAWS, type Probabilities, type ProbabilitiesOption, probabilities } from "./probabilities.js";
import { atRandom, onAverage, type Split } from "./split.js";

export interface MixtureDurationOptions {
  /** The parameters of component c are reported as `duration1Rate` for c = 1, and so on. */
  readonly components: readonly DurationFamily[];
  /** `dist.dirichlet(1)` by default. */
  readonly weight?: ProbabilitiesOption;
}

export function mixture(options: MixtureDurationOptions): DurationFamily {
  checkKeys("duration.mixture", options, ["components", "weight"]);
  const { components } = options;
  if (!Array.isArray(components) || components.length < 2)
    throw new InputError(`duration.mixture needs an array of two or more components, but got ${show(components)}.`);
  const families = components.map((family, c) => checkDurationFamily(`Component ${c + 1} of duration.mixture`, family));
  return {
    name: "mixture durations",
    lawsFor(setting) {
      const separator = /\d$/.test(setting.prefix) ? "_" : "";
      const prefixes = families.map((_, c) => setting.prefix + separator + (c + 1));
      const parts = families.map((family, c) => family.lawsFor({ ...setting, prefix: prefixes[c] }));
      if (parts.some(({ on }) => on))
        throw new InputError(`A component of duration.mixture cannot be linear(...). ${LINEAR_LAWS}`);
      const name = fieldName(setting, "weight");
      const weight = probabilities(name, options.weight ?? dirichlet(1), setting.states, parts.length);
      const swaps: Field["swaps"] = () =>
        range(setting.states).flatMap((k) =>
          componentSwaps(weight.field, k, (a, b) => matching(parts, prefixes, k, a, b)),
        );
      return mixed(parts, { ...weight, field: { ...weight.field, swaps } });
    },
  };
}

/** The parameters that components a and b both have, such as the rates of a Poisson and a negative binomial law. */
function matching(
  parts: readonly Durations[],
  prefixes: readonly string[],
  state: number,
  a: number,
  b: number,
): [Place, Place][] {
  const kind = ({ name, shape }: Field, c: number): string => `${name.slice(prefixes[c].length)} ${shape}`;
  return parts[a].fields.flatMap((field): [Place, Place][] => {
    const partner = parts[b].fields.find((other) => kind(other, b) === kind(field, a));
    return partner
      ? [
          [
            [field, state],
            [partner, state],
          ],
        ]
      : [];
  });
}

function mixed(parts: readonly Durations[], weight: Probabilities): Durations {
  const hasGraph = parts.every(({ nodes }) => nodes !== undefined);

  /** Gives each of a state's segments to a component. */
  function allocate(parameters: ParameterValues, k: number, lengths: Lengths, split: Split): Lengths[] {
    const tables = parts.map((part) => new DurationTable(part.law(parameters, k)));
    const shares = parts.map(noLengths);
    for (const kind of ["finished", "censored"] as const) {
      lengths[kind].forEach((count, d) => {
        if (count === 0) return;
        const logWeights = weight
          .of(parameters, k)
          .map((logWeight, c) => logWeight + tables[c].cover(d)[kind === "finished" ? "logPmf" : "logSurvival"][d]);
        split(count, logWeights).forEach((share, c) => void addCount(shares[c][kind], d, share));
      });
    }
    return shares;
  }
  const sizes = (shares: Lengths[]): number[] => shares.map(({ finished, censored }) => sum(finished) + sum(censored));

  const conditionals = { ...weight.conditional((...given) => sizes(allocate(...given))) };
  parts.forEach((part, c) => {
    for (const [name, { method, draw }] of Object.entries(part.conditionals))
      conditionals[name] = {
        method,
        draw(parameters, lengths, context) {
          const shares = lengths.map((own, k) => allocate(parameters, k, own, atRandom(context.random))[c]);
          return draw(parameters, shares, context);
        },
      };
  });

  function gradient(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues {
    const shares = lengths.map((own, k) => allocate(parameters, k, own, onAverage));
    const sharesOf = (c: number): Lengths[] => shares.map((own) => own[c]);
    const ofParts = parts.map((part, c) => part.gradient?.(parameters, sharesOf(c)));
    return Object.assign({ [weight.field.key]: shares.map(sizes) }, ...ofParts);
  }

  return {
    fields: [...parts.flatMap(({ fields }) => fields), weight.field],
    notes: parts.flatMap(({ notes }) => notes),
    nodes: hasGraph ? sum(parts.map(({ nodes = 0 }) => nodes)) : undefined,
    law(parameters, k): DurationLaw {
      const [laws, logWeight] = [parts.map((part) => part.law(parameters, k)), weight.of(parameters, k)];
      return {
        logPmf: (d) => logSumExp(laws.map((law, c) => logWeight[c] + law.logPmf(d))),
        logSurvival: (d) => logSumExp(laws.map((law, c) => logWeight[c] + law.logSurvival(d))),
        ...(hasGraph && { graph: () => sideBySide(laws, logWeight) }),
      };
    },
    conditionals,
    gradient: parts.every(({ gradient }) => gradient) ? gradient : undefined,
    maximise(parameters, lengths) {
      const shares = lengths.map((own, k) => allocate(parameters, k, own, onAverage));
      const sharesOf = (c: number): Lengths[] => shares.map((own) => own[c]);
      const weighted = { ...parameters, ...weight.maximise(parameters, shares.map(sizes)) };
      return parts.reduce((next, part, c) => part.maximise(next, sharesOf(c)), weighted);
    },
  };
}

function sideBySide(laws: readonly DurationLaw[], logWeight: readonly number[]): DurationGraph {
  const graphs = laws.map((law) => law.graph?.() as DurationGraph);
  return {
    logEntry: graphs.flatMap(({ logEntry }, c) => logEntry.map((entering) => logWeight[c] + entering)),
    logExit: graphs.flatMap(({ logExit }) => logExit),
    moves: graphs.flatMap(({ moves }, c) => {
      const first = sum(graphs.slice(0, c).map(({ logEntry }) => logEntry.length));
      return moves.map((move) => ({ ...move, from: first + move.from, to: first + move.to }));
    }),
  };
}
