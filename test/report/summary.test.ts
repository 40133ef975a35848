import { inspect } from "node:util";
import { expect, test } from "vitest";
import { summary as plainSummary } from "../../diagnostics/summary.js";
import { formatSummary, summary } from "../../report/summary.js";
import { constant, draws, transformed } from "../diagnostics/fixtures.js";

const row = (x) => formatSummary(plainSummary({ x })).split("\n")[2].split(/ +/).slice(1);

test("digits run to the Monte Carlo error at any scale", () => {
  const scaled = (factor) => transformed(draws.independent, (value) => value * factor);
  expect(row(draws.independent)).toEqual(["-0.02", "1.01", "-1.69", "-0.02", "1.66", "0.022", "1.000", "2133", "2058"]);
  expect(row(draws.offset).slice(0, 2)).toEqual(["1000000.01", "1.04"]);
  expect(row(scaled(1e-9)).slice(1, 3)).toEqual(["1.01e-9", "-1.69e-9"]);
  expect(row(scaled(1e300)).slice(1, 3)).toEqual(["1.01e+300", "-1.69e+300"]);
  expect(row([constant(1000000.01)]).slice(0, 2)).toEqual(["1000000.01", "0"]);
  expect(row([constant(1 / 3)])[0]).toBe("0.333333");
});

test("probabilities, presence and reasons are shown, and warnings are not", () => {
  const text = formatSummary(plainSummary({ k: [[2, 3, 2, 2]], a: [[1, 1]], b: [[2, 2]], c: [[NaN, 0.5]] }));
  expect(text).toContain("k: P(2)=75.0%, P(3)=25.0%");
  expect(text).toContain("a, b: constant");
  expect(text).toMatch(/^c .* 50\.0%$/m);
  expect(text).not.toContain("Warning");
});

test("a summary prints as a table with its warnings, and is plain data otherwise", () => {
  const result = summary(draws, { vars: ["sticky"] });
  const plain = plainSummary(draws, { vars: ["sticky"] });
  expect(inspect(result)).toBe(String(result));
  expect(String(result)).toContain(`${formatSummary(plain)}\n\nWarning: R-hat`);
  expect(result).toStrictEqual(plain);
  expect(JSON.stringify(result)).toBe(JSON.stringify(plain));
});
