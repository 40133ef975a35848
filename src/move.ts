/** A reversible-jump move (Green 1995): two legs, each of which undoes the other. */
import type { Distribution } from "./distributions/distribution.js";

export interface Move<State = unknown, Out = unknown, Back = unknown> {
  readonly forward: Leg<State, Out, Back>;
  readonly reverse: Leg<State, Back, Out>;
}

/** One direction of a move. It draws an auxiliary value `Out`, and works out the one, `Back`, that leads back. */
export interface Leg<State = unknown, Out = unknown, Back = unknown> {
  /** What the run calls it when it reports the acceptance rate. */
  readonly name: string;
  /** Whether it can be tried from this state. */
  when(state: State): boolean;
  /** The law of the auxiliary value, with every constant in its density. Absent if the leg draws nothing. */
  auxiliary?(state: State): AuxiliaryLaw<Out>;
  /** The bijection. It draws nothing, and leaves its arguments as they are. */
  map(state: State, auxiliary: Out): Landing<State, Back>;
}

/** Any of `dist` will do. */
export type AuxiliaryLaw<Value> = Pick<Distribution<Value>, "sample" | "logDensity"> &
  Partial<Pick<Distribution<Value>, "support">>;

export interface Landing<State, Back> {
  readonly state: State;
  /** What the opposite leg would have to draw to come back. Absent if it draws nothing. */
  readonly auxiliary?: Back;
  /**
   * log |d(new state, new auxiliary) / d(state, auxiliary)|, on the scales on which their densities are given.
   * -Infinity rules the jump out.
   */
  readonly logJacobian: number;
}
