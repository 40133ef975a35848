/** Choosing variables by name. */
import { type Draws, drawsOf, type Fit, isSamplerColumn, LOG_POSTERIOR } from "../src/draws.js";
import { InputError, show } from "../src/errors.js";
import { countVariable, drawsWhere } from "../src/varying-draws.js";
import { checkChains } from "./chains.js";

export interface Selection {
  /**
   * `mean` selects every `mean[k]`, and `transition[1,2]` that one. By default, the model's variables and `lp__`.
   * Where a count varies, `components=3` keeps the draws at that count; without that, the default is the variables
   * that mean the same at every count.
   */
  readonly vars?: readonly string[];
}

/** Such as `components=3`. */
interface Condition {
  readonly variable: string;
  readonly value: number;
}

/** Parts `vars` into names and a condition on the count. */
export function readSelection(draws: Draws, vars: readonly string[] = []): { wanted: string[]; condition?: Condition } {
  if (!Array.isArray(vars) || vars.some((name) => typeof name !== "string"))
    throw new InputError(`vars must be an array of names, such as ["mean"], but is ${show(vars)}.`);
  const variable = countVariable(draws);
  const conditions = variable ? vars.filter((name) => name.includes("=")) : [];
  const wanted = vars.filter((name) => !conditions.includes(name));
  if (!variable || conditions.length === 0) return { wanted };
  const [, name, value] = conditions[0].replace(/\s/g, "").match(/^(.*)=(\d+)$/) ?? [];
  if (conditions.length > 1 || name !== variable)
    throw new InputError(`vars takes one condition, on the count, as in ${variable}=3, but has ${show(conditions)}.`);
  return { wanted, condition: { variable, value: Number(value) } };
}

/** The names that `vars` selects, in the order asked for. */
export function selectVariables(draws: Draws, vars?: readonly string[]): string[] {
  const { wanted } = readSelection(draws, vars);
  const names = Object.keys(draws);
  if (wanted.length === 0) return names.filter((name) => name === LOG_POSTERIOR || !isSamplerColumn(name));
  const matches = (given: string): string[] => {
    if (Object.hasOwn(draws, given)) return [given];
    const compact = given.replace(/\s/g, "");
    const found = names.filter((name) => name === compact || name.startsWith(`${compact}[`));
    if (found.length > 0) return found;
    throw new InputError(`There is no variable ${show(given)}. The variables are: ${listVariables(names)}.`);
  };
  return [...new Set(wanted.flatMap(matches))];
}

/** The selected variables with their chains, checked. `byDefault` is what no `vars` stands for where a count varies. */
export function selectChains(
  source: Fit | Draws,
  vars?: readonly string[],
  byDefault: "shared" | "all" = "shared",
): [string, Float64Array[]][] {
  if (typeof source !== "object" || source === null || Array.isArray(source) || source instanceof Promise) {
    const hint = source instanceof Promise ? ' Is an "await" missing?' : "";
    throw new InputError(`Expected a fit, or draws such as { mu: [chain1, chain2] }, but got ${show(source)}.${hint}`);
  }
  const draws = drawsOf(source);
  const names = selectVariables(draws, vars);
  for (const name of names) checkChains(draws[name], `The draws of ${show(name)}`);
  if (!countVariable(draws)) return names.map((name) => [name, draws[name]]);

  const { wanted, condition } = readSelection(draws, vars);
  if (condition) {
    const { variable, value } = condition;
    if (!draws[variable].some((chain) => chain.includes(value)))
      throw new InputError(`No draw has ${variable} = ${value}.`);
    return chainsGiven(draws, condition, names, wanted);
  }
  const isShown = (name: string): boolean =>
    wanted.length === 0 && byDefault === "shared"
      ? isShared(name, draws[name])
      : wanted.includes(name) || isEverPresent(draws[name]);
  return names.filter(isShown).map((name) => [name, draws[name]]);
}

/** Those of the named variables that exist at a count, or are `wanted` by their full names, in the draws at that count. */
export function chainsGiven(
  draws: Draws,
  { variable, value }: Condition,
  names: readonly string[],
  wanted: readonly string[] = [],
): [string, Float64Array[]][] {
  // One draw shows which variables the count has, and there may be thousands that it has not.
  const chain = draws[variable].findIndex((counts) => counts.includes(value));
  const draw = draws[variable][chain].indexOf(value);
  const exists = (name: string): boolean => name !== variable && !Number.isNaN(draws[name][chain][draw]);
  return Object.entries(
    drawsWhere(
      draws,
      variable,
      value,
      names.filter((name) => exists(name) || wanted.includes(name)),
    ),
  );
}

/** Whether a variable means the same at every count. `mean[1]` is in every draw, but of a different component. */
export function isShared(name: string, chains: readonly Float64Array[]): boolean {
  return !name.includes("[") && !chains.some((chain) => chain.includes(Number.NaN));
}

function isEverPresent(chains: readonly Float64Array[]): boolean {
  return chains.some((chain) => chain.some((value) => !Number.isNaN(value)));
}

/** Shortens each long array to its first and last entry. */
function listVariables(names: readonly string[]): string {
  const arrays = new Map<string, string[]>();
  for (const name of names) {
    const base = name.split("[")[0];
    if (!arrays.get(base)?.push(name)) arrays.set(base, [name]);
  }
  const items = [...arrays.values()].flatMap((all) => (all.length > 4 ? `${all[0]} to ${all.at(-1)}` : all));
  return items.join(", ") || "none";
}
