/** `sample`, with a result that displays itself in a notebook. */
import { sample as plainSample, type SampleOptions } from "../inference/sample.js";
import type { Fit } from "../src/draws.js";
import type { Model } from "../src/model.js";
import { displayingFit } from "./fit.js";

/** Runs the chains on this thread, and relabels their draws. */
export async function sample<State>(model: Model<State>, options: SampleOptions = {}): Promise<Fit> {
  return displayingFit(await plainSample(model, options));
}
