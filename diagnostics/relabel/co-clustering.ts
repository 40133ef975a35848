/** How often two observations share a state, which no labelling affects, and the partition that follows from it. */
import { range } from "../../src/numerics/arrays.js";
import type { With } from "./method.js";

/** together[a][b] is the number of draws in which observations units[a] and units[b] are in the same state. */
export function coClustering(
  { draws, states, allocations }: With<"allocations">,
  units: readonly number[],
): Int32Array[] {
  // Each binary digit of a unit's label is packed for 32 draws at a time, so one word compares them all.
  const digits = 32 - Math.clz32(states - 1);
  const packed = units.map(() => new Int32Array(Math.ceil(draws / 32) * digits));
  for (let draw = 0; draw < draws; draw++) {
    const labels = allocations(draw);
    for (let a = 0; a < units.length; a++)
      for (let digit = 0; digit < digits; digit++)
        packed[a][(draw >> 5) * digits + digit] |= ((labels[units[a]] >> digit) & 1) << (draw & 31);
  }
  const together = units.map(() => new Int32Array(units.length));
  for (let a = 0; a < units.length; a++)
    for (let b = 0; b <= a; b++) together[a][b] = together[b][a] = draws - countApart(packed[a], packed[b], digits);
  return together;
}

function countApart(a: Int32Array, b: Int32Array, digits: number): number {
  let count = 0;
  for (let word = 0; word < a.length; word += digits) {
    let bits = 0;
    for (let digit = word; digit < word + digits; digit++) bits |= a[digit] ^ b[digit];
    bits -= (bits >>> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    count += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** Complete linkage: joins the two groups whose least similar members are most similar, until `count` are left. */
export function completeLinkage(similarity: readonly Int32Array[], count: number): number[][] {
  const link = similarity.map((row) => row.slice());
  const members = link.map((_, unit) => [unit]);
  const alive = range(link.length);
  // Links only weaken, so a group's strongest is bounded by the last one found, and is sought only when it may win.
  const bound = new Float64Array(link.length).fill(Infinity);
  const strongest = (among: readonly number[], strength: ArrayLike<number>): number =>
    among.reduce((best, other) => (strength[other] > strength[best] ? other : best));
  while (alive.length > count) {
    const a = strongest(alive, bound);
    const b = strongest(
      alive.filter((other) => other !== a),
      link[a],
    );
    if (link[a][b] < bound[a]) {
      bound[a] = link[a][b];
      continue;
    }
    alive.splice(alive.indexOf(b), 1);
    members[a].push(...members[b]);
    for (const other of alive) link[a][other] = link[other][a] = Math.min(link[a][other], link[b][other]);
  }
  return alive.map((group) => members[group].sort((a, b) => a - b));
}
