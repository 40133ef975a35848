/** Gibbs sampling from the user's full conditionals. */
import { type Distribution, isDistribution } from "../src/distributions/distribution.js";
import { InputError, show } from "../src/errors.js";
import { drawHeld, hold, withoutExact } from "../src/exact-positions.js";
import type { Kernel } from "../src/kernel.js";
import type { Random } from "../src/random.js";
import type { Value } from "../src/transforms.js";
import { settle } from "./block.js";
import { checkNames, namedIn, withValue } from "./parameters.js";

/** A parameter's distribution given the data and all the others, or a draw from it that was made with `random`. */
export type Conditional<State> = (state: State, random: Random) => Distribution<unknown> | Value;

/** Draws each named parameter in the order written, given the newest values of the rest (Geman and Geman 1984). */
export function gibbs<State>(conditionals: Readonly<Record<string, Conditional<State>>>): Kernel<State> {
  const names = namedIn("The argument of gibbs", conditionals, "{ mu: ({ tau }) => dist.normal(0, tau) }");
  for (const name of names)
    if (typeof conditionals[name] !== "function")
      throw new InputError(`In gibbs, ${name} must be a function of the state, but is ${show(conditionals[name])}.`);
  return {
    // Chib's estimate of the evidence reads their densities.
    ...{ conditionals },
    description: `gibbs(${names.join(", ")})`,
    start(model, state): void {
      checkNames("gibbs", names, state);
      if (model.isTempered)
        throw new InputError(
          `gibbs(${names.join(", ")}) draws from the conditionals of the model itself, so it cannot be tempered. ` +
            "Temper a kernel that reads the density, and keep gibbs outside: cycle(gibbs(...), temper(slice())).",
        );
    },
    step(state, context): State {
      let next = state;
      for (const name of names) {
        const result = conditionals[name](withoutExact(next as Record<string, Value>) as State, context.random);
        const drawn = isDistribution(result) ? drawHeld(result as Distribution<Value>, context.random) : undefined;
        next = withValue("gibbs", next, name, drawn ? drawn.value : result);
        if (drawn?.exact) hold(next as Record<string, Value>, name, drawn);
      }
      return settle(state, next, context);
    },
  };
}
