/** Tells a NaN likelihood that cuts into the posterior, which is an error, from an overflow far out in a tail. */
import { stepChild } from "../../samplers/combinators.js";
import { InputError, isDomainError } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import type { Coordinates } from "../../src/model.js";
import { logPosterior, type Model } from "../../src/model.js";
import type { Values } from "./entries.js";
import { showValues } from "./values.js";

/** A fall of this much in the log posterior leaves no mass worth the name. */
const NEGLIGIBLE = 10;
const BISECTIONS = 50;
/** Such as a negative sd under a normal prior. Rejecting them truncates that prior, which the summary should show. */
const OUT_OF_DOMAIN = "proposals that a distribution in the likelihood refused";

/**
 * Kernels reject a proposal whose likelihood is NaN, which would truncate the posterior in silence. After warm-up
 * this counts the iterations that met one among the moves, and stops the run if the posterior reaches up to it.
 */
export function watchNaN(kernel: Kernel<Values>, coordinates: Coordinates<Values>): Kernel<Values> {
  return {
    description: kernel.description,
    columns: kernel.columns,
    start: (model, state) => kernel.start?.(model, state),
    step(state, context, tuning): Values {
      if (context.warmup) return kernel.step(state, context, tuning);
      const found: Values[] = [];
      const model = reportingNaN(
        context.model,
        (values) => found.push(values),
        () => context.record(OUT_OF_DOMAIN, false),
      );
      const next = stepChild(kernel, state, { ...context, model }, tuning);
      if (found.length === 0) return next;
      context.record("proposals with a NaN likelihood", false);
      checkEdge(context.model, coordinates, next, found[found.length - 1]);
      return next;
    },
  };
}

function reportingNaN(
  model: Model<Values>,
  report: (values: Values) => void,
  reportOutside?: () => void,
): Model<Values> {
  const logLikelihood = (values: Values): number => {
    try {
      const result = model.logLikelihood(values);
      if (Number.isNaN(result)) report(values);
      return result;
    } catch (error) {
      // A NaN that is passed to a distribution comes back as an error.
      if (isDomainError(error) && error.message.endsWith("but is NaN.")) report(values);
      else if (isDomainError(error)) reportOutside?.();
      throw error;
    }
  };
  return { ...model, logLikelihood };
}

/** Bisects the line from a good state to a NaN one, and throws unless the posterior dies away on the way. */
function checkEdge(model: Model<Values>, coordinates: Coordinates<Values>, good: Values, bad: Values): void {
  const floor = logPosterior(model, good) - NEGLIGIBLE;
  let [near, far] = [coordinates.read(good), coordinates.read(bad)];
  let edge = bad;
  for (let bisection = 0; bisection < BISECTIONS; bisection++) {
    const middle = near.map((x, index) => (x + far[index]) / 2);
    const rounded = middle.map((x, index) => (coordinates.isInteger[index] ? Math.round(x) : x));
    const { state } = coordinates.write(rounded, good);
    const found: Values[] = [];
    const density = logPosterior(
      reportingNaN(model, (values) => found.push(values)),
      state,
    );
    if (found.length > 0) [far, edge] = [middle, state];
    else if (density < floor) return;
    else near = middle;
  }
  throw new InputError(
    `logLikelihood is NaN or infinite at ${showValues(edge)}, next to values that the posterior supports. Correct ` +
      "it, give a prior that excludes such values, or return -Infinity to rule them out on purpose.",
  );
}
