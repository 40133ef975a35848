import { expect, test } from "vitest";
import { cramerVonMisesTail, heidelbergerWelch } from "../../diagnostics/heidelberger-welch.js";
import { expectFrequencies } from "../support/statistics.js";
import { autoregression, cases, expectClose, transformed } from "./fixtures.js";

test.each(cases)("$label equals coda", (item) => {
  for (const [chain, found] of heidelbergerWelch(item.input).entries()) {
    const [stationary, start, pValue, precise, mean, halfWidth] = item.heidelbergerWelch[chain];
    expect(found.stationary).toBe(stationary === 1);
    expect(Math.abs(found.pValue - pValue)).toBeLessThan(1e-6);
    if (!stationary) continue;
    expect(found).toMatchObject({ discarded: start - 1, precise: precise === 1 });
    expectClose([found.mean, found.halfWidth], [mean, halfWidth]);
  }
});

test("the Cramér-von Mises law has the mean 1/6 of an integrated squared bridge", () => {
  let integral = 0;
  for (let x = 0.001; x < 7; x += 0.002) integral += 0.002 * cramerVonMisesTail(x);
  expect(integral).toBeCloseTo(1 / 6, 8);
});

test("a chain that settles only halfway is not stationary, however far it had to go", () => {
  const chains = transformed(autoregression(0, 1, 1000), (value, draw) => value + (draw < 480 ? 1000 : 0));
  expect(heidelbergerWelch(chains)).toEqual([{ stationary: false, pValue: 0 }]);
});

test("independent draws fail the first test one time in twenty", () => {
  const passes = heidelbergerWelch(autoregression(0, 400, 1000)).filter((test) => test.discarded === 0).length;
  expectFrequencies([400 - passes, passes], [0.05, 0.95]);
});
