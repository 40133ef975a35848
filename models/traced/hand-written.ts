/** A plain log-likelihood and its hand-written gradient as a node of a graph, so that priors and Jacobians are traced. */
import { checkSameShape } from "../../samplers/parameters.js";
import type { Routine } from "../../src/autodiff/graph.js";
import { callRoutine, type Real } from "../../src/autodiff/traced.js";
import { InputError, isDomainError, isList, show } from "../../src/errors.js";
import { Cursor } from "../../src/transforms.js";
import type { Values } from "../prior/entries.js";
import { flatten, nestLike } from "../prior/values.js";
import type { Likelihood } from "./likelihood.js";

export function handWritten(
  logLikelihood: (values: Values) => number,
  gradient: (values: Values) => unknown,
  example: Values,
): Likelihood {
  const names = Object.keys(example);
  let values = example;
  const routine: Routine = {
    forward(inputs, output): void {
      values = Object.fromEntries(names.map((name, at) => [name, nestLike(example[name], new Cursor(inputs[at]))]));
      try {
        output[0] = logLikelihood(values);
      } catch (error) {
        if (!isDomainError(error)) throw error;
        output[0] = -Infinity;
      }
    },
    backward(_, output, adjoint, adjoints): void {
      if (!Number.isFinite(output[0])) return;
      const partials = checkPartials(gradient(values), names);
      names.forEach((name, at) => {
        const into = adjoints[at];
        if (!into || partials[name] === undefined) return;
        checkSameShape(`The gradient in ${name}`, partials[name], example[name]);
        for (const [index, partial] of flatten(partials[name]).entries()) into[index] += adjoint[0] * partial;
      });
    },
  };
  return (parameters) =>
    callRoutine(
      "gradient",
      routine,
      names.map((name) => parameters[name]),
      [],
    ) as Real;
}

function checkPartials(partials: unknown, names: readonly string[]): Record<string, unknown> {
  if (
    typeof partials === "object" &&
    partials &&
    !isList(partials) &&
    Object.keys(partials).every((key) => names.includes(key))
  )
    return partials as Record<string, unknown>;
  throw new InputError(
    `gradient must return the partial derivatives by parameter, as in ({ ${names[0]}: ... }), but returned ${show(partials)}. ` +
      `The parameters are: ${names.join(", ")}.`,
  );
}
