/** Figures of the hidden states: where they lie in the data, how they pass into each other, and how many there are. */
import { mean, pool } from "../../diagnostics/chains.js";
import { spread } from "../../diagnostics/relabel/permutations.js";
import { findStructure } from "../../models/hidden/at-parameters.js";
import type { Layout } from "../../models/hidden/layout.js";
import { splitCovariates } from "../../models/processes/start-covariates.js";
import { posteriorOf } from "../../posterior/prediction/posterior.js";
import { averageStates } from "../../posterior/state-probabilities.js";
import { type Draws, drawsOf, type Fit } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import type { Transitions } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import { countVariable, sharesOf } from "../../src/varying-draws.js";
import { chart, colourOf, type Figure, INK, type Panel, rangeOf, type Tick } from "./chart.js";
import { isProfiled, profile, scatter, shownSeries } from "./data.js";
import { band, bars, box, heightsOf, label } from "./marks.js";

const MOST_BINS = 600;
/** More panels than this stand side by side. */
const MOST_STACKED = 5;
/** Draws × observations, which sets how many draws the probabilities rest on. */
const WORK = 2e7;
const MOST_IN_MATRIX = 64;

export const stateNames = (count: number): string[] => arrayOf(count, (k) => `state ${k + 1}`);

/** The data in the colour of their most probable state, fainter where that is in doubt, and below them the probabilities. */
export function states(model: Model, source: Fit | Draws): Figure {
  const observations = (model.varying?.at(model.varying.least) ?? model).hidden?.length ?? 0;
  const size = observations * (findStructure(model)?.columns.length ?? 1);
  const {
    model: fixed,
    length,
    row,
    given,
  } = averageStates("A figure of states", model, source, { draws: Math.min(500, Math.ceil(WORK / (size + 1)) + 10) });
  if (length === 0) throw new InputError("A figure of states needs at least one observation.");
  const structure = findStructure(fixed);
  const isSequential = structure?.process.isSequential ?? true;
  const suffix = given ? `, given ${given.variable} = ${given.count}` : "";
  const shown = structure ? shownSeries(structure) : [];
  const data = shown.flatMap((series) =>
    isProfiled(series) ? profile(series, row, suffix) : (scatter(series, row, isSequential, suffix) ?? []),
  );
  const panels = [...data, ...(isSequential || data.length === 0 ? [stacked(length, row)] : [])];
  const isGrid = panels.length > MOST_STACKED || (data.length > 1 && shown.every(isProfiled) && !isSequential);
  return chart("Hidden states", panels, {
    columns: isGrid ? 3 : 1,
    height: panels.length > 1 ? 190 : 300,
    legend: stateNames(row(0).length),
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

/** The posterior mean probability of each move or, in a semi-Markov model, of each jump. Covariates are averaged over. */
export function transitions(model: Model, source: Fit | Draws): Figure {
  const isVarying = splitCovariates(findStructure(model)?.process ?? {}).ofSteps.length > 0;
  const most = isVarying || model.variables.length > 500 ? 200 : 4000;
  const { structure, draws } = posteriorOf("A figure of transitions", model, source, most).likeliest;
  const count = structure.process.states;
  const matrices = draws.map((parameters) => {
    const own = count <= MOST_IN_MATRIX && meanMatrix(structure.process.transitions(parameters), structure.layout);
    if (own) return own;
    throw new InputError(`A figure of transitions needs one matrix between at most ${MOST_IN_MATRIX} states.`);
  });
  const ticksAt = (place: (k: number) => number): Tick[] => spread(count, 16).map((k) => [place(k), String(k + 1)]);
  const panel: Panel = {
    title: `From the state on the left${isVarying ? ", averaged over the rows" : ""}`,
    xLabel: "to the state below",
    x: [0, count],
    y: [0, count],
    xTicks: ticksAt((k) => k + 0.5),
    yTicks: ticksAt((k) => count - k - 0.5),
    draw: (scales) =>
      range(count * count).map((cell) => {
        const [i, j] = [Math.floor(cell / count), cell % count];
        const chance = mean(matrices.map((matrix) => matrix[cell]));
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

/** Row by row, and over all the moves of the data if it varies. */
function meanMatrix(own: Transitions, { ends }: Layout): ArrayLike<number> | undefined {
  if (own.kind === "dense") return own.logMatrix.flat().map(Math.exp);
  if (own.kind === "segments") return own.logJump.flat().map(Math.exp);
  if (own.kind !== "varying" && own.kind !== "varying segments") return undefined;
  const table = own.kind === "varying" ? own.probabilities : own.logJumps.map(Math.exp);
  const total = new Float64Array(own.logInitial.length ** 2);
  const moves = own.codes.length - ends.length;
  forEachSequence(ends, (start, end) => {
    for (let t = start + 1; t < end; t++)
      for (let cell = 0; cell < total.length; cell++) total[cell] += table[own.codes[t] * total.length + cell] / moves;
  });
  return total;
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
