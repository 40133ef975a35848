/** Small helpers on arrays of numbers. */

export function arrayOf<Item>(length: number, item: (index: number) => Item): Item[] {
  const items = new Array<Item>(length);
  for (let index = 0; index < length; index++) items[index] = item(index);
  return items;
}

/** 0, 1, ..., length - 1. */
export function range(length: number): number[] {
  return arrayOf(length, (index) => index);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** The first index of the largest value. */
export function argMax(values: ArrayLike<number>): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}
