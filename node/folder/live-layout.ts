/** How draws are written while a chain runs: as sampled, or relabelled on the spot under the online method. */
import { ONLINE_METHOD, onlineRelabeller } from "../../diagnostics/relabel/online.js";
import { columnNames } from "../../src/chain.js";
import { drawsFromRows } from "../../src/draws.js";
import type { Model } from "../../src/model.js";
import { range } from "../../src/numerics/arrays.js";
import { type Columns, drawCount, mapColumns } from "./chain-file.js";
import type { RunRecord } from "./record.js";

/** Both functions take draws as sampled, with the model's `columnNames`. */
export interface LiveLayout {
  readonly names: readonly string[];
  row(sampled: number[]): number[];
  columns(sampled: Columns): Columns;
}

export function liveLayout(model: Model, { relabel, settings }: RunRecord): LiveLayout {
  const own = columnNames(model);
  if (relabel !== ONLINE_METHOD) return { names: own, row: (row) => row, columns: (columns) => columns };
  const relabeller = onlineRelabeller(model, { seed: settings.seed });
  const names = [...own, ...relabeller.columns];
  const row = (sampled: number[]): number[] => {
    const values = relabeller.relabel(Object.fromEntries(own.map((name, index) => [name, sampled[index]])));
    return names.map((name) => values[name]);
  };
  return {
    names,
    row,
    columns(sampled) {
      const rows = range(drawCount(sampled)).flatMap((draw) => row(own.map((name) => sampled[name][draw])));
      return mapColumns(drawsFromRows(names, [rows]), ([column]) => column);
    },
  };
}
