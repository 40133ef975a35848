/** Panels with axes, set in a grid as one SVG. */
import { ticks } from "d3-array";
import { displaying } from "../display.js";
import { type Content, type Markup, markup } from "../markup.js";
import { formatNumber } from "../numbers.js";

export interface Figure {
  /** A whole SVG document, which needs no font or style from outside. */
  readonly svg: string;
}

export type Interval = readonly [low: number, high: number];

/** From data to pixels. */
export interface Scales {
  x(value: number): number;
  y(value: number): number;
}

export interface Panel {
  readonly title: string;
  readonly x: Interval;
  readonly y: Interval;
  readonly xLabel?: string;
  /** In place of round numbers. An empty list leaves the axis bare. */
  readonly xTicks?: readonly Tick[];
  readonly yTicks?: readonly Tick[];
  draw(scales: Scales): Content;
}

export type Tick = readonly [value: number, label: string];

export interface Layout {
  readonly columns?: number;
  /** Of one panel. */
  readonly height?: number;
  /** What each colour stands for. */
  readonly legend?: readonly string[];
  /** A line above the panels, in the place of a legend. */
  readonly caption?: string;
}

/** The palette of Okabe and Ito, which most colour-blind readers can tell apart. */
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a7a7a", "#b8a800"];
export const [INK, FAINT] = ["#222", "#c4c4c4"];

const WIDTH = 900;
const MARGIN = { left: 54, right: 14, top: 24, bottom: 36 };
const LEGEND = { height: 22, step: 92, most: 8 };

export function colourOf(index: number): string {
  return PALETTE[index % PALETTE.length];
}

/** The range of the finite values, widened if it is a single point. */
export function rangeOf(series: readonly ArrayLike<number>[]): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (const values of series)
    for (let index = 0; index < values.length; index++)
      if (Number.isFinite(values[index])) [low, high] = [Math.min(low, values[index]), Math.max(high, values[index])];
  if (low < high) return [low, high];
  return low === high ? [low - (Math.abs(low) / 10 || 1), high + (Math.abs(low) / 10 || 1)] : [0, 1];
}

export function chart(
  title: string,
  panels: readonly Panel[],
  { columns: most = 3, height = 160, legend = [], caption }: Layout = {},
): Figure {
  const columns = Math.max(1, Math.min(most, panels.length));
  const [width, top] = [WIDTH / Math.max(columns, Math.min(most, 2)), legend.length > 0 || caption ? LEGEND.height : 0];
  const total = top + height * Math.ceil(panels.length / columns);
  const keys = legend.slice(0, LEGEND.most).map((label, index) => {
    const x = MARGIN.left + index * LEGEND.step;
    return markup`<rect x="${x}" y="6" width="10" height="10" fill="${colourOf(index)}"/><text x="${x + 14}" y="15">${label}</text>`;
  });
  if (caption) keys.push(markup`<text x="${MARGIN.left}" y="15" fill="#666">${caption}</text>`);
  const drawn = panels.map((panel, index) => {
    const place = `translate(${Math.round((index % columns) * width)} ${top + Math.floor(index / columns) * height})`;
    return markup`<g transform="${place}">${drawPanel(panel, width, height)}</g>`;
  });
  const size = markup`viewBox="0 0 ${WIDTH} ${total}" width="${WIDTH}" height="${total}"`;
  const { source: svg } =
    markup`<svg xmlns="http://www.w3.org/2000/svg" ${size} role="img" font-family="sans-serif" font-size="11" fill="${INK}"><title>${title}</title><rect width="100%" height="100%" fill="#fff"/>${keys}${drawn}</svg>`;
  return displaying({ svg }, () => ({ "image/svg+xml": svg, "text/plain": title }));
}

function drawPanel(panel: Panel, width: number, height: number): Markup {
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const scales = { x: scaleOf(panel.x, left, right), y: scaleOf(panel.y, bottom, top) };
  const across = (panel.xTicks ?? roundTicks(panel.x, (right - left) / 80)).map(
    ([value, label]) => markup`<text x="${scales.x(value)}" y="${bottom + 14}" text-anchor="middle">${label}</text>`,
  );
  const up = (panel.yTicks ?? roundTicks(panel.y, (bottom - top) / 35)).map(
    ([value, label]) =>
      markup`<path d="M${left} ${scales.y(value)}H${right}" stroke="#eee"/><text x="${left - 5}" y="${scales.y(value) + 4}" text-anchor="end">${label}</text>`,
  );
  const room = Math.floor((right - left) / 6.4);
  const title =
    panel.title.length > room ? `${panel.title.slice(0, room - 1).replace(/\p{Surrogate}$/u, "")}…` : panel.title;
  const caption =
    panel.xLabel &&
    markup`<text x="${(left + right) / 2}" y="${bottom + 28}" text-anchor="middle" fill="#666">${panel.xLabel}</text>`;
  return markup`<text x="${left}" y="16" font-weight="bold">${title}</text>${up}${panel.draw(scales)}<path d="M${left} ${top}V${bottom}H${right}" fill="none" stroke="#888"/>${across}${caption}`;
}

/** What lies outside the interval is drawn at its edge. Halving keeps the widest range of doubles from overflowing. */
function scaleOf([low, high]: Interval, from: number, to: number): (value: number) => number {
  return (value) => {
    const share = Math.min(1, Math.max(0, (value / 2 - low / 2) / (high / 2 - low / 2) || 0));
    return Math.round(10 * (from + share * (to - from))) / 10;
  };
}

function roundTicks([low, high]: Interval, count: number): Tick[] {
  const values = ticks(low, high, Math.max(2, Math.round(count)));
  // A little over the step, so that rounding in the subtraction cannot add a digit.
  return values.map((value) => [value, formatNumber(value, 1.01 * (values[1] - values[0]))]);
}
