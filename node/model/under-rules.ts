/** Builds a stored run's model by the rules that it was made under, while others may be being built by theirs. */
import { AsyncLocalStorage } from "node:async_hooks";
import { InputError, show } from "../../src/errors.js";
import { CURRENT_RULES, takeRulesFrom } from "../../src/rules.js";

const inForce = new AsyncLocalStorage<number>();

/** Within `work`, and all that it awaits, `rulesInForce` gives `rules`. */
export function underRules<Result>(rules: number, work: () => Result): Result {
  if (rules === CURRENT_RULES) return work();
  if (!(Number.isInteger(rules) && rules >= 1 && rules < CURRENT_RULES))
    throw new InputError(
      `The run was made under version ${show(rules)} of the rules for data and priors. Upgrade Ergodic.`,
    );
  takeRulesFrom(() => inForce.getStore());
  return inForce.run(rules, work);
}
