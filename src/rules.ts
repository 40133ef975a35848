/**
 * A stored run must be built again from the data that it read and the default priors that it had. So each change to
 * either starts a new version of the rules, a run records its version, and the code that changed asks for it.
 *
 *   1  Release 0.1.0.
 *   2  Summary rows, hidden sheets and the like are left out of the data. Far from 0, the default prior of a regression's
 *      intercept is about the data's mean.
 */
export const CURRENT_RULES = 2;

/** On the global object, since a model file may import its own copy of the package. */
const SOURCE = Symbol.for("ergodic.rules");

/** The version under which the model that is now being built was first run. Ask before returning to the event loop. */
export function rulesInForce(): number {
  return Reflect.get(globalThis, SOURCE)?.() ?? CURRENT_RULES;
}

/** `source` gives a version while a stored run's model is being built, and otherwise undefined. */
export function takeRulesFrom(source: () => number | undefined): void {
  Reflect.set(globalThis, SOURCE, source);
}
