/** What every relabelling method is given, and what it gives back. N draws, K states and n observations, all from 0. */

import type { HiddenStates, Model } from "../../src/model.js";
import type { Random } from "../../src/random.js";
import type { Clouds } from "./clouds.js";
import type { Permutation, Shape, StateParameters } from "./shape.js";

/** What a method may need to know about the draws. */
export interface Inputs {
  readonly parameters: StateParameters;
  /** P(z_i = k | parameters, y) at entry i × K + k. The next call may overwrite it. */
  probabilities(draw: number): Float64Array;
  /** The state of each observation. */
  allocations(draw: number): Uint16Array;
  /** y[dimension][observation], NaN where it is missing. */
  readonly y: readonly Float64Array[];
  /** A mixture, for a method that looks at parameter values other than those drawn. */
  readonly mixture: {
    readonly model: Model & Required<Pick<Model, "coordinates">>;
    readonly hidden: HiddenStates<unknown> & Required<Pick<HiddenStates<unknown>, "predictive">>;
    state(draw: number): unknown;
  };
}

/** The draws of all chains, end to end. */
export interface Switched extends Shape, Partial<Inputs> {
  readonly observations: number;
  /** The draw of highest posterior density, where that is known. */
  readonly best: number;
  /** A first guess that does not depend on the labels as they came. It starts iterations and breaks ties. */
  readonly start: readonly Permutation[];
  /** What gave the first guess, if there are parameters. */
  readonly clouds?: Clouds;
  /** A classification, n × K, for the methods that match draws to a fixed one. By default the best draw's. */
  readonly reference?: Float64Array;
  readonly random: Random;
}

export type With<Need extends keyof Inputs> = Switched & Pick<Inputs, Need>;

export interface Solution {
  readonly permutations: readonly Permutation[];
  /** What was done, in a sentence or two. */
  readonly description: string;
  /** The method has shown on its way that no label is in doubt. */
  readonly isClear?: boolean;
  /** The method decides which state is the first, the second, and so on. */
  readonly isNumbered?: boolean;
  /** Whether the method itself could label each draw. */
  readonly kept?: readonly boolean[];
  /** For a soft method, the probability that old state l is state j, at entry j × K + l. */
  weights?(draw: number): Float64Array;
  /** A point estimate, as values of the model's variables. NaN where there is none. */
  readonly estimate?: readonly number[];
}

export interface Method<Need extends keyof Inputs = never> {
  readonly needs: readonly Need[];
  /** Refuses what it can tell beforehand. `variant` follows a colon in the method's name; with no `check`, none may. */
  check?(shape: Omit<Shape, "draws">, variant: string | undefined, parameterNames: readonly string[]): void;
  /** Throws an InputError that says why, if it cannot work on these draws. */
  relabel(switched: With<Need>, variant?: string): Solution;
}
