/** Copies of an array with one item more or fewer. `toSpliced` and `with` took a tenth of a run's time on Node 20. */

export function inserted<Item>(items: readonly Item[], place: number, item: Item): Item[] {
  const copy = items.slice();
  copy.push(item);
  for (let index = items.length; index > place; index--) copy[index] = copy[index - 1];
  copy[place] = item;
  return copy;
}

export function removed<Item>(items: readonly Item[], place: number): Item[] {
  const copy = items.slice(0, -1);
  for (let index = place; index < copy.length; index++) copy[index] = items[index + 1];
  return copy;
}
