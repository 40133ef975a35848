import { expect, test } from "vitest";
import { summary } from "../../diagnostics/summary.js";
import { autoregression, constant, draws, transformed } from "./fixtures.js";

const good = autoregression(0.2, 4, 500);
const excursion = (length) => [constant(2, 500).fill(3, 100, 100 + length), ...[1, 2, 3].map(() => constant(2, 500))];

test.each([
  ["well-mixed chains", good],
  ["the same draws as one chain", [good.flatMap((chain) => [...chain])]],
  ["a constant", [constant(1), constant(1)]],
  ["a count that is nearly always one value", excursion(40)],
  ["a fair indicator", transformed(good, (value) => Number(value > 0))],
  ["a variable that is seldom present", transformed(good, (value) => (value > 2 ? value : NaN))],
])("no warning for %s", (_, x) => {
  expect(summary({ x }).warnings).toEqual([]);
});

test.each([
  ["different constants", { x: [constant(0), constant(1)] }, /stuck at different constant values of x/],
  ["a count on which one chain disagrees", { x: excursion(300) }, /R-hat is above 1.01 for x/],
  ["one jump halfway", { x: [constant(0.5).fill(1.5, 50)] }, /x \(infinite\)/],
  ["one frozen chain", { x: [constant(0.1, 500), ...good.slice(1)] }, /R-hat/],
  ["an infinite draw", { x: [good[0].with(3, -Infinity)] }, /draws of x are not finite/],
  ["a log posterior that is NaN", { lp__: [good[0].with(3, NaN)] }, /draws of lp__ are not finite/],
  ["three draws", { x: [[0.1, 0.2, 0.3]] }, /too few draws/],
  ["no draws", { x: [[]] }, /too few draws/],
  ["a chain that is all NaN", { x: [constant(NaN, 500), ...good] }, /too few draws/],
  ["divergences", { x: good, divergent__: [constant(0).fill(1, 97)] }, /3 of 100 draws .* divergent/],
])("a warning for %s", (_, source, pattern) => {
  expect(summary(source).warnings.join("\n")).toMatch(pattern);
});

test("warnings are grouped, with the worst variable first", () => {
  expect(summary({ ...draws, again: draws.sticky }).warnings).toEqual([
    expect.stringMatching(/^R-hat .* shifted \(1\.280\), drifting \(1\.201\), wider \(1\.160\) and 2 more:/),
    expect.stringMatching(/below 400 for shifted \(bulk 11\), drifting \(bulk 13\), wider \(tail 35\) and 2 more:/),
  ]);
});
