/** Choosing variables by name. */
import { type Draws, drawsOf, type Fit, isSamplerColumn, LOG_POSTERIOR } from "../src/draws.js";
import { InputError, show } from "../src/errors.js";
import { checkChains } from "./chains.js";

export interface Selection {
  /** `mean` selects every `mean[k]`, and `transition[1,2]` that one. By default, the model's variables and `lp__`. */
  readonly vars?: readonly string[];
}

/** The names that `vars` selects, in the order asked for. */
export function selectVariables(draws: Draws, vars: readonly string[] = []): string[] {
  if (!Array.isArray(vars) || vars.some((name) => typeof name !== "string"))
    throw new InputError(`vars must be an array of names, such as ["mean"], but is ${show(vars)}.`);
  const names = Object.keys(draws);
  if (vars.length === 0) return names.filter((name) => name === LOG_POSTERIOR || !isSamplerColumn(name));
  const matches = (wanted: string): string[] => {
    if (Object.hasOwn(draws, wanted)) return [wanted];
    const compact = wanted.replace(/\s/g, "");
    const found = names.filter((name) => name === compact || name.startsWith(`${compact}[`));
    if (found.length > 0) return found;
    throw new InputError(`There is no variable ${show(wanted)}. The variables are: ${listVariables(names)}.`);
  };
  return [...new Set(vars.flatMap(matches))];
}

/** The selected variables with their chains, checked. */
export function selectChains(source: Fit | Draws, vars?: readonly string[]): [string, Float64Array[]][] {
  if (typeof source !== "object" || source === null || Array.isArray(source) || source instanceof Promise) {
    const hint = source instanceof Promise ? ' Is an "await" missing?' : "";
    throw new InputError(`Expected a fit, or draws such as { mu: [chain1, chain2] }, but got ${show(source)}.${hint}`);
  }
  const draws = drawsOf(source);
  return selectVariables(draws, vars).map((name) => {
    checkChains(draws[name], `The draws of ${show(name)}`);
    return [name, draws[name]];
  });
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
