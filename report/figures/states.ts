/** Figures of the hidden states: where they lie in the data, how they pass into each other, and how many there are. */
import { mean, pool } from "../../diagnostics/chains.js";
import { spread } from "../../diagnostics/relabel/permutations.js";
import type { WithStructure } from "../../models/hidden/at-parameters.js";
import { posteriorOf } from "../../posterior/prediction/posterior.js";
import { averageStates } from "../../posterior/state-probabilities.js";
import { type Draws, drawsOf, type Fit } from "../../src/draws.js";
import { InputError, isList } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { argMax, arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { countVariable, sharesOf } from "../../src/varying-draws.js";
import { chart, colourOf, FAINT, type Figure, INK, type Panel, rangeOf, type Tick } from "./chart.js";
import { band, bars, box, dots, heightsOf, label, line, type Point } from "./marks.js";

const [MOST_POINTS, MOST_BINS, MOST_JOINED] = [3000, 600, 600];
/** Draws × observations, which sets how many draws the probabilities rest on. */
const WORK = 2e7;
const MOST_IN_MATRIX = 64;

export const stateNames = (count: number): string[] => arrayOf(count, (k) => `state ${k + 1}`);

/** The data in the colour of their most probable state, fainter where that is in doubt, and below them the probabilities. */
export function states(model: Model, source: Fit | Draws): Figure {
  const size = (model.varying?.at(model.varying.least) ?? model).hidden?.length ?? 0;
  const {
    model: fixed,
    length,
    row,
    given,
  } = averageStates("A figure of states", model, source, { draws: Math.min(500, Math.ceil(WORK / (size + 1)) + 10) });
  if (length === 0) throw new InputError("A figure of states needs at least one observation.");
  const { structure } = fixed as Partial<WithStructure>;
  const coordinate = (t: number, index: number): number => {
    const value = structure?.y[t];
    const entry = isList(value) ? value[index] : index === 0 ? value : undefined;
    return typeof entry === "number" ? entry : Number.NaN;
  };
  const shown = spread(length, MOST_POINTS);
  const isSequential = structure?.process.isSequential ?? true;
  const isPlane = shown.some((t) => Number.isFinite(coordinate(t, 1)));
  const points = shown.map((t): Point => (isPlane ? [coordinate(t, 0), coordinate(t, 1)] : [t + 1, coordinate(t, 0)]));
  const [x, y] = [0, 1].map((axis) => rangeOf([points.map((point) => point[axis])]));
  const rows = shown.map(row);
  const data: Panel = {
    title: `The data${shown.length < length ? `, ${shown.length} of ${length} observations` : ""}${given ? `, given ${given.variable} = ${given.count}` : ""}`,
    x,
    y,
    xLabel: isPlane ? "the first coordinate, against the second" : "observation",
    draw: (scales) => [
      isSequential && !isPlane && length <= MOST_JOINED && line(scales, points, FAINT, 0.6),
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
  const hasNumbers = points.some(([, value]) => Number.isFinite(value));
  const panels = [...(hasNumbers ? [data] : []), ...(isSequential || !hasNumbers ? [stacked(length, row)] : [])];
  return chart("Hidden states", panels, {
    columns: 1,
    height: panels.length > 1 ? 190 : 300,
    legend: stateNames(rows[0].length),
  });
}

function stacked(length: number, row: (observation: number) => number[]): Panel {
  const [count, bins] = [row(0).length, Math.min(length, MOST_BINS, Math.ceil(20_000 / row(0).length))];
  const edges = arrayOf(bins + 1, (bin) => Math.floor((bin * length) / bins));
  const means = arrayOf(bins, (bin) => {
    const rows = spread(edges[bin + 1] - edges[bin], 200).map((offset) => row(edges[bin] + offset));
    return arrayOf(count, (k) => mean(rows.map((own) => own[k])));
  });
  const at = range(bins).flatMap((bin) => [edges[bin] + 0.5, edges[bin + 1] + 0.5]);
  const below = (k: number): number[] => means.flatMap((own) => arrayOf(2, () => sum(own.slice(0, k))));
  return {
    title: `The probability of each state${bins < length ? ", averaged over neighbouring observations" : ""}`,
    x: rangeOf([[1, length]]),
    y: [0, 1],
    xLabel: "observation",
    draw: (scales) => range(count).map((k) => band(scales, at, below(k), below(k + 1), colourOf(k), 0.85)),
  };
}

/** The posterior mean probability of each move or, in a semi-Markov model, of each jump. */
export function transitions(model: Model, source: Fit | Draws): Figure {
  const { structure, draws } = posteriorOf(
    "A figure of transitions",
    model,
    source,
    model.variables.length > 500 ? 200 : 4000,
  ).likeliest;
  const count = structure.process.states;
  const matrices = draws.map((parameters) => {
    const own = structure.process.transitions(parameters);
    if (count <= MOST_IN_MATRIX && (own.kind === "dense" || own.kind === "segments"))
      return own.kind === "dense" ? own.logMatrix : own.logJump;
    throw new InputError(`A figure of transitions needs one matrix between at most ${MOST_IN_MATRIX} states.`);
  });
  const ticksAt = (place: (k: number) => number): Tick[] => spread(count, 16).map((k) => [place(k), String(k + 1)]);
  const panel: Panel = {
    title: "From the state on the left",
    xLabel: "to the state below",
    x: [0, count],
    y: [0, count],
    xTicks: ticksAt((k) => k + 0.5),
    yTicks: ticksAt((k) => count - k - 0.5),
    draw: (scales) =>
      range(count * count).map((cell) => {
        const [i, j] = [Math.floor(cell / count), cell % count];
        const chance = mean(matrices.map((matrix) => Math.exp(matrix[i][j])));
        const place = [
          [j, j + 1],
          [count - i - 1, count - i],
        ] as const;
        return [
          box(scales, ...place, "#fff"),
          box(scales, ...place, colourOf(0), Number(chance.toFixed(2))),
          count <= 10 && label(scales, [j + 0.5, count - i - 0.5], chance.toFixed(3), chance > 0.6 ? "#fff" : INK),
        ];
      }),
  };
  return chart("Transitions", [panel], { columns: 2, height: Math.min(440, 100 + 45 * count) });
}

/** The posterior of an unknown count, or else of the number of occupied states. */
export function count(source: Fit | Draws): Figure {
  const draws = drawsOf(source);
  const name = countVariable(draws) ?? "occupied";
  if (!draws[name]) throw new InputError("These draws have no count: no reversible jump, and no variable occupied.");
  const [shares, [low, high]] = [sharesOf(draws[name]), rangeOf([pool(draws[name])])];
  const panel: Panel = {
    title: `P(${name} | data)`,
    x: [low - 0.7, high + 0.7],
    y: heightsOf(shares),
    xTicks: spread(shares.length, 20)
      .map((index) => shares.toSorted(([a], [b]) => a - b)[index])
      .map(([value]) => [value, String(value)]),
    draw: (scales) => bars(scales, shares, 0.8, colourOf(0)),
  };
  return chart("The count", [panel], { columns: 2, height: 220 });
}
