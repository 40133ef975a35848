/** Tries moves out: each leg must be undone by the other, and must state the Jacobian that differences find. */

import { describeParameter } from "../../src/distributions/distribution.js";
import { checkModel } from "../../src/driver.js";
import { InputError, isDomainError, show } from "../../src/errors.js";
import { logPosterior, type Model } from "../../src/model.js";
import type { Move } from "../../src/move.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom, type Random } from "../../src/random.js";
import { leavesOf, measureJacobian, type Trial } from "./jacobian.js";
import { land, lawOf, type Route, routesOf } from "./propose.js";

/** For each leg by name, the number of proposals on which each check was made. */
export type MoveChecks = Record<string, { roundTrips: number; jacobians: number }>;

const STARTS = 24;
/** Differences cost a pair of maps for every coordinate. */
const JACOBIANS_PER_LEG = 8;
const ROUND_TRIP_TOLERANCE = 1e-6;
const JACOBIAN_TOLERANCE = 1e-3;

/** Throws an `InputError` that says what is wrong. The states come from `initialState`, at every count if that varies. */
export function checkMoves<State>(model: Model<State>, moves?: readonly Move<State>[]): MoveChecks {
  checkModel("checkMoves", model);
  const routes = routesOf("checkMoves", moves ?? (model.varying?.moves as readonly Move<State>[]));
  const checks: MoveChecks = Object.fromEntries(routes.map(({ leg }) => [leg.name, { roundTrips: 0, jacobians: 0 }]));
  const random = createRandom(0);
  const states = startingStates(model, random);
  for (const state of states) {
    for (const route of routes.filter(({ leg }) => leg.when(state))) {
      const trial = tryLeg(model, route, state, random);
      if (!trial) continue;
      const tally = checks[route.leg.name];
      checkRoundTrip(model, route, trial);
      tally.roundTrips++;
      if (tally.jacobians < JACOBIANS_PER_LEG && checkJacobian(model, route, trial)) tally.jacobians++;
    }
  }
  checkEveryCountIsLeft(model, routes, states);
  return checks;
}

function checkEveryCountIsLeft<State>({ varying }: Model<State>, routes: Route<State>[], states: State[]): void {
  if (!varying) return;
  const countOf = (state: State): number => (state as Record<string, number>)[varying.variable];
  const left = new Set(states.filter((state) => routes.some(({ leg }) => leg.when(state))).map(countOf));
  const stuck = states.find((state) => !left.has(countOf(state)));
  if (stuck)
    throw new InputError(
      `No move can be tried at ${varying.variable} = ${countOf(stuck)}, so no chain could reach or leave it.`,
    );
}

function startingStates<State>(model: Model<State>, random: Random): State[] {
  if (!model.varying) return arrayOf(STARTS, () => model.initialState(random));
  const { variable, least, most, at } = model.varying;
  const counts = most - least + 1;
  return arrayOf(Math.max(STARTS, counts), (index) => {
    const count = least + (index % counts);
    return { ...(at(count).initialState(random) as State), [variable]: count };
  });
}

/** Undefined if the proposal is one that the kernel would reject as impossible. */
function tryLeg<State>(
  model: Model<State>,
  route: Route<State>,
  state: State,
  random: Random,
): Trial<State> | undefined {
  const { leg } = route;
  const before = JSON.stringify(state);
  try {
    const auxiliary = lawOf(leg, state)?.sample(random);
    const drawn = JSON.stringify(auxiliary);
    const landing = land(leg, state, auxiliary);
    if (JSON.stringify(state) !== before || JSON.stringify(auxiliary) !== drawn)
      throw new InputError(`${show(leg.name)} changed what it was given. Copy an array before changing it.`);
    if (landing.logJacobian === -Infinity) return undefined;
    if (leavesOf(landing.state).some(Number.isNaN))
      throw new InputError(
        `${show(leg.name)} leads from ${before.slice(0, 200)} to a state with NaN in ${keysWithNaN(landing.state)}. ` +
          "Correct it, or return a logJacobian of -Infinity to rule the jump out on purpose.",
      );
    return logPosterior(model, landing.state) > -Infinity ? { state, auxiliary, landing } : undefined;
  } catch (error) {
    if (isDomainError(error)) return undefined;
    throw error;
  }
}

function keysWithNaN(state: unknown): string {
  const entries = Object.entries(state as object).filter(([, value]) => leavesOf(value).some(Number.isNaN));
  return entries.map(([key]) => key).join(" and ");
}

function checkRoundTrip<State>(model: Model<State>, { leg, back }: Route<State>, trial: Trial<State>): void {
  const { state, auxiliary, landing } = trial;
  const fault = (cause: string): InputError =>
    new InputError(`${show(back.name)} does not undo ${show(leg.name)}: ${cause}.`);
  if (!back.when(landing.state)) throw fault('its "when" is false where that lands');
  if ((back.auxiliary === undefined) !== (landing.auxiliary === undefined))
    throw fault(
      back.auxiliary
        ? "it draws an auxiliary value, so the other's map must return the one that leads back"
        : "it draws no auxiliary value, yet the other's map returns one",
    );
  const returned = land(back, landing.state, landing.auxiliary);

  const [before, after] = [model.report(state), model.report(returned.state)];
  const changed = firstDifference(before, after);
  if (changed >= 0)
    throw fault(
      `${model.variables[changed]} was ${describeParameter(before[changed])} and came back as ` +
        describeParameter(after[changed]),
    );
  const [drawn, recovered] = [leavesOf(auxiliary), leavesOf(returned.auxiliary)];
  if (drawn.length !== recovered.length || firstDifference(drawn, recovered) >= 0)
    throw fault(`the auxiliary value was ${describeParameter(drawn)} and came back as ${describeParameter(recovered)}`);
  if (!(Math.abs(landing.logJacobian + returned.logJacobian) <= JACOBIAN_TOLERANCE))
    throw fault(
      `their log Jacobians, ${describeParameter(returned.logJacobian)} and ${describeParameter(landing.logJacobian)}, ` +
        "should add up to 0",
    );
}

/** Rounding is relative to the larger of the numbers that a map mixes, so a small one is allowed a share of that. */
function firstDifference(expected: readonly number[], found: readonly number[]): number {
  const floor = 1e-12 * Math.max(1, ...expected.filter(Number.isFinite).map(Math.abs));
  return expected.findIndex(
    (value, index) =>
      !Object.is(value, found[index]) &&
      !(Math.abs(value - found[index]) <= ROUND_TRIP_TOLERANCE * Math.abs(value) + floor),
  );
}

/** False if differences could not tell. */
function checkJacobian<State>(model: Model<State>, route: Route<State>, trial: Trial<State>): boolean {
  const measured = measureJacobian(model, route, trial);
  if (measured === undefined) return false;
  const { logJacobian } = trial.landing;
  if (Math.abs(measured - logJacobian) <= JACOBIAN_TOLERANCE) return true;
  throw new InputError(
    `${show(route.leg.name)} gives its log Jacobian as ${describeParameter(logJacobian)}, but differences find ` +
      `${describeParameter(measured)}. It must be log |d(new state, new auxiliary) / d(state, auxiliary)|.`,
  );
}
