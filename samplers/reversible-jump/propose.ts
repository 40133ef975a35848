/** One proposed jump and its acceptance ratio, which is always put together from log densities (Green 1995). */

import type { Distribution } from "../../src/distributions/distribution.js";
import { checkKeys, InputError, isDomainError, show } from "../../src/errors.js";
import { drawHeld, type Held, logDensityHeld } from "../../src/exact-positions.js";
import { hasAnglesInRange, logPosterior, type Model } from "../../src/model.js";
import type { AuxiliaryLaw, Landing, Leg, Move } from "../../src/move.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { carryPositions } from "./carry.js";

/** A leg to take, and the one that would undo it. */
export interface Route<State> {
  readonly leg: Leg<State>;
  readonly back: Leg<State>;
}

export interface ProposedJump<State> {
  /** Its hidden states, if it has any, are still those of the state that it came from. */
  readonly state: State;
  readonly logPosterior: number;
  /**
   * log [ posterior(new) q(auxiliary back) |Jacobian| / (posterior(old) q(auxiliary)) ], or -Infinity if the jump is
   * impossible. The posterior includes the prior of the count. The chances of choosing the two legs are left out.
   */
  readonly logRatio: number;
}

/** Both directions of every move, checked for their form. */
export function routesOf<State>(owner: string, moves: readonly Move<State>[]): Route<State>[] {
  if (!Array.isArray(moves) || moves.length === 0)
    throw new InputError(`${owner} needs an array of moves, each { forward, reverse }, but got ${show(moves)}.`);
  return moves.flatMap((move: Move<State>, index) => {
    checkKeys(`Move ${index + 1} of ${owner}`, move, ["forward", "reverse"]);
    for (const side of ["forward", "reverse"] as const) checkLeg(`"${side}" in move ${index + 1}`, move[side]);
    return [
      { leg: move.forward, back: move.reverse },
      { leg: move.reverse, back: move.forward },
    ];
  });
}

function checkLeg<State>(owner: string, leg: Leg<State>): void {
  checkKeys(owner, leg, ["name", "when", "auxiliary", "map"]);
  if (typeof leg.name !== "string") throw new InputError(`${owner} needs a name, but has ${show(leg.name)}.`);
  for (const key of ["when", "map", ...(leg.auxiliary === undefined ? [] : ["auxiliary" as const])] as const)
    if (typeof leg[key] !== "function")
      throw new InputError(`"${key}" of ${show(leg.name)} must be a function of the state, but is ${show(leg[key])}.`);
}

/** Undefined if the leg draws nothing. */
export function lawOf<State>(leg: Leg<State>, state: State): AuxiliaryLaw<unknown> | undefined {
  if (!leg.auxiliary) return undefined;
  const law = leg.auxiliary(state);
  if (typeof law?.sample === "function" && typeof law.logDensity === "function") return law;
  throw new InputError(
    `"auxiliary" of ${show(leg.name)} must return a distribution, such as dist.normal(0, 1), but returned ${show(law)}.`,
  );
}

/** Applies a leg's bijection. */
export function land<State>(leg: Leg<State>, state: State, auxiliary: unknown): Landing<State, unknown> {
  const landing = leg.map(state, auxiliary);
  if (typeof landing?.state === "object" && landing.state && typeof landing.logJacobian === "number") return landing;
  throw new InputError(
    `"map" of ${show(leg.name)} must return { state, auxiliary, logJacobian }, with a logJacobian of 0 if it keeps ` +
      `volumes, but returned ${show(landing)}.`,
  );
}

const NOTHING = { value: undefined, exact: null } as unknown as Held;

/** Proposes a jump from a state for which `leg.when` holds, without making it. `current` is its log posterior. */
export function proposeJump<State>(
  model: Model<State>,
  { leg, back }: Route<State>,
  state: State,
  random: Random,
  current = logPosterior(model, state),
): ProposedJump<State> {
  const impossible = { state, logPosterior: -Infinity, logRatio: -Infinity };
  try {
    const law = lawOf(leg, state) as Distribution<Value> | undefined;
    const drawn = law ? drawHeld(law, random) : NOTHING;
    const mapped = land(leg, state, drawn.value);
    const landing = { ...mapped, ...carryPositions(state, drawn, mapped) };
    const proposed = landing.logJacobian === -Infinity ? -Infinity : logPosterior(model, landing.state);
    // A map that takes an angle past ±π would count that direction twice.
    const isPossible = proposed > -Infinity && hasAnglesInRange(model, landing.state);
    if (!isPossible || !back.when(landing.state)) return { ...impossible, state: landing.state };

    const lawBack = lawOf(back, landing.state) as typeof law;
    const logOut = law ? logDensityHeld(law, drawn) : 0;
    const logBack = lawBack ? logDensityHeld(lawBack, landing.auxiliary) : 0;
    if (Number.isNaN(logOut) || Number.isNaN(logBack) || Number.isNaN(landing.logJacobian))
      throw new InputError(
        `The jump ${show(leg.name)} reached a possible state, but its log Jacobian is ${landing.logJacobian}, and the ` +
          `log densities of its auxiliary values are ${logOut} out and ${logBack} back. None of them may be NaN.`,
      );
    const logRatio = proposed - current + logBack - logOut + landing.logJacobian;
    // A term is infinite only where rounding has put a value on the edge of its support.
    return { state: landing.state, logPosterior: proposed, logRatio: logRatio < Infinity ? logRatio : -Infinity };
  } catch (error) {
    if (isDomainError(error)) return impossible;
    throw error;
  }
}
