/** Figures of what a fit implies: its density, its durations, and data simulated from it. */

import { spread } from "../../diagnostics/relabel/permutations.js";
import type { Structure } from "../../models/hidden/structure.js";
import { durationLaws } from "../../posterior/duration-laws.js";
import { posteriorPredictive } from "../../posterior/prediction/checks.js";
import { fittedDensity } from "../../posterior/prediction/fitted-density.js";
import { fixedCountStructure } from "../../posterior/prediction/posterior.js";
import type { Draws, Fit } from "../../src/draws.js";
import { isList } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { chart, colourOf, FAINT, type Figure, INK, type Interval, type Panel, rangeOf } from "./chart.js";
import { band, bars, dots, heightsOf, histogram, line, type Point } from "./marks.js";
import { stateNames } from "./states.js";

/** Replicates × observations. */
const SIMULATED = 1e7;
const MOST_COORDINATES = 4;

function structureIn(owner: string, model: Model): Structure {
  return fixedCountStructure(owner, model.varying?.at(model.varying.least) ?? model);
}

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
  const { y, components } = structureIn("A figure of the fitted density", model);
  const values = Array.from(y);
  const width = (values.find(isList) as ArrayLike<unknown> | undefined)?.length;
  let count = 0;
  const panels = range(Math.min(width ?? 1, MOST_COORDINATES)).map((index): Panel => {
    const coordinate = width && index + 1;
    const fit = fittedDensity(model, source, { coordinate, draws: y.length > 1e5 ? 20 : 200 });
    const places = components.alphabet && new Map(fit.at.map((symbol, place) => [String(symbol), place]));
    const at = fit.at.map((value, place) => (places ? place : Number(value)));
    const observed = values.map((value) => {
      const entry = isList(value) ? value[index] : value;
      return places ? (places.get(String(entry)) ?? Number.NaN) : Number(entry ?? Number.NaN);
    });
    const [low, high] = [at[0], at[at.length - 1]];
    const wanted = fit.isDiscrete ? 100 : Math.min(80, Math.ceil(2 * Math.sqrt(y.length)) + 5);
    const [x, bins] = binsFor(
      rangeOf([[low, high]]),
      wanted,
      fit.isDiscrete || observed.every((value) => Number.isInteger(value || 0)),
    );
    const [heights, curve] = [histogram(observed, x, bins), zip(at, fit.density)];
    count = fit.states.length;
    return {
      title: coordinate ? `Coordinate ${coordinate}` : "The data, and the fitted density",
      x,
      y: heightsOf([...heights, ...curve]),
      xTicks: places && spread(at.length, 20).map((place) => [place, String(fit.at[place]).slice(0, 12)]),
      draw: (scales) => [
        bars(scales, heights, (0.92 * (x[1] - x[0])) / bins, "#ddd"),
        band(scales, at, fit.lower, fit.upper, INK, 0.15),
        fit.states.map((part, k) => line(scales, zip(at, part), colourOf(k))),
        line(scales, curve, INK),
        fit.isDiscrete && at.length <= 60 && dots(scales, curve, INK, 5, 1),
      ],
    };
  });
  return chart("The fitted density", panels, {
    columns: Math.min(2, panels.length),
    height: 260,
    legend: stateNames(count),
  });
}

/** Each state's probability of lasting d steps, with a 90% band. */
export function durations(model: Model, source: Fit | Draws): Figure {
  const panels = durationLaws(model, source).map(({ pmf }, k): Panel => {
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
  const { length } = structureIn("A predictive check", model);
  const replicates = Math.min(500, Math.max(20, Math.round(SIMULATED / (length + 1))));
  const panels = Object.entries(posteriorPredictive(model, source, { replicates }).statistics).map(
    ([name, { replicated, observed, pValue }]): Panel => {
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
    },
  );
  return chart("Predictive checks", panels.slice(0, 24));
}
