/** The variables that `derived` and `report` add to the parameters. */
import { checkSameShape } from "../../samplers/parameters.js";
import { InputError, isList, show } from "../../src/errors.js";
import { checkName, type Values } from "./entries.js";
import { namesIn } from "./values.js";

export interface Reporter {
  readonly names: readonly string[];
  /** The values with its own added, which are checked to keep their shapes. */
  extend(values: Values): Values;
  readonly keys: readonly string[];
}

export function checkFunction<Input = Values>(name: string, value: unknown): (values: Input) => unknown {
  if (typeof value !== "function")
    throw new InputError(`${name} in model must be a function of the parameters, but is ${show(value)}.`);
  if (value.constructor.name === "AsyncFunction")
    throw new InputError(`${name} in model must not be async. Load whatever it needs before building the model.`);
  return value as (values: Input) => unknown;
}

export function checkNamed(option: string, result: unknown): Record<string, unknown> {
  if (typeof result === "object" && result !== null && !isList(result) && !(Symbol.toPrimitive in result))
    return result as Record<string, unknown>;
  throw new InputError(`${option} must return named values, as in ({ ratio: a / b }), but returned ${show(result)}.`);
}

export function reporter(option: string, given: unknown, example: Values): Reporter {
  if (given === undefined) return { names: [], keys: [], extend: (values) => values };
  const report = checkFunction(option, given);
  const first = checkNamed(option, report(example));
  const keys = Object.keys(first);
  for (const key of keys) {
    checkName("reported variable", key);
    if (Object.hasOwn(example, key))
      throw new InputError(`${option} returns ${show(key)}, which is a parameter and so is reported already.`);
  }
  return {
    keys,
    names: keys.flatMap((key) => namesIn(key, first[key])),
    extend(values): Values {
      const result = report(values) as Values | undefined;
      for (const key of keys) checkSameShape(`The reported variable ${key}`, result?.[key], first[key]);
      return { ...values, ...result };
    },
  };
}
