/** Figures of what a fit implies: its density, its durations, and data simulated from it. */

import { spread } from "../../diagnostics/relabel/permutations.js";
import { anyStructureOf } from "../../models/hidden/at-parameters.js";
import type { Series } from "../../models/hidden/series.js";
import { type DurationOptions, durationLaws } from "../../posterior/duration-laws.js";
import { posteriorPredictive } from "../../posterior/prediction/checks.js";
import { type FittedDensity, fittedDensity } from "../../posterior/prediction/fitted-density.js";
import { worstFirst } from "../../posterior/prediction/misfit.js";
import type { Draws, Fit } from "../../src/draws.js";
import { isList } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { wrapAngle } from "../../src/numerics/circle.js";
import { percent } from "../numbers.js";
import { chart, colourOf, FAINT, type Figure, INK, type Interval, type Panel, rangeOf } from "./chart.js";
import { ANGLE_TICKS, shownSeries } from "./data.js";
import { band, bars, dots, heightsOf, histogram, line, type Point } from "./marks.js";
import { stateNames } from "./states.js";

/** Replicates × observations. */
const SIMULATED = 1e7;
const MOST_COORDINATES = 4;
const MOST_STATISTICS = 24;

const zip = (at: readonly number[], values: readonly number[]): Point[] => at.map((x, index) => [x, values[index]]);

/** Whole numbers get bins that each hold as many of them, or the bars would alternate in height. */
function binsFor([low, high]: Interval, wanted: number, areWhole: boolean): [Interval, number] {
  if (!areWhole) return [[low, high], wanted];
  const [first, count] = [Math.floor(low) - 0.5, Math.ceil(high) - Math.floor(low) + 1];
  const width = Math.ceil(count / wanted);
  return [[first, first + width * Math.ceil(count / width)], Math.ceil(count / width)];
}

/** The histogram of the data under the fitted density, its 90% band, and each state's part of it. */
export function fitted(model: Model, source: Fit | Draws): Figure {
  const structure = anyStructureOf("A figure of the fitted density", model);
  const shown = shownSeries(structure);
  // Each panel smooths the states over all the columns again.
  const draws = structure.length * structure.columns.length > 1e5 ? 20 : 200;
  let count = 0;
  const panels = shown.flatMap((series) => {
    const width = (Array.from(series.y).find(isList) as ArrayLike<unknown> | undefined)?.length;
    return range(Math.min(width ?? 1, MOST_COORDINATES)).map((index) => {
      const coordinate = width && index + 1;
      const fit = fittedDensity(model, source, { column: series.name, coordinate, draws });
      count = fit.states.length;
      return densityPanel(series, fit, coordinate);
    });
  });
  const isCrowded = panels.length > MOST_COORDINATES;
  return chart("The fitted density", panels, {
    columns: isCrowded ? 3 : Math.min(2, panels.length),
    height: isCrowded ? 190 : 260,
    legend: stateNames(count),
  });
}

function densityPanel({ name, y, components }: Series, fit: FittedDensity, coordinate?: number): Panel {
  const { alphabet, isCircular } = components;
  const places = alphabet && new Map(fit.at.map((symbol, place) => [String(symbol), place]));
  const at = fit.at.map((value, place) => (places ? place : Number(value)));
  const observed = Array.from(y, (value) => {
    const entry = isList(value) ? value[(coordinate ?? 1) - 1] : value;
    if (places) return places.get(String(entry)) ?? Number.NaN;
    return isCircular ? wrapAngle(Number(entry ?? Number.NaN)) : Number(entry ?? Number.NaN);
  });
  const wanted = fit.isDiscrete ? 100 : Math.min(80, Math.ceil(2 * Math.sqrt(y.length)) + 5);
  const areWhole = fit.isDiscrete || (!isCircular && observed.every((value) => Number.isInteger(value || 0)));
  const [x, bins] = binsFor(rangeOf([[at[0], at[at.length - 1]]]), wanted, areWhole);
  // A mass at 0 counts towards the total, and is in no bar.
  const mass = fit.isDiscrete ? undefined : fit.zero;
  const heights = histogram(mass ? observed.map((value) => (value === 0 ? -Infinity : value)) : observed, x, bins);
  const curve = zip(at, fit.density);
  const zeros = observed.filter((value) => value === 0).length / observed.filter(Number.isFinite).length;
  const plain = coordinate ? `Coordinate ${coordinate}` : "The data, and the fitted density";
  return {
    title: name === undefined ? plain : `${name}${coordinate ? `[${coordinate}]` : ""}`,
    x,
    // A density may have a pole where its range ends.
    y: heightsOf([...heights, ...(fit.isDiscrete ? curve : curve.slice(1, -1))]),
    xLabel: mass && `exactly 0: ${percent(zeros)} of the data, ${percent(mass.mean)} fitted`,
    xTicks: isCircular
      ? ANGLE_TICKS
      : places && spread(at.length, 20).map((place) => [place, String(fit.at[place]).slice(0, 12)]),
    draw: (scales) => [
      bars(scales, heights, (0.92 * (x[1] - x[0])) / bins, "#ddd"),
      band(scales, at, fit.lower, fit.upper, INK, 0.15),
      fit.states.map((part, k) => line(scales, zip(at, part), colourOf(k))),
      line(scales, curve, INK),
      fit.isDiscrete && at.length <= 60 && dots(scales, curve, INK, 5, 1),
    ],
  };
}

/** Each state's probability of lasting d steps, with a 90% band. */
export function durations(model: Model, source: Fit | Draws, options?: DurationOptions): Figure {
  const panels = durationLaws(model, source, options).map(({ pmf }, k): Panel => {
    const shown = spread(pmf.mean.length, 200);
    const [at, mean, lower, upper] = [arrayOf(pmf.mean.length, (d) => d + 1), pmf.mean, pmf.q5, pmf.q95].map((all) =>
      shown.map((d) => all[d]),
    );
    return {
      title: `State ${k + 1}`,
      x: [0, pmf.mean.length + 1],
      y: heightsOf(zip(at, upper)),
      xLabel: "duration",
      draw: (scales) => [band(scales, at, lower, upper, colourOf(k)), line(scales, zip(at, mean), colourOf(k))],
    };
  });
  return chart("Durations", panels, { height: 190 });
}

/** Each statistic in data simulated from the posterior, with a line at its value in the real data. */
export function predictive(model: Model, source: Fit | Draws): Figure {
  const { length, columns } = anyStructureOf("A predictive check", model);
  const replicates = Math.min(500, Math.max(20, Math.round(SIMULATED / (length * columns.length + 1))));
  const { statistics } = posteriorPredictive(model, source, { replicates });
  const all = Object.entries(statistics);
  const isCut = columns.length > 1 && all.length > MOST_STATISTICS;
  const panels = (isCut ? worstFirst(statistics) : all)
    .slice(0, isCut ? MOST_STATISTICS / 2 : MOST_STATISTICS)
    .map(([name, { replicated, observed, pValue }]): Panel => {
      const [low, high] = rangeOf([replicated, [observed]]);
      const x: Interval = [low - (high - low) / 20, high + (high - low) / 20];
      const heights = histogram(replicated, x, 22);
      const y = heightsOf(heights);
      return {
        title: name,
        xLabel: `${Math.round(100 * pValue)}% of ${replicates} lie above`,
        x,
        y,
        yTicks: [],
        draw: (scales) => [
          bars(scales, heights, (x[1] - x[0]) / 24, FAINT),
          line(
            scales,
            [
              [observed, 0],
              [observed, y[1]],
            ],
            colourOf(5),
            2,
          ),
        ],
      };
    });
  return chart("Predictive checks", panels, {
    caption: isCut
      ? `The ${panels.length} of ${all.length} statistics that fit worst. Among so many, a few are extreme by chance.`
      : undefined,
  });
}
