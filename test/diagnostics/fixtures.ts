/** The stored chains, what R makes of them, and simulated chains with known answers. */
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { drawsFromRows } from "../../src/draws.js";
import { createRandom } from "../../src/random.js";

const read = (name) => readFileSync(new URL(`../fixtures/diagnostics/${name}`, import.meta.url), "utf8");
const files = [1, 2, 3, 4].map((chain) => read(`chain-${chain}.csv`).trim().split("\n"));

export const draws = drawsFromRows(
  files[0][0].split(","),
  files.map((lines) => lines.slice(1).join().split(",").map(Number)),
);
export const expected = JSON.parse(read("expected.json")).variables;
export const further = JSON.parse(read("further.json"));

/** Each stored case with its chains: even and odd lengths, ties, and one chain. */
export const cases = further.cases.map((item) => ({
  ...item,
  label: `${item.name}, ${item.chains} × ${item.draws}`,
  input: draws[item.name].slice(0, item.chains).map((chain) => chain.slice(0, item.draws)),
}));

/** Equal to one part in a million, through nested arrays. */
export function expectClose(actual, wanted, label = "") {
  if (Array.isArray(wanted)) {
    expect(actual, label).toHaveLength(wanted.length);
    for (const [index, value] of wanted.entries()) expectClose(actual[index], value, `${label}[${index}]`);
  } else if (wanted === null || actual === null) expect(actual, label).toBe(wanted);
  else
    expect(Math.abs(actual - wanted), `${label} ${actual}, not ${wanted}`).toBeLessThanOrEqual(1e-6 * Math.abs(wanted));
}

/** Stationary AR(1) chains with unit variance. */
export function autoregression(rho, chains, length, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: chains }, () => {
    let value = random.normal();
    return Float64Array.from({ length }, () => {
      value = rho * value + Math.sqrt(1 - rho ** 2) * random.normal();
      return value;
    });
  });
}

export const constant = (value, length = 100) => new Float64Array(length).fill(value);
export const transformed = (chains, change) => chains.map((chain) => chain.map(change));
