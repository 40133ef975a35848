/** The kernel that a hidden-state model runs unless it is given one. */
import { cycle } from "../../samplers/combinators.js";
import { conditionals } from "../../samplers/conditionals.js";
import { ffbs } from "../../samplers/ffbs.js";
import { marginal } from "../../samplers/metropolis/marginal.js";
import { temper } from "../../samplers/tempering/temper.js";
import type { Kernel } from "../../src/kernel.js";
import { isFree } from "../parameters/field.js";
import type { Structure } from "./structure.js";
import { isSparse } from "./tempering.js";

/** From this many observations on, a posterior is often near enough to normal for the marginal move. */
const LONG_DATA = 2000;

export function defaultKernel<State>({ fields, emission, process, length }: Structure): Kernel<State> {
  const updates = { ...emission.conditionals, ...process.conditionals };
  const methods = fields.filter(isFree).map(({ name }) => `${name}: ${updates[name].method}`);
  if (methods.length === 0) return ffbs();
  const gibbs = [ffbs<State>(), { ...conditionals<State>(), description: `conditionals(${methods.join(", ")})` }];
  if (isSparse(process)) return temper(cycle(...gibbs), { over: "prior" });
  return length < LONG_DATA ? cycle(...gibbs) : cycle(marginal(), ...gibbs);
}
