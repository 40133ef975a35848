/**
 * The passes over any graph. A node whose probability underflows may matter again later, so the filter runs twice at
 * once: lane 0 drops what is tiny, and lane 1 adds more than was dropped. While these two bounds agree, nothing that
 * matters has been lost. Edges are sorted by the node that they enter, and no weight exceeds 1.
 */
import { multiplyLikelihood } from "./likelihood";
import { get, getInteger, rowBytes, scaleRow, set, sumRow } from "./memory";
import { drawIndex } from "./random";

export const DROP_BELOW: f64 = 1e-195;
export const ALLOWANCE: f64 = 1e-190;
export const TOLERANCE: f64 = 1e-10;

let nodes: i32 = 0;
let stateOf: usize = 0;
let firstEdge: usize = 0;
let source: usize = 0;
let weight: usize = 0;
let initial: usize = 0;
let final: usize = 0;
/** Room for two vectors a node and one double an edge. */
let scratch: usize = 0;

export function setGraph(count: i32, states: usize, firsts: usize, sources: usize, weights: usize, starts: usize, stops: usize, spare: usize): void {
  nodes = count;
  stateOf = states;
  firstEdge = firsts;
  source = sources;
  weight = weights;
  initial = starts;
  final = stops;
  scratch = spare;
}

/** Counts the lower bound into the likelihood, if the upper one agrees with it. */
@inline function account(totals: v128): bool {
  const lower = f64x2.extract_lane(totals, 0);
  if (!(f64x2.extract_lane(totals, 1) - lower <= TOLERANCE * lower)) return false;
  multiplyLikelihood(lower);
  return true;
}

/** Filters `steps` rows of one sequence. Returns false as soon as the bounds part. */
export function filterSparse(row: usize, steps: i32, factors: usize, states: i32, starts: bool, ends: bool): bool {
  const bounds = scratch;
  const next = scratch + ((<usize>nodes) << 4);
  const allowance = f64x2(0, ALLOWANCE);
  const dropBelow = f64x2.splat(DROP_BELOW);
  for (let t = 0; t < steps; t++, row += rowBytes(nodes), factors += rowBytes(states)) {
    let totals = f64x2.splat(0);
    for (let j = 0, edge = 0; j < nodes; j++) {
      let inflow = f64x2.splat(0);
      if (starts && t === 0) inflow = f64x2.splat(get(initial, j));
      else {
        for (const stop = getInteger(firstEdge, j + 1); edge < stop; edge++) {
          const from = v128.load(bounds + ((<usize>getInteger(source, edge)) << 4));
          inflow = f64x2.add(inflow, f64x2.mul(from, v128.load64_splat(weight + ((<usize>edge) << 3))));
        }
      }
      let value = f64x2.mul(inflow, v128.load64_splat(factors + ((<usize>getInteger(stateOf, j)) << 3)));
      value = f64x2.add(v128.and(value, f64x2.ge(value, dropBelow)), allowance);
      v128.store(next + ((<usize>j) << 4), value);
      totals = f64x2.add(totals, value);
    }
    if (!account(totals)) return false;
    const scale = f64x2.splat(1 / f64x2.extract_lane(totals, 0));
    for (let j = 0; j < nodes; j++) {
      const value = f64x2.mul(v128.load(next + ((<usize>j) << 4)), scale);
      v128.store(bounds + ((<usize>j) << 4), value);
      v128.store64_lane(row + ((<usize>j) << 3), value, 0);
    }
    if (nodes & 1) set(row, nodes, 0);
  }
  if (!ends) return true;
  let totals = allowance;
  for (let j = 0; j < nodes; j++)
    totals = f64x2.add(totals, f64x2.mul(v128.load(bounds + ((<usize>j) << 4)), f64x2.splat(get(final, j))));
  return account(totals);
}

/** Draws the path of one sequence backwards. */
export function sampleSparse(alpha: usize, steps: i32, path: usize): void {
  let row = alpha + <usize>(steps - 1) * rowBytes(nodes);
  for (let j = 0; j < nodes; j++) set(scratch, j, get(row, j) * get(final, j));
  let node = drawIndex(scratch, nodes);
  store<u16>(path + ((<usize>(steps - 1)) << 1), <u16>node);
  for (let t = steps - 2; t >= 0; t--) {
    row -= rowBytes(nodes);
    const first = getInteger(firstEdge, node);
    const ways = getInteger(firstEdge, node + 1) - first;
    for (let way = 0; way < ways; way++) set(scratch, way, get(row, getInteger(source, first + way)) * get(weight, first + way));
    node = getInteger(source, first + drawIndex(scratch, ways));
    store<u16>(path + ((<usize>t) << 1), <u16>node);
  }
}

/** Turns the filter of one sequence into the smoother, in place, and adds the expected uses of each edge to `counts`. */
export function smoothSparse(alpha: usize, steps: i32, counts: usize): void {
  const bytes = rowBytes(nodes);
  let row = alpha + <usize>(steps - 1) * bytes;
  for (let j = 0; j < nodes; j++) set(row, j, get(row, j) * get(final, j));
  scaleRow(row, bytes, 1 / sumRow(row, bytes));
  for (let t = steps - 2; t >= 0; t--) {
    row -= bytes;
    for (let i = 0; i < nodes; i++) {
      set(scratch, i, get(row, i));
      set(row, i, 0);
    }
    for (let j = 0; j < nodes; j++) {
      const smoothed = get(row + bytes, j);
      if (smoothed === 0) continue;
      const first = getInteger(firstEdge, j);
      const stop = getInteger(firstEdge, j + 1);
      let inflow: f64 = 0;
      for (let edge = first; edge < stop; edge++) inflow += get(scratch, getInteger(source, edge)) * get(weight, edge);
      const ratio = smoothed / inflow;
      for (let edge = first; edge < stop; edge++) {
        const i = getInteger(source, edge);
        const part = get(scratch, i) * get(weight, edge) * ratio;
        set(row, i, get(row, i) + part);
        set(counts, edge, get(counts, edge) + part);
      }
    }
  }
}
