/** The three ways to give `model` its likelihood: on plain numbers, the same with a gradient, or traced. */
import { InputError, isList, show } from "../../src/errors.js";
import { withoutExact } from "../../src/exact-positions.js";
import { handWritten } from "../traced/hand-written.js";
import { CompiledLikelihood, checkedTerms, type Likelihood, type Tensors } from "../traced/likelihood.js";
import type { Values } from "./entries.js";
import { checkFunction, checkNamed } from "./reported.js";

export interface GivenLikelihood {
  logLikelihood(values: Values): number;
  /** The form that can be traced, if there is a gradient. `example` fixes the shapes. */
  traceable?(example: Values): Likelihood;
  compiled?(example: Values): CompiledLikelihood;
}

type Options = Partial<Record<"likelihood" | "logLikelihood" | "gradient" | "derived", unknown>>;

export function readLikelihood(options: Options): GivenLikelihood {
  if (options.likelihood !== undefined) return traced(options);
  if (options.derived !== undefined)
    throw new InputError("derived in model goes with a traced likelihood. With logLikelihood, use report.");
  const given = checkFunction("Either likelihood or logLikelihood", options.logLikelihood);
  const logLikelihood = (values: Values): number => {
    const result = given(withoutExact(values));
    if (typeof result === "number") return result;
    const advice = isList(result) ? " Add up the terms." : result === undefined ? " Is a return missing?" : "";
    throw new InputError(`logLikelihood must return one number, but returned ${show(result)}.${advice}`);
  };
  if (options.gradient === undefined) return { logLikelihood };
  const gradient = checkFunction("gradient", options.gradient);
  return { logLikelihood, traceable: (example) => handWritten(logLikelihood, gradient, example) };
}

function traced(options: Options): GivenLikelihood {
  for (const other of ["logLikelihood", "gradient"] as const)
    if (options[other] !== undefined)
      throw new InputError(`model takes likelihood, which is traced for its gradient, or ${other}, but not both.`);
  const terms = checkFunction<Tensors>("likelihood", options.likelihood);
  const derive = options.derived === undefined ? () => ({}) : checkFunction<Tensors>("derived", options.derived);
  const likelihood = checkedTerms((values) =>
    terms({ ...values, ...(checkNamed("derived", derive(values)) as Tensors) }),
  );
  let program: CompiledLikelihood | undefined;
  const compiled = (example: Values): CompiledLikelihood => {
    program ??= new CompiledLikelihood(likelihood, example);
    return program;
  };
  return {
    compiled,
    traceable: () => likelihood,
    logLikelihood(values): number {
      const result = compiled(values).evaluate(values);
      // On plain numbers, a parameter outside its domain raises an error that names it.
      return Number.isNaN(result) ? (likelihood(withoutExact(values)) as number) : result;
    },
  };
}
