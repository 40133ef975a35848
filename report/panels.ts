/** A panel per chain on a shared vertical axis, drawn in Braille dots. Side by side, chains need no colour. */
import { checkInteger } from "../src/errors.js";
import { arrayOf, range } from "../src/numerics/arrays.js";
import { DEFAULT_WIDTH, wrap } from "./text.js";

export interface PlotOptions {
  /** In characters: 80. A plot takes at least 30. */
  readonly width?: number;
  /** Whether to colour the chains with ANSI codes: false. */
  readonly color?: boolean;
}

export interface Figure {
  readonly title: string;
  /** One per chain. Values that are not finite leave gaps. */
  readonly series: readonly ArrayLike<number>[];
  /** A line joins neighbouring values; bars join each value to zero. */
  readonly style: "line" | "bars";
  readonly low: number;
  readonly high: number;
  /** Labels of the vertical axis. Of two that fall on one row, the first is shown. */
  readonly ticks: readonly (readonly [value: number, label: string])[];
  /** The name of the horizontal axis, and the number of its first value. */
  readonly across: readonly [name: string, first: number];
}

const ROWS = 6;
const NARROWEST_PLOT = 30;
const NARROWEST_PANEL = 14;
/** The bit of each dot in a Braille character, by column and then by row from the top. */
const DOTS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];
const COLORS = [36, 33, 35, 32, 34, 31, 96, 93];

export function drawPanels(figure: Figure, { width: asked = DEFAULT_WIDTH, color = false }: PlotOptions): string {
  const width = Math.max(checkInteger("width", asked, 1), NARROWEST_PLOT);
  const { series, ticks } = figure;
  const [axisName, first] = figure.across;
  const labels = arrayOf(ROWS, (row) => ticks.find(([value]) => dotRow(figure, value) >> 2 === row)?.[1] ?? "");
  const margin = Math.max(6, ...labels.map((label) => label.length));
  const room = width - margin - 1;
  const bands = Math.ceil(series.length / Math.max(1, Math.floor(room / (NARROWEST_PANEL + 1))));
  const perBand = Math.ceil(series.length / bands);
  const columns = Math.max(1, Math.floor(room / perBand) - 1);
  const length = Math.max(...series.map((values) => values.length));
  const paint = (text: string, chain: number): string =>
    color ? `\x1b[${COLORS[chain % COLORS.length]}m${text}\x1b[0m` : text;
  const line = (label: string, edge: string, parts: readonly string[], joint: string): string =>
    `${label.padStart(margin)} ${edge}${parts.join(joint)}`.trimEnd();
  const ends = `${first} ${String(first + length - 1).padStart(columns - 3)} `;

  const lines = range(bands).flatMap((band) => {
    const chains = range(series.length).slice(band * perBand, (band + 1) * perBand);
    const panels = chains.map((chain) =>
      drawSeries(figure, series[chain], length, columns).map((row) => paint(row, chain)),
    );
    const headings = chains.map((chain) => paint(`chain ${chain + 1}`.padEnd(columns), chain));
    const rows = labels.map((_, row) => panels.map((panel) => panel[row]));
    return [
      line("", " ", headings, " "),
      ...labels.map((label, row) => line(label, label ? "┤" : "│", rows[row], "│")),
      line("", "└", new Array(chains.length).fill("─".repeat(columns)), "┴"),
      line(axisName, " ", new Array(chains.length).fill(ends), " "),
    ];
  });
  return [wrap(figure.title, 2, width), ...lines].join("\n");
}

/** The row of dots, from the top, on which a value lies. */
function dotRow({ low, high }: Figure, value: number): number {
  // Halving keeps the widest range of doubles from overflowing.
  const factor = Number.isFinite(high - low) ? 1 : 0.5;
  const depth = high > low ? (factor * high - factor * value) / (factor * high - factor * low) : 0.5;
  return Math.round(Math.min(Math.max(depth, 0), 1) * (4 * ROWS - 1));
}

/** Each column of dots spans all the values that fall in it, so that no excursion is thinned away. */
function drawSeries(figure: Figure, values: ArrayLike<number>, length: number, columns: number): string[] {
  const cells = arrayOf(ROWS, () => new Array<number>(columns).fill(0));
  const perDot = length / (2 * columns);
  for (let x = 0; x < 2 * columns; x++) {
    const start = Math.floor(x * perDot);
    const end = Math.max(start + 1, Math.floor((x + 1) * perDot));
    const isNew = x === 0 || start > Math.floor((x - 1) * perDot);
    let [top, bottom] = [Infinity, -Infinity];
    const cover = (value: number): void => {
      if (!Number.isFinite(value)) return;
      const y = dotRow(figure, value);
      [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
    };
    for (let index = start; index < end; index++) cover(values[index]);
    if (top > bottom) continue;
    if (figure.style === "bars") cover(0);
    else if (isNew) cover(values[start - 1]);
    for (let y = top; y <= bottom; y++) cells[y >> 2][x >> 1] |= DOTS[x & 1][y & 3];
  }
  return cells.map((row) => row.map((dots) => (dots ? String.fromCharCode(0x2800 + dots) : " ")).join(""));
}
