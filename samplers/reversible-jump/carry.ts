/** A leg's map sees only rounded values. Those that it passes on unchanged keep their exact positions. */
import { EXACT_KEY, type Held, heldIn, hold, withoutExact } from "../../src/exact-positions.js";
import type { Landing } from "../../src/move.js";
import type { Value } from "../../src/transforms.js";

/** The landing's state and auxiliary value, with the positions that `from` and `drawn` had for the same values. */
export function carryPositions<State>(
  from: State,
  drawn: Held,
  landing: Landing<State, unknown>,
): { state: State; auxiliary: Held } {
  const auxiliary = { value: landing.auxiliary as Value, exact: null };
  const old = from as Record<string, Value>;
  if (drawn.exact === null && !(EXACT_KEY in old)) return { state: landing.state, auxiliary };

  const state = { ...withoutExact(landing.state as Record<string, Value>) };
  const dropped = Object.keys(old).filter((name) => name !== EXACT_KEY && !(name in state));
  const free = [drawn, ...dropped.map((name) => heldIn(old, name))].filter(({ exact }) => exact !== null);
  const claim = (value: Value): Held | undefined => {
    const index = free.findIndex((held) => JSON.stringify(held.value) === JSON.stringify(value));
    return index < 0 ? undefined : free.splice(index, 1)[0];
  };
  for (const [name, value] of Object.entries(state)) {
    const held = name in old ? { ...heldIn(old, name), value } : claim(value);
    if (held) hold(state, name, held);
  }
  return { state: state as State, auxiliary: claim(auxiliary.value) ?? auxiliary };
}
