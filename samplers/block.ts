/** A block of parameters as a density on real vectors: all that a general-purpose kernel sees of a model. */
import { InputError, isDomainError, show } from "../src/errors.js";
import type { StepContext } from "../src/kernel.js";
import { type Coordinates, logPosterior, type Model, requireCapability } from "../src/model.js";

export interface BlockOptions {
  /** The parameter or parameters to move. By default, all of them. */
  readonly over?: string | readonly string[];
}

export interface Point<State> {
  readonly position: readonly number[];
  readonly state: State;
  /** The log posterior of the position, Jacobian included. */
  readonly logDensity: number;
}

export interface Target<State> {
  readonly coordinates: Coordinates<State>;
  /** Where the chain stands. */
  readonly start: Point<State>;
  at(position: readonly number[]): Point<State>;
}

export class Block {
  /** Such as `slice(mu, tau)`. */
  readonly description: string;
  readonly names: readonly string[] | undefined;

  /** `settings` are the options that the description should show; those that are false or undefined are left out. */
  constructor(
    private readonly kernelName: string,
    over: BlockOptions["over"],
    settings: readonly (string | false | undefined)[] = [],
    private readonly standardised = false,
  ) {
    const names = typeof over === "string" ? [over] : over;
    if (names !== undefined && !(Array.isArray(names) && names.length > 0 && names.every((n) => typeof n === "string")))
      throw new InputError(`"over" in ${kernelName} must name one or more parameters, but is ${show(over)}.`);
    this.names = names;
    this.description = `${kernelName}(${[names?.join(", ") ?? "all", ...settings.filter(Boolean)].join("; ")})`;
  }

  coordinates<State>(model: Model<State>): Coordinates<State> {
    requireCapability(model, "coordinates", this.kernelName);
    return model.coordinates(this.names, { standardised: this.standardised });
  }

  /**
   * A whole number n stands for the interval from n to n + 1, and starts at a random point in it. That makes every
   * move on real vectors a valid move on integers too.
   */
  target<State>(state: State, { model, random }: StepContext<State>): Target<State> {
    const coordinates = this.coordinates(model);
    const { isInteger } = coordinates;
    const hasIntegers = isInteger.includes(true);
    // `known` is the state at that position to the last bit, which the model may still have its filter for.
    const at = (position: readonly number[], known?: State): Point<State> => {
      try {
        const rounded = hasIntegers ? position.map((x, index) => (isInteger[index] ? Math.floor(x) : x)) : position;
        const { state: next, logJacobian } = coordinates.write(rounded, state);
        const logDensity = logJacobian > -Infinity ? logJacobian + logPosterior(model, known ?? next) : -Infinity;
        return { position, state: known ?? next, logDensity: logDensity < Infinity ? logDensity : -Infinity };
      } catch (error) {
        if (isDomainError(error)) return { position, state, logDensity: -Infinity };
        throw error;
      }
    };
    const position = coordinates.read(state).map((x, index) => (isInteger[index] ? x + random.uniform() : x));
    return { coordinates, at: (elsewhere) => at(elsewhere), start: at(position, state) };
  }
}

/** Ends a step. Hidden states that were summed out during a move have to be drawn again for the new parameters. */
export function settle<State>(before: State, after: State, { model, random }: StepContext<State>): State {
  return after !== before && model.hidden ? model.hidden.redraw(after, random) : after;
}

export function checkFlag(name: string, value: unknown): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw new InputError(`${name} must be true or false, but is ${show(value)}.`);
}
