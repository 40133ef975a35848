/** The entries of the prior of `model`, as the user writes them, and their checks. */

import { type Distribution, isDistribution } from "../../src/distributions/distribution.js";
import { isSamplerColumn } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { withoutExact } from "../../src/exact-positions.js";
import type { Value } from "../../src/transforms.js";
import type { Entry as AnyEntry, ParameterValues } from "../parameters/entry.js";

/** The state of a model: the value of each parameter. */
export type Values = ParameterValues;

/** A whole parameter of `model`. */
export interface Entry extends AnyEntry {
  /** The prior as a run prints it. */
  readonly text: string;
}

export function readEntries(prior: unknown): Entry[] {
  if (
    typeof prior !== "object" ||
    !prior ||
    Array.isArray(prior) ||
    isDistribution(prior) ||
    !Object.keys(prior).length
  )
    throw new InputError(
      `The prior of model must name each parameter, as in { mu: dist.normal(0, 1) }, but is ${show(prior)}.`,
    );
  return Object.entries(prior).map(([name, entry]) => {
    checkName("parameter", name);
    if (typeof entry !== "function") {
      const distribution = checkDistribution(name, entry);
      return { name, key: name, place: [], text: String(distribution), isDependent: false, given: () => distribution };
    }
    return {
      name,
      key: name,
      place: [],
      text: describeFunction(entry),
      isDependent: true,
      given: (above) => checkDistribution(name, entry(withoutExact(above))),
    };
  });
}

export function checkName(kind: string, name: string): void {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) || isSamplerColumn(name))
    throw new InputError(
      `${show(name)} cannot name a ${kind}. Use letters, digits and underscores, with no digit first and no "__" last.`,
    );
}

/** `above`, made to explain a reference to anything that it does not hold. Too slow for use in sampling. */
export function guardOrder(entries: readonly Entry[], entry: Entry, above: Values): Values {
  return new Proxy(above, {
    get(values, key): unknown {
      if (typeof key === "symbol" || key in values || key === "toJSON") return Reflect.get(values, key);
      const advice = entries.some(({ name }) => name === key)
        ? "which does not come before it. An entry may use only the entries above it"
        : `which is not a parameter. The parameters are: ${entries.map(({ name }) => name).join(", ")}`;
      throw new InputError(`The prior of ${entry.name} uses ${show(key)}, ${advice}.`);
    },
  });
}

function checkDistribution(name: string, value: unknown): Distribution<Value> {
  if (isDistribution(value)) return value as Distribution<Value>;
  const advice = Array.isArray(value) ? " For an array of distributions, use dist.independent([...])." : "";
  throw new InputError(
    `The prior of ${name} must be a distribution, such as dist.normal(0, 1), or a function that returns one, ` +
      `but gives ${show(value)}.${advice}`,
  );
}

/** The body of the function on one line, without whatever a bundler has made of `dist.`. */
export function describeFunction(entry: unknown): string {
  return String(entry)
    .replace(/\s+/g, " ")
    .replace(/, ?/g, ", ")
    .replace(/^(\([^()]*\)|[\w$]+) ?=> ?/, "")
    .replace(/(?<![\w$])(([\w$]+\.)*dist(_exports|\d+)?|__\w+__)\./g, "");
}
