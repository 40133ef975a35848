/** The built-in kernels, and the combinators that join them. */

export { choose, cycle, repeat } from "./combinators.js";
export { type EnumerateOptions, enumerate } from "./enumerate.js";
export { type SliceOptions, slice } from "./slice/slice.js";
