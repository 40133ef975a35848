/** Gathers the names of scalars, such as `A[1,2]`, into the whole arrays that other programs expect. */

/** An array, or with no `shape` a scalar. */
export interface WholeArray {
  readonly base: string;
  readonly shape: readonly number[];
  /** The name of each cell that has one, by its indices with commas between them. */
  readonly cells: ReadonlyMap<string, string>;
}

/** An array this much larger than the entries that it has is more likely a set of labels, as in `effect[2019]`. */
const MOST_CELLS_PER_ENTRY = 300;

/** In the order of first mention. Names that make no array together stand alone, each as its own `base`. */
export function wholeArrays(names: readonly string[]): WholeArray[] {
  const groups = new Map<string, [name: string, indices: number[]][]>();
  for (const name of names) {
    const [, base = name, list] = name.match(/^(.+)\[([1-9]\d*(?:,[1-9]\d*)*)\]$/) ?? [];
    if (!groups.has(base)) groups.set(base, []);
    groups.get(base)?.push([name, list?.split(",").map(Number) ?? []]);
  }
  return [...groups].flatMap(([base, entries]): WholeArray[] => {
    const shape: number[] = [];
    for (const [, indices] of entries)
      for (const [axis, index] of indices.entries()) shape[axis] = Math.max(shape[axis] ?? 1, index);
    // A number that stands beside arrays, as in [1, [2, 3]], counts as an array of one.
    const cells = new Map(entries.map(([name, indices]) => [String(shape.map((_, axis) => indices[axis] ?? 1)), name]));
    const isOneKind = cells.size === entries.length && (shape.length === 0 || entries.every(([name]) => name !== base));
    if (isOneKind && cellCount(shape) <= MOST_CELLS_PER_ENTRY * entries.length) return [{ base, shape, cells }];
    return entries.map(([name]) => ({ base: name, shape: [], cells: new Map([["", name]]) }));
  });
}

/** The size of an array of this shape. */
export function cellCount(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}
