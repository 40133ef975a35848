/** What the random walks share: a normal step, and its tuning. */
import type { Kernel, StepContext } from "../../src/kernel.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { turnsAlong } from "../../src/numerics/circle.js";
import { displace, learnShape } from "../adaptation/covariance.js";
import { adjustScale, type Scale, startScale } from "../adaptation/scale.js";
import { type Block, type Point, settle, type Target } from "../block.js";
import { accept } from "./accept.js";
import { type PilotTuning, pilotStep, startPilot } from "./pilot.js";

export interface Walk {
  /** One coordinate at a time; or all at once, with independent or with correlated steps. */
  readonly steps: "single-site" | "independent" | "correlated";
  /** A fixed sd, which turns tuning off. */
  readonly scale?: number;
}

interface WalkTuning extends PilotTuning {
  /** Multiples of the shape: one for each coordinate of a single-site walk, and one in all otherwise. */
  scales: Scale[];
}

const PILOT_SHARE = 0.2;
/** A walk makes about one independent draw in three steps per dimension, so this is the worth of some 15 draws. */
const MEMORY_PER_DIMENSION = 50;

// The optima for a normal target (Gelman, Roberts and Gilks 1996); the rate interpolates between 0.44 and 0.234.
const bestScale = (size: number): number => 2.38 / Math.sqrt(size);
const bestRate = (size: number): number => 0.234 + 0.206 / size;

export function walkKernel<State>(block: Block, { steps, scale }: Walk): Kernel<State> {
  const correlated = steps === "correlated";

  function propose(target: Target<State>, tuning: WalkTuning, context: StepContext<State>): Point<State> {
    const { random } = context;
    const { shape, scales } = tuning;
    const warmup = scale === undefined ? context.warmup : undefined;
    const size = steps === "single-site" ? 1 : target.start.position.length;
    const { isCircular } = target.coordinates;
    let point = target.start;
    for (const [index, length] of scales.entries()) {
      const from = point.position;
      const proposal = target.at(
        steps === "single-site"
          ? from.with(index, from[index] + length.value * shape.factor[index][index] * random.normal())
          : displace(shape, from, arrayOf(size, random.normal), length.value),
      );
      const accepted = accept(block.description, proposal.logDensity - point.logDensity, context);
      if (accepted) point = proposal;
      if (warmup) adjustScale(length, Number(accepted) - bestRate(size));
      if (warmup && isCircular) {
        // Round a flat circle every step is accepted, and one longer than a turn gains nothing.
        const sds = shape.factor.map((row, at) => (steps !== "single-site" || at === index ? row[at] : 0));
        length.value = Math.min(length.value, 1 / turnsAlong(sds, isCircular));
      }
    }
    if (warmup && steps !== "single-site") {
      const how = { correlated, memory: MEMORY_PER_DIMENSION * size, isCircular };
      if (learnShape(shape, point.position, warmup, how)) tuning.scales = [startScale(scales[0].value)];
    }
    return point;
  }

  return {
    description: block.description,
    start(model, state): WalkTuning {
      const position = block.coordinates(model).read(state);
      const sizes = steps === "single-site" ? position.map(() => 1) : [Math.max(1, position.length)];
      const { pilot, shape } = startPilot(position, correlated);
      const scales = sizes.map((size) => startScale(scale ?? bestScale(size)));
      return scale === undefined ? { pilot, shape, scales } : { shape, scales };
    },
    step(state, context, tuning: WalkTuning): State {
      const target = block.target(state, context);
      const point = pilotStep(target, tuning, PILOT_SHARE, context) ?? propose(target, tuning, context);
      return settle(state, point.state, context);
    },
  };
}
