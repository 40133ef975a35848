/** Panels that show a column of the data by hidden state. */
import { spread } from "../../diagnostics/relabel/permutations.js";
import { type Series, seriesOf } from "../../models/hidden/series.js";
import type { Structure } from "../../models/hidden/structure.js";
import { isBlank } from "../../posterior/prediction/blank.js";
import { isList } from "../../src/errors.js";
import { argMax, arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { wrapAngle } from "../../src/numerics/circle.js";
import { colourOf, FAINT, type Panel, rangeOf, type Tick } from "./chart.js";
import { bars, dots, line, type Point } from "./marks.js";

/** The probability of each state at an observation. */
type Row = (observation: number) => number[];

const [MOST_POINTS, MOST_JOINED, MOST_COLUMNS, MOST_SYMBOLS] = [3000, 600, 12, 20];

/** The quarters of the circle. */
export const ANGLE_TICKS: readonly Tick[] = ["−π", "−π/2", "0", "π/2", "π"].map((text, at) => [
  ((at - 2) * Math.PI) / 2,
  text,
]);

/** The columns that figures show: the first few that have any values. */
export function shownSeries(structure: Structure): Series[] {
  const all = seriesOf(structure);
  return all.filter(({ y }) => all.length === 1 || !Array.prototype.every.call(y, isBlank)).slice(0, MOST_COLUMNS);
}

/** Whether it is shown by `profile`. */
export function isProfiled({ name, components }: Series): boolean {
  return name !== undefined && components.alphabet !== undefined;
}

/** Numbers in the colour of their most probable state, fainter where that is in doubt. Undefined if there are none. */
export function scatter(
  { name, y: values, components }: Series,
  row: Row,
  isSequential: boolean,
  suffix: string,
): Panel | undefined {
  const { length } = values;
  const { isCircular } = components;
  const coordinate = (t: number, index: number): number => {
    const value = values[t];
    const entry = isList(value) ? value[index] : index === 0 ? value : undefined;
    return typeof entry === "number" ? (isCircular ? wrapAngle(entry) : entry) : Number.NaN;
  };
  const shown = spread(length, MOST_POINTS);
  const isPlane = shown.some((t) => Number.isFinite(coordinate(t, 1)));
  const points = shown.map((t): Point => (isPlane ? [coordinate(t, 0), coordinate(t, 1)] : [t + 1, coordinate(t, 0)]));
  if (!points.some(([, value]) => Number.isFinite(value))) return undefined;
  const [x, y] = [0, 1].map((axis) => rangeOf([points.map((point) => point[axis])]));
  const rows = shown.map(row);
  return {
    title: `${name ?? "The data"}${shown.length < length ? `, ${shown.length} of ${length} observations` : ""}${suffix}`,
    x,
    y: isCircular ? [-Math.PI, Math.PI] : y,
    yTicks: isCircular ? ANGLE_TICKS : undefined,
    xLabel: isPlane ? "the first coordinate, against the second" : "observation",
    draw: (scales) => [
      isSequential && !isPlane && !isCircular && length <= MOST_JOINED && line(scales, points, FAINT, 0.6),
      range(rows[0].length).flatMap((k) =>
        [0.25, 0.5, 0.75, 1].map((level) => {
          const own = points.filter(
            (_, at) => argMax(rows[at]) === k && Math.ceil(4 * Math.min(1, rows[at][k])) === 4 * level,
          );
          return dots(scales, own, colourOf(k), length > 1000 ? 3 : 5, level ** 2);
        }),
      ),
    ],
  };
}

/** The share of each symbol in each state, where an observation counts by its probability of that state. */
export function profile({ name, y, components: { alphabet = [] } }: Series, row: Row, suffix: string): Panel {
  const places = new Map(alphabet.map((letter, place) => [String(letter), place]));
  const counts = row(0).map(() => alphabet.map(() => 0));
  for (let t = 0; t < y.length; t++) {
    const place = isBlank(y[t]) ? undefined : places.get(String(y[t]));
    if (place !== undefined) for (const [k, chance] of row(t).entries()) counts[k][place] += chance;
  }
  const [size, width] = [Math.min(alphabet.length, MOST_SYMBOLS), 0.8 / counts.length];
  return {
    title: `${name}${size < alphabet.length ? `, ${size} of ${alphabet.length} symbols` : ""}${suffix}`,
    x: [-0.5, size - 0.5],
    y: [0, 1],
    xTicks: arrayOf(size, (place) => [place, String(alphabet[place]).slice(0, 12)]),
    draw: (scales) =>
      counts.map((own, k) => {
        const total = sum(own) || 1;
        const shares = arrayOf(size, (place): Point => [place - 0.4 + (k + 0.5) * width, own[place] / total]);
        return bars(scales, shares, width, colourOf(k));
      }),
  };
}
