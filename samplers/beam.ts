/** The beam sampler for the explicit-duration HMM (Dewar, Wiggins and Wood 2012). */
import { InputError } from "../src/errors.js";
import type { Kernel } from "../src/kernel.js";
import type { Model } from "../src/model.js";
import { logBeamPath } from "../src/trellis/segments/beam.js";
import { simdBeamPath } from "../src/trellis/simd/beam.js";
import type { Path, SegmentTransitions } from "../src/trellis/transitions.js";
import { hasSegments, lengthOf, type Trellis } from "../src/trellis/trellis.js";

/**
 * Moves the hidden path of an `hsmm`, given the parameters, with no maximum duration. The slices are drawn and used
 * within the step. The paper's algorithm 2 updates the parameters between the two, which changes the target.
 */
export function beam<State>(): Kernel<State> {
  return {
    description: "beam",
    start: (model, state) => void trellisOf(model, state),
    step(state, { model, random }) {
      const [trellis, { path }] = [trellisOf(model, state), state as { path: Path }];
      const moved =
        path.length === lengthOf(trellis) &&
        (simdBeamPath(trellis, path, random) ?? logBeamPath(trellis, path, random));
      // Only a path that does not belong to these parameters can fail, and then nothing is lost by starting afresh.
      return moved ? state : (model.hidden?.redraw(state, random) ?? state);
    },
  };
}

function trellisOf<State>(model: Model<State>, state: State): Trellis<SegmentTransitions> {
  const trellis = model.hidden?.trellis?.(state);
  if (trellis && hasSegments(trellis)) return trellis;
  if (trellis?.transitions.kind === "varying segments")
    throw new InputError(
      'The beam sampler cannot take durations or jumps that depend on covariates. Use paths: "ages".',
    );
  throw new InputError(
    `The kernel beam needs a model with durations, from hsmm(...), but this is: ${model.description}.`,
  );
}
