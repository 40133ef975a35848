/** The options of `model`, whose types all follow from its prior. */
import type { Tensor, Traced } from "../../src/autodiff/traced.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import type { Kernel, UntypedKernel } from "../../src/kernel.js";
import type { Random } from "../../src/random.js";

/** The value of each parameter of a prior. */
export type ParametersOf<Prior> = {
  -readonly [Name in keyof Prior]: Prior[Name] extends
    | Distribution<infer Value>
    | ((above: never) => Distribution<infer Value>)
    ? Value
    : never;
};

/** The same record or arrays, with every number in them of type `Entry`. */
type With<Value, Entry> = Value extends number | Traced ? Entry : { [Key in keyof Value]: With<Value[Key], Entry> };

/** Serves as a number or as an array. TypeScript types a prior's functions before it knows what any of them returns. */
type NumberOrArray = number & NumberOrArray[];

type Above<Known> = { readonly [Name in keyof Known]: unknown extends Known[Name] ? NumberOrArray : Known[Name] };

/** TypeScript also types a call such as `gibbs({ ... })` before the prior, so a kernel sees its parameters loosely. */
type KernelOption = Kernel<Record<string, NumberOrArray>> | UntypedKernel;

type Reported = number | boolean | ArrayLike<Reported>;

/** `Known` holds the types of the entries that are plain distributions, and is inferred before `Prior` is. */
export interface ModelOptions<Prior, Known, Derived = unknown> {
  /** For each parameter a distribution, or a function from the entries above it to a distribution. */
  readonly prior: Prior & {
    readonly [Name in keyof Known]: Distribution<Known[Name]> | ((above: Above<Known>) => unknown);
  };
  /** Values that `likelihood` is given beside the parameters, and that are reported: Stan's transformed parameters. */
  readonly derived?: (parameters: With<ParametersOf<Prior>, Traced>) => Derived;
  /** The log-likelihood, or an array of its terms, in the operations of "ergodic/math". It is traced for its gradient. */
  readonly likelihood?: (parameters: With<ParametersOf<Prior> & Derived, Traced>) => Tensor;
  /** In place of `likelihood`, any function of plain numbers. With every constant in it, if the evidence is wanted. */
  readonly logLikelihood?: (parameters: ParametersOf<Prior>) => number;
  /** The partial derivatives of `logLikelihood`, on the parameters' own scale. Those that are left out are 0. */
  readonly gradient?: (parameters: ParametersOf<Prior>) => Readonly<Record<string, Reported>>;
  /** The log density of each observation, given the parameters and all the others. LOO and WAIC need it. */
  readonly pointwise?: (parameters: With<ParametersOf<Prior> & Derived, number>) => ArrayLike<number | Traced>;
  /** For `check`: builds this same model on data drawn from the parameters. */
  readonly simulate?: (parameters: With<ParametersOf<Prior> & Derived, number>, random: Random) => object;
  /** Replaces the default kernel. */
  readonly kernel?: KernelOption;
  /** Further variables, reported after the parameters. */
  readonly report?: (parameters: With<ParametersOf<Prior> & Derived, number>) => Readonly<Record<string, Reported>>;
}
