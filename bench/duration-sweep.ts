/** Prints the seconds of one sweep of a semi-Markov model, given a path method and a length. */
import { createRandom, duration, family, hsmm } from "ergodic";
import { simulateExperiment } from "../examples/durations/beam.js";
import type { PathMethod } from "../models/hsmm.js";
import { bestSeconds } from "./harness.js";

const [paths, length] = [process.argv[2] as PathMethod, Number(process.argv[3])];
const model = hsmm({
  y: simulateExperiment(1, 1, length).y,
  states: 3,
  family: family.normal(),
  duration: paths === "graph" ? duration.negativeBinomial({ shape: 4 }) : duration.poisson(),
  paths,
});
const random = createRandom(1);
let state = model.initialState(random);
const tuning = model.kernel.start?.(model, state);
const batch = Math.ceil(1e6 / length);
const seconds = bestSeconds(() => {
  for (let sweep = 0; sweep < batch; sweep++)
    state = model.kernel.step(state, { model, random, warmup: undefined, record() {} }, tuning);
}, 3);
console.log(seconds / batch);
