/** Figures of draws alone, with a panel for each variable and a colour for each chain. */
import { bisectLeft, bisectRight } from "d3-array";
import { type AutocorrelationOptions, autocorrelations } from "../../diagnostics/acf.js";
import { pool } from "../../diagnostics/chains.js";
import { quantileOfSorted } from "../../diagnostics/ranks.js";
import { spread } from "../../diagnostics/relabel/permutations.js";
import { type Selection, selectChains } from "../../diagnostics/select.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkKeys, InputError } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { chart, colourOf, FAINT, type Figure, type Interval, type Panel, rangeOf } from "./chart.js";
import { dots, heightsOf, histogram, line, type Point } from "./marks.js";

/** One colour each. */
const MOST_CHAINS = 8;
const TRACE_COLUMNS = 200;
const RANK_BINS = 20;
const PAIRS = { variables: 5, draws: 1000 };

type Chains = readonly Float64Array[];

const legendOf = ({ length }: ArrayLike<unknown> = []): string[] =>
  arrayOf(Math.min(length, MOST_CHAINS), (chain) => `chain ${chain + 1}`);

function byVariable(
  title: string,
  source: Fit | Draws,
  options: Selection,
  panelOf: (chains: Chains) => Omit<Panel, "title">,
): Figure {
  checkKeys(title, options, ["vars"]);
  const selected = selectChains(source, options.vars);
  const panels = selected.map(([name, chains]) => ({ title: name, ...panelOf(chains.slice(0, MOST_CHAINS)) }));
  return chart(title, panels, { legend: legendOf(selected[0]?.[1]) });
}

/** Each column of the plot spans all the draws that fall in it, so that no excursion is thinned away. */
function envelope(chain: Float64Array): Point[] {
  if (chain.length <= 2 * TRACE_COLUMNS) return Array.from(chain, (value, draw) => [draw + 1, value]);
  return arrayOf(TRACE_COLUMNS, (column): Point[] => {
    const [from, to] = [column, column + 1].map((edge) => Math.floor((edge * chain.length) / TRACE_COLUMNS));
    const own = chain.subarray(from, to).filter(Number.isFinite).sort();
    const ends: Point[] = [
      [from + 1, own[0]],
      [to, own[own.length - 1]],
    ];
    return ends;
  }).flat();
}

export function trace(source: Fit | Draws, options: Selection = {}): Figure {
  return byVariable("Traces", source, options, (chains) => ({
    x: [0, Math.max(1, ...chains.map(({ length }) => length))],
    y: rangeOf(chains),
    xLabel: "draw",
    draw: (scales) => chains.map((chain, index) => line(scales, envelope(chain), colourOf(index), 0.7, 0.6)),
  }));
}

/** Each chain's ranks among all the draws (Vehtari et al. 2021). Chains that agree are all flat. */
export function ranks(source: Fit | Draws, options: Selection = {}): Figure {
  return byVariable("Ranks", source, options, (chains) => {
    const sorted = pool(chains).filter(Number.isFinite).sort();
    // Steps of the golden ratio spread tied draws evenly over the ranks that they share.
    const rankOf = (value: number, draw: number): number => {
      const [first, last] = [bisectLeft(sorted, value), bisectRight(sorted, value)];
      return (first + ((draw * 0.618034) % 1) * (last - first)) / sorted.length;
    };
    const curves = chains.map((chain) => histogram(chain.filter(Number.isFinite).map(rankOf), [0, 1], RANK_BINS));
    return {
      x: [0, 1],
      y: [0, Math.max(2, heightsOf(curves.flat())[1])],
      xLabel: "rank",
      draw: (scales) => [
        line(
          scales,
          [
            [0, 1],
            [1, 1],
          ],
          FAINT,
        ),
        curves.map((curve, index) => line(scales, curve, colourOf(index), 1.2)),
      ],
    };
  });
}

/** All but the outermost draws, which under a heavy tail would leave no room for the rest. */
function bulkOf(chains: Chains): Interval {
  const sorted = pool(chains).filter(Number.isFinite).sort();
  return rangeOf(sorted.length > 0 ? [[0.002, 0.998].map((level) => quantileOfSorted(sorted, level))] : []);
}

export function densities(source: Fit | Draws, options: Selection = {}): Figure {
  return byVariable("Densities", source, options, (chains) => {
    const [low, high] = bulkOf(chains);
    const isCount = high - low <= 50 && chains.every((chain) => chain.every((value) => Number.isInteger(value || 0)));
    const x: Interval = isCount ? [Math.round(low) - 0.5, Math.round(high) + 0.5] : [low, high];
    const curves = chains.map((chain) => histogram(chain, x, isCount ? x[1] - x[0] : 25));
    return {
      x,
      y: heightsOf(curves.flat()),
      yTicks: [],
      draw: (scales) => curves.map((curve, index) => line(scales, curve, colourOf(index), 1.2)),
    };
  });
}

export function acf(source: Fit | Draws, options: AutocorrelationOptions = {}): Figure {
  const entries = Object.entries(autocorrelations(source, options).variables);
  const panels = entries.map(([title, chains]): Panel => {
    const curves = chains
      .slice(0, MOST_CHAINS)
      .map((values) => (values ?? []).map((value, lag): Point => [lag, value]));
    const longest = Math.max(1, ...curves.map(({ length }) => length - 1));
    return {
      title,
      x: [0, longest],
      y: [Math.min(-0.2, rangeOf(chains.map((values) => values ?? []))[0]), 1],
      xLabel: "lag",
      draw: (scales) => [
        line(
          scales,
          [
            [0, 0],
            [longest, 0],
          ],
          FAINT,
        ),
        curves.map((curve, index) => line(scales, curve, colourOf(index), 1.2)),
      ],
    };
  });
  return chart("Autocorrelations", panels, { legend: legendOf(entries[0]?.[1]) });
}

/** Each pair of the first five variables. */
export function pairs(source: Fit | Draws, options: Selection = {}): Figure {
  checkKeys("pairs", options, ["vars"]);
  const selected = selectChains(source, options.vars).slice(0, PAIRS.variables);
  if (selected.length < 2) throw new InputError("A plot of pairs needs two or more variables.");
  const panels = selected.flatMap(([upName, up], index) =>
    selected.slice(0, index).map(([acrossName, across]): Panel => {
      const clouds = up
        .slice(0, MOST_CHAINS)
        .map((chain, own, { length }) =>
          spread(chain.length, Math.ceil(PAIRS.draws / length)).map((draw): Point => [across[own][draw], chain[draw]]),
        );
      const [x, y] = [bulkOf(across), bulkOf(up)];
      return {
        title: upName,
        xLabel: acrossName,
        x,
        y,
        draw: (scales) => clouds.map((cloud, own) => dots(scales, cloud, colourOf(own), 2.5)),
      };
    }),
  );
  return chart("Pairs", panels, { columns: 4, height: 190, legend: legendOf(selected[0][1]) });
}
