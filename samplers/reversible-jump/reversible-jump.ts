/** Reversible-jump Metropolis-Hastings (Green 1995), between states that may differ in their dimension. */
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { logPosterior, modelAt } from "../../src/model.js";
import type { Move } from "../../src/move.js";
import { accept } from "../metropolis/accept.js";
import { proposeJump, type Route, routesOf } from "./propose.js";

export interface ReversibleJumpOptions {
  /** The jumps to try in each step: 1. */
  readonly attempts?: number;
}

/** Each attempt picks evenly among the legs that are open from the state. Hidden states are summed out meanwhile. */
export function reversibleJump<State>(
  moves: readonly Move<State>[],
  options: ReversibleJumpOptions = {},
): Kernel<State> {
  const routes = routesOf("reversibleJump", moves);
  checkKeys("reversibleJump", options, ["attempts"]);
  const attempts = checkInteger("The attempts of reversibleJump", options.attempts ?? 1, 1);
  const openFrom = (state: State): Route<State>[] => routes.filter(({ leg }) => leg.when(state));
  const names = moves.map(({ forward, reverse }) => [...new Set([forward.name, reverse.name])].join("/"));
  return {
    description: `reversibleJump(${names.join(", ")}${attempts > 1 ? `; ${attempts} attempts` : ""})`,
    step(start, context): State {
      const { model, random } = context;
      let [state, current, open] = [start, logPosterior(model, start), openFrom(start)];
      for (let attempt = 0; attempt < attempts && open.length > 0; attempt++) {
        const route = open[random.integer(open.length)];
        const jump = proposeJump(model, route, state, random, current);
        const openThere = jump.logRatio > -Infinity ? openFrom(jump.state) : open;
        if (accept(route.leg.name, jump.logRatio + Math.log(open.length / openThere.length), context))
          [state, current, open] = [jump.state, jump.logPosterior, openThere];
      }
      return state === start ? state : (modelAt(model, state).hidden?.redraw(state, random) ?? state);
    },
  };
}
