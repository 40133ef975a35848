/** The shapes that panels are drawn with. Their arguments are in the units of the data. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { type Markup, markup } from "../markup.js";
import type { Interval, Scales } from "./chart.js";

export type Point = readonly [x: number, y: number];

/** A point that is not finite leaves a gap. */
export function line({ x, y }: Scales, points: readonly Point[], colour: string, width = 1.5, opacity = 1): Markup {
  const steps = points.map(([across, up], index) =>
    Number.isFinite(up) ? `${Number.isFinite(points[index - 1]?.[1]) ? "L" : "M"}${x(across)} ${y(up)}` : "",
  );
  return markup`<path d="${steps.join("")}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-opacity="${opacity}" stroke-linejoin="round"/>`;
}

export function band(
  { x, y }: Scales,
  at: readonly number[],
  lower: readonly number[],
  upper: readonly number[],
  colour: string,
  opacity = 0.25,
): Markup {
  const edge = (values: readonly number[]): string[] => at.map((across, index) => `${x(across)} ${y(values[index])}`);
  return markup`<path d="M${[...edge(upper), ...edge(lower).reverse()].join("L")}Z" fill="${colour}" fill-opacity="${opacity}"/>`;
}

export function box(
  { x, y }: Scales,
  [left, right]: Interval,
  [low, high]: Interval,
  colour: string,
  opacity = 1,
): Markup {
  return markup`<path d="M${x(left)} ${y(low)}H${x(right)}V${y(high)}H${x(left)}Z" fill="${colour}" fill-opacity="${opacity}"/>`;
}

/** Bars from 0, centred on their points. */
export function bars({ x, y }: Scales, points: readonly Point[], width: number, colour: string): Markup {
  const shapes = points.map(
    ([at, height]) => `M${x(at - width / 2)} ${y(0)}H${x(at + width / 2)}V${y(height)}H${x(at - width / 2)}Z`,
  );
  return markup`<path d="${shapes.join("")}" fill="${colour}"/>`;
}

export function dots({ x, y }: Scales, points: readonly Point[], colour: string, size = 3, opacity = 0.5): Markup {
  const shapes = points.flatMap(([across, up]) => (Number.isFinite(across + up) ? `M${x(across)} ${y(up)}h0` : []));
  return markup`<path d="${shapes.join("")}" stroke="${colour}" stroke-width="${size}" stroke-opacity="${opacity}" stroke-linecap="round"/>`;
}

export function label({ x, y }: Scales, [across, up]: Point, text: string, colour: string): Markup {
  return markup`<text x="${x(across)}" y="${y(up) + 4}" text-anchor="middle" fill="${colour}">${text}</text>`;
}

/** The density of the values in equal bins, at the middle of each. Those outside count towards the total alone. */
export function histogram(values: ArrayLike<number>, [low, high]: Interval, bins: number): Point[] {
  const [width, counts] = [(high - low) / bins, arrayOf(bins, () => 0)];
  let total = 0;
  for (let index = 0; index < values.length; index++) {
    if (!Number.isNaN(values[index])) total++;
    if (values[index] >= low && values[index] <= high)
      counts[Math.min(bins - 1, Math.floor((values[index] - low) / width))]++;
  }
  return counts.map((count, bin) => [low + (bin + 0.5) * width, count / (total * width || 1)]);
}

/** From 0 to a little above the highest point. */
export function heightsOf(points: readonly Point[]): Interval {
  return [0, 1.05 * points.reduce((most, [, height]) => (height > most && height < Infinity ? height : most), 0) || 1];
}
