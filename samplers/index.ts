/** The built-in kernels, and the combinators that join them. */

export type { Leg, Move } from "../src/move.js";
export { beam } from "./beam.js";
export type { BlockOptions } from "./block.js";
export { choose, cycle, repeat } from "./combinators.js";
export { conditionals } from "./conditionals.js";
export { type EnumerateOptions, enumerate } from "./enumerate.js";
export { ffbs } from "./ffbs.js";
export { type Conditional, gibbs } from "./gibbs.js";
export { type HmcOptions, hmc } from "./hamiltonian/hmc.js";
export { type NutsOptions, nuts } from "./hamiltonian/nuts.js";
export { adaptiveMetropolis } from "./metropolis/adaptive-metropolis.js";
export { type IndependenceOptions, independence } from "./metropolis/independence.js";
export { type MetropolisOptions, metropolis, type Proposal } from "./metropolis/metropolis.js";
export { type RandomWalkOptions, randomWalk } from "./metropolis/random-walk.js";
export { permute } from "./permute.js";
export { checkMoves } from "./reversible-jump/check-moves.js";
export { type ReversibleJumpOptions, reversibleJump } from "./reversible-jump/reversible-jump.js";
export { type SliceOptions, slice } from "./slice/slice.js";
export type { TemperOptions } from "./tempering/options.js";
export { temper } from "./tempering/temper.js";
