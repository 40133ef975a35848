/** What a family's distribution is like, found by trying it at a few values of its parameters. */

import { sum } from "../../../src/autodiff/arrays.js";
import { compileRowwise, type Rowwise, type Selection } from "../../../src/autodiff/compile/rowwise.js";
import { between, where } from "../../../src/autodiff/elementwise.js";
import { termsOf } from "../../../src/autodiff/observe.js";
import type { Real, Tensor } from "../../../src/autodiff/traced.js";
import type { Distribution, Support } from "../../../src/distributions/distribution.js";
import { InputError, isDomainError, isList, show } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { createRandom, type Random } from "../../../src/random.js";
import { commonSupport } from "./priors.js";
import { shares, type Term } from "./term.js";

/** As much of a distribution as a family needs. With no `support`, it is taken to be of any real number. */
export interface Emitter<Value = number> {
  logDensity(value: Value): number;
  sample(random: Random): Value;
  readonly support?: Support;
}

/** A distribution of numbers, or of vectors of them. */
export type AnyEmitter = Emitter<number> | Emitter<number[]>;

/** The values that an observation can take, whatever the parameters. */
export interface Range {
  /** The length of a vector, or undefined for a number. */
  readonly size?: number;
  readonly lower: number;
  readonly upper: number;
  readonly isInteger: boolean;
  readonly isCircular: boolean;
  /** The bounds that are themselves outside it, as 0 is for a gamma. */
  readonly excluded: readonly number[];
}

/** The inputs of all the terms, and their data, in one state and one row. */
export interface Trial {
  readonly inputs: readonly number[];
  readonly data: readonly number[];
}

const VALUES_PER_TRIAL = 4;
/** Relative to the size of an input, and for one of 0 absolute. */
const DIFFERENCE = 1e-7;

export class Law {
  readonly range: Range;
  /** Its data are the observation's coordinates, and then those of the terms. */
  readonly rowwise: Rowwise;
  /** False if the density runs on plain numbers, and has its partials by differences. */
  readonly isCompiled: boolean;
  /** A bound that is not in `range` is checked for each value. */
  private readonly hasMovingBound: boolean = false;

  /** At least one of `trials` must give a distribution. */
  constructor(
    private readonly owner: string,
    private readonly terms: readonly Term[],
    private readonly distribution: (values: never) => AnyEmitter,
    trials: readonly Trial[],
  ) {
    const attempts = trials.map((trial) =>
      attempt(() => ({ ...trial, law: this.checked(this.at(trial.inputs, trial.data)) })),
    );
    const valid = attempts.flatMap((own) => (own instanceof Error ? [] : own));
    if (valid.length === 0)
      throw new InputError(
        `${owner} has no distribution at any draw from its priors. ${(attempts[0] as Error).message}`,
      );
    const random = createRandom(0);
    const rows = valid.flatMap((own) =>
      arrayOf(VALUES_PER_TRIAL, () => ({ ...own, y: own.law.sample(random) as number | number[] })),
    );
    this.range = rangeOf(
      valid.map(({ law }) => law),
      isList(rows[0].y) ? rows[0].y.length : undefined,
    );

    this.hasMovingBound = valid.some(({ law: { support } }) =>
      (["lower", "upper"] as const).some(
        (side) => support && side in support && Reflect.get(support, side) !== this.range[side],
      ),
    );

    const compiled = this.compile();
    // JavaScript lets nothing intercept `if (x)` or `x === 0`, but a trace that took one branch for good shows here.
    const agrees = ({ inputs, data, law, y }: (typeof rows)[number]): boolean => {
      const [found, expected] = [new Float64Array(1), law.logDensity(y as number)];
      compiled?.([y, data].flat().map((datum) => Float64Array.of(datum))).fill(inputs, 0, 1, found, 1, 0);
      return !(Math.abs(expected) < 1e6) || Math.abs(found[0] - expected) <= 1e-6 * Math.max(1, Math.abs(expected));
    };
    this.isCompiled = compiled !== undefined && rows.every(agrees);
    this.rowwise = compiled && this.isCompiled ? compiled : (data) => this.plain(data);
  }

  /** The arguments of the distribution by name. The inputs and the data may be traced. */
  valuesAt(inputs: readonly Real[], data: readonly Real[]): Record<string, Tensor> {
    const [own, rows] = [shares(this.terms, inputs, "inputCount"), shares(this.terms, data, "dataCount")];
    return Object.fromEntries(this.terms.map((term, index) => [term.name, term.value(own[index], rows[index])]));
  }

  at(inputs: readonly Real[], data: readonly Real[]): Emitter {
    const law = this.distribution(this.valuesAt(inputs, data) as never) as Emitter;
    return this.hasMovingBound && !isBuiltIn(law) ? withinSupport(law) : law;
  }

  private checked(law: Emitter): Emitter {
    if (typeof law?.logDensity !== "function" || typeof law.sample !== "function")
      throw new InputError(
        `distribution in ${this.owner} must return a distribution, such as dist.gamma(shape, rate), or an object ` +
          `with logDensity(y) and sample(random), but returned ${show(law)}.`,
      );
    if ((law as Distribution).isImproper)
      throw new InputError(`${this.owner} needs a density that integrates to 1, and that of ${law} does not.`);
    return law;
  }

  /** Undefined if the distribution is not written in operations that can be traced. */
  private compile(): Rowwise | undefined {
    const { size } = this.range;
    const total = (count: "inputCount" | "dataCount"): number => this.terms.reduce((all, term) => all + term[count], 0);
    const density = (data: Real[], inputs: Real[]): Real => {
      const law = this.at(inputs, data.slice(size ?? 1)) as Distribution;
      const y = size === undefined ? data[0] : data.slice(0, size);
      return sum(isBuiltIn(law) ? termsOf(y, law) : law.logDensity(y as number)) as Real;
    };
    try {
      return compileRowwise(density, (size ?? 1) + total("dataCount"), total("inputCount"));
    } catch {
      // It has run on plain numbers already, so whatever went wrong is down to tracing.
      return undefined;
    }
  }

  private plain(columns: readonly Float64Array[]): ReturnType<Rowwise> {
    const { size } = this.range;
    const [ys, data] = [columns.slice(0, size ?? 1), columns.slice(size ?? 1)];
    const densityUnder = (inputs: readonly number[]): ((t: number) => number) => {
      const lawAt = (t: number): Emitter | Error =>
        attempt(() =>
          this.at(
            inputs,
            data.map((column) => column[t]),
          ),
        );
      const common = data.length === 0 ? lawAt(0) : undefined;
      return (t) => {
        const law = common ?? lawAt(t);
        const y = size === undefined ? ys[0][t] : (ys.map((column) => column[t]) as unknown as number);
        const value = law instanceof Error ? -Infinity : attempt(() => law.logDensity(y));
        return typeof value === "number" && value < Infinity ? value : -Infinity;
      };
    };
    const total = (inputs: readonly number[], { rows, weights, stride, offset }: Selection): number => {
      const density = densityUnder(inputs);
      let all = 0;
      for (const t of rows) {
        const weight = weights ? weights[t * stride + offset] : 1;
        if (weight !== 0) all += weight * density(t);
      }
      return all;
    };
    return {
      fill(inputs, from, to, out, stride, offset) {
        const density = densityUnder(inputs);
        for (let t = from; t < to; t++) out[(t - from) * stride + offset] = Number.isNaN(ys[0][t]) ? 0 : density(t);
      },
      total,
      partials: (inputs, selection) =>
        inputs.map((x, index) => {
          const step = DIFFERENCE * (Math.abs(x) || 1);
          const [above, below] = [x + step, x - step].map((moved) => total(inputs.with(index, moved), selection));
          return (above - below) / (2 * step);
        }),
    };
  }
}

/** The result, or the error if a parameter is outside its domain. */
export function attempt<Result>(work: () => Result): Result | Error {
  try {
    return work();
  } catch (error) {
    if (isDomainError(error)) return error;
    throw error;
  }
}

const isBuiltIn = (law: Emitter): boolean => "name" in law && "parameters" in law;

/** A density that is written by hand may rely on its `support` to rule values out. */
function withinSupport(law: Emitter): Emitter {
  const { support } = law;
  if (support?.kind !== "real" && support?.kind !== "integer") return law;
  return {
    support,
    sample: (random) => law.sample(random),
    logDensity: (y) => where(between(y, support.lower, support.upper), law.logDensity(y), -Infinity),
  };
}

function rangeOf(laws: readonly Emitter[], size?: number): Range {
  const line = { kind: "real", lower: -Infinity, upper: Infinity, isCircular: false } as const;
  const common = commonSupport(laws.map(({ support }) => support ?? line));
  const {
    kind,
    lower,
    upper,
    isCircular = false,
  } = common.kind === "real" || common.kind === "integer" ? common : line;
  const isInteger = kind === "integer";
  const isExcluded = (bound: number): boolean =>
    !isInteger && Number.isFinite(bound) && laws.some((law) => !Number.isFinite(law.logDensity(bound)));
  return { size, lower, upper, isInteger, isCircular, excluded: isCircular ? [] : [lower, upper].filter(isExcluded) };
}
