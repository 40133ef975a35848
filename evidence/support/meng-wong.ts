/** The optimal bridge between two samples (Meng and Wong 1996), which gives the ratio of their normalising constants. */
import { logLogistic, logSumExp } from "../../src/numerics/log-space.js";
import { type Average, average, mapSeries, type Series, valuesOf } from "./average.js";

export interface Bridge {
  /** log(c₂ / c₁). Not finite if the samples share no ground at all. */
  readonly logRatio: number;
  readonly standardError: number;
  /** How many independent draws lie where both densities matter. */
  readonly carrying: number;
}

const TOLERANCE = 1e-10;

/**
 * Each series holds log(p₂ / p₁), of the unnormalised densities: `first` at draws of p₁ and `second` at draws of p₂.
 * The error is that of Frühwirth-Schnatter (2004), which allows for correlated draws.
 */
export function mengWong(first: Series, second: Series): Bridge {
  const [a, b] = [valuesOf(first), valuesOf(second)];
  if (a.every((value) => value === -Infinity) || b.every((value) => value === Infinity))
    return { logRatio: Number.NaN, standardError: Infinity, carrying: 0 };

  const solve = (logOdds: number): [shift: number, forward: Average, backward: Average] => {
    const excess = (shift: number): number =>
      logSumExp(a.map((value) => logLogistic(value - shift))) -
      logSumExp(b.map((value) => logLogistic(shift - value))) +
      Math.log(b.length / a.length) -
      logOdds;
    const shift = rootOfDecreasing(excess, a.find(Number.isFinite) ?? 0);
    return [
      shift,
      average(mapSeries(first, (value) => logLogistic(value - shift))),
      average(mapSeries(second, (value) => logLogistic(shift - value))),
    ];
  };
  // The best bridge weighs the samples by their effective sizes, which a first pass finds.
  const [, { effective: sizeA }, { effective: sizeB }] = solve(Math.log(b.length / a.length));
  const [shift, forward, backward] = solve(Math.log(sizeB / sizeA));
  return {
    logRatio: shift + forward.logMean - backward.logMean,
    standardError: Math.hypot(forward.error, backward.error),
    carrying: sizeA * Math.exp(forward.logMean),
  };
}

/** Brackets the root, then closes in by false position, halving the stale end's value (the Illinois rule). */
function rootOfDecreasing(f: (x: number) => number, start: number): number {
  let [x, fx] = [start, f(start)];
  let [y, fy] = [x, fx];
  for (let step = Math.sign(fx); fx * fy > 0 && Number.isFinite(step); step *= 4)
    [x, fx, y, fy] = [y, fy, y + step, f(y + step)];
  for (let iteration = 0; iteration < 100 && Math.abs(fy) > TOLERANCE; iteration++) {
    const next = y - (fy * (y - x)) / (fy - fx);
    const value = f(next);
    [x, fx] = value * fy < 0 ? [y, fy] : [x, fx / 2];
    [y, fy] = [next, value];
  }
  return y;
}
