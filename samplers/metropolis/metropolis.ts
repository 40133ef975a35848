/** Metropolis-Hastings with the user's own proposal. */
import { checkKeys, InputError, show } from "../../src/errors.js";
import { EXACT_KEY, heldIn, hold } from "../../src/exact-positions.js";
import type { Kernel } from "../../src/kernel.js";
import { hasAnglesInRange, logPosterior, type Model } from "../../src/model.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { settle } from "../block.js";
import { checkNames, namedIn, withValue } from "../parameters.js";
import { accept } from "./accept.js";

export interface Proposal<State> {
  /** The new value of each parameter that changes, on its natural scale. */
  readonly values: { readonly [Name in keyof State]?: Value };
  /** log q(current | proposed) − log q(proposed | current), which is 0 for a symmetric proposal. */
  readonly logHastings: number;
}

export interface MetropolisOptions<State> {
  /** It gets a copy of the state, which it is free to change. */
  readonly propose: (state: State, random: Random) => Proposal<State>;
  /** What the run calls this move when it reports the acceptance rate. */
  readonly name?: string;
}

/** Accepts with probability min(1, posterior ratio × Hastings ratio) (Hastings 1970). */
export function metropolis<State>(options: MetropolisOptions<State>): Kernel<State> {
  checkKeys("metropolis", options, ["propose", "name"]);
  const { propose, name = "own proposal" } = options;
  if (typeof propose !== "function")
    throw new InputError(`"propose" in metropolis must be a function of the state, but is ${show(propose)}.`);
  if (typeof name !== "string") throw new InputError(`"name" in metropolis must be text, but is ${show(name)}.`);
  const description = `metropolis(${name})`;
  return proposalKernel(description, (state, random) => {
    const proposal = propose(structuredClone(state), random);
    checkKeys(`The result of "propose" in ${description}`, proposal, ["values", "logHastings"]);
    return proposal;
  });
}

/** The kernel of a proposal on the natural scale. */
export function proposalKernel<State>(
  description: string,
  propose: MetropolisOptions<State>["propose"],
): Kernel<State> {
  return {
    description,
    step(state, context): State {
      const { values, logHastings } = propose(state, context.random);
      const names = namedIn(`"values" in ${description}`, values, "{ mu: 0.5 }").filter((name) => name !== EXACT_KEY);
      checkNames(description, names, state);
      let next = names.reduce((s, name) => withValue(description, s, name, values[name as keyof State]), state);
      for (const name of EXACT_KEY in values ? names : [])
        hold(next as Record<string, Value>, name, heldIn(values, name));
      let logDensity = logPosterior(context.model, next);
      if (logDensity > -Infinity && !hasAnglesInRange(context.model, next)) {
        // A symmetric step past ±π comes round on the other side. Another Hastings term need not be that of the way back.
        if (logHastings === 0) next = wrapped(context.model, next, names);
        logDensity = hasAnglesInRange(context.model, next) ? logPosterior(context.model, next) : -Infinity;
      }
      // The Hastings term of an impossible proposal may well be NaN, and does not matter.
      if (typeof logHastings !== "number" || (Number.isNaN(logHastings) && logDensity > -Infinity))
        throw new InputError(
          `"logHastings" in ${description} must be a number (0 for a symmetric proposal), but is ${show(logHastings)}.`,
        );
      const logRatio = logDensity - logPosterior(context.model, state) + logHastings;
      return settle(state, accept(description, logRatio, context) ? next : state, context);
    },
  };
}

function wrapped<State>(model: Model<State>, state: State, names: readonly string[]): State {
  const coordinates = model.coordinates?.(names.filter((name) => model.coordinates?.([name]).isCircular));
  return coordinates?.write(coordinates.read(state), state).state ?? state;
}
