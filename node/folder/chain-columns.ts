/** The columns of a chain file: their order and their headings, as Stan's readers expect them. */
import { isSamplerColumn } from "../../src/draws.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { cellCount, wholeArrays } from "../arrays.js";
import { toStanName } from "../data/stan-csv.js";

/** A column has no `name` if it only fills a gap in an array, with NaN. */
export interface ChainColumn {
  readonly heading: string;
  readonly name?: string;
}

/** The sampler's columns come first. Each array is whole, with its first index fastest. */
export function chainColumns(names: readonly string[]): ChainColumn[] {
  const ordered = [...names.filter(isSamplerColumn), ...names.filter((name) => !isSamplerColumn(name))];
  const taken = new Set(names.map(toStanName));
  const columns = wholeArrays(ordered).flatMap(({ base, shape, cells }) =>
    arrayOf(cellCount(shape), (cell) => {
      const indices = shape.map((size, axis) => (Math.floor(cell / cellCount(shape.slice(0, axis))) % size) + 1);
      return { heading: toStanName(shape.length > 0 ? `${base}[${indices}]` : base), name: cells.get(String(indices)) };
    }),
  );
  // A variable that is called x.2 fills the gap of x[2] itself.
  return columns.filter(({ heading, name }) => name !== undefined || !taken.has(heading));
}
