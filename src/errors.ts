/** The two kinds of error that are the user's to fix, and the checks that raise them. */

/** Bad data, a bad model or a bad option. The command line prints its message alone and exits with status 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** A parameter outside its domain. Fatal while a model is set up; while sampling it only rejects the proposal. */
export class DomainError extends InputError {
  override name = "DomainError";
}

/** Probabilities whose sum is 1 + `excess`. */
export class UnnormalisedError extends DomainError {
  constructor(
    message: string,
    readonly excess: number,
  ) {
    super(message);
  }
}

// These go by name, not by class: a model file may import its own copy of the package.
export function isDomainError(error: unknown): error is DomainError {
  return error instanceof Error && error.name === "DomainError";
}

export function isInputError(error: unknown): error is InputError {
  return isDomainError(error) || (error instanceof Error && error.name === "InputError");
}

/** A value as an error message should show it: text in quotes, and nothing long. */
export function show(value: unknown): string {
  return showWithin(value, 4);
}

function showWithin(value: unknown, depth: number): string {
  if (typeof value === "function") return "a function";
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    if (depth === 0) return "[…]";
    const items = value as ArrayLike<unknown>;
    const first = Array.from({ length: Math.min(items.length, 8) }, (_, index) => showWithin(items[index], depth - 1));
    return `[${first.join(", ")}${items.length > 8 ? ", …" : ""}]`;
  }
  if (typeof value === "object" && value !== null && !(value.toString && value.toString !== Object.prototype.toString))
    return `{ ${Object.keys(value).join(", ")} }`;
  return String(value);
}

/** Refuses unknown keys, since a misspelt option would otherwise be ignored in silence. */
export function checkKeys(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new InputError(`${owner} takes an object with the keys ${known.join(", ")}, but got ${show(options)}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  // A function that is given as a kernel is called with the standard one.
  if (unknown === "description" && "step" in options)
    throw new InputError(
      `${owner} takes options, but got a kernel. As a model's kernel, write it with brackets: ${owner}().`,
    );
  if (unknown !== undefined)
    throw new InputError(`${owner} has no option ${show(unknown)}. Its options are: ${known.join(", ")}.`);
}

export function checkInteger(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, but is ${show(value)}.`);
}

export function checkFinite(name: string, value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw outsideDomain(name, "a finite number", value);
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw outsideDomain(name, "a positive number", value);
}

export function checkNonNegative(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw outsideDomain(name, "a number of at least 0", value);
}

export function checkProbability(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw outsideDomain(name, "a number from 0 to 1", value);
}

/** Probabilities that sum to 1. Those rounded by hand, such as three times 0.3333333, are rescaled. */
export function checkSimplex(name: string, values: unknown): number[] {
  if (!isList(values) || values.length === 0) throw new InputError(`${name} must be an array, but is ${show(values)}.`);
  const weights = Array.from(values);
  if (weights.every((weight) => typeof weight === "number")) checkTotal(name, weights);
  const probabilities = weights.map((value) => checkProbability(`each entry of ${name}`, value));
  const total = probabilities.reduce((sum, value) => sum + value, 0);
  if (total === 0) throw new DomainError(`${name} must sum to 1, but all are 0.`);
  return probabilities.map((value) => value / total);
}

/** Refuses weights that would be probabilities, but for their sum. Others may have come from an overflow. */
export function checkTotal(name: string, weights: readonly number[]): void {
  const total = weights.reduce((sum, weight) => sum + (weight >= 0 ? weight : Number.NaN), 0);
  if (total > 0 && total < Infinity && Math.abs(total - 1) > 1e-6)
    throw new UnnormalisedError(`${name} must sum to 1, but ${show(weights)} sums to ${total}.`, total - 1);
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** No proposal can turn a number into something else, so a value of the wrong type is never a mere rejection. */
function outsideDomain(name: string, wanted: string, value: unknown): InputError {
  const message = `${name} must be ${wanted}, but is ${show(value)}.`;
  return typeof value === "number" ? new DomainError(message) : new InputError(message);
}
