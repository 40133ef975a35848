/**
 * The statistics of a path, a block of steps at a time. A sticky path adds to the same sum again and again, and each
 * addition would wait for the last, so successive steps add to different copies.
 */
export const TALLY_BLOCK: i32 = 2048;
export const TALLY_STATES: i32 = 16;
const COPIES: usize = 4;

/** Where the caller puts a block of the path and of the values, and each state's centre, and reads the results. */
export const tallyPath = memory.data(2 * TALLY_BLOCK + 16, 16);
export const tallyValues = memory.data(8 * TALLY_BLOCK, 16);
export const tallyCentres = memory.data(8 * TALLY_STATES, 16);
export const tallyResults = memory.data(8 * TALLY_STATES * TALLY_STATES, 16);
/** Copy c of cell i lies at (i × COPIES + c) × the size of a cell. */
const copies = memory.data(16 * TALLY_STATES * TALLY_STATES, 16);

@inline function add(index: usize, value: f64): void {
  store<f64>(tallyResults + (index << 3), load<f64>(tallyResults + (index << 3)) + value);
}

/** Adds to result i × stride + j the times that state j follows state i, among `steps` states. */
export function tallyPairs(steps: i32, stride: usize, cells: usize): void {
  memory.fill(copies, 0, cells << 4);
  let before = <usize>load<u16>(tallyPath);
  for (let t: usize = 1; t < <usize>steps; t++) {
    const state = <usize>load<u16>(t << 1, tallyPath);
    const at = ((before * stride + state) << 4) + ((t & 3) << 2);
    store<i32>(at, load<i32>(at, copies) + 1, copies);
    before = state;
  }
  for (let cell: usize = 0; cell < cells; cell++)
    for (let copy: usize = 0; copy < COPIES; copy++) add(cell, <f64>load<i32>((cell << 4) + (copy << 2), copies));
}

/** Adds to results 3k, 3k + 1 and 3k + 2 the sums of 1, d and d² over state k, with d a value less that state's centre. */
export function tallyMoments(steps: i32, states: usize): void {
  memory.fill(copies, 0, states << 7);
  for (let t: usize = 0; t < <usize>steps; t++) {
    const state = <usize>load<u16>(t << 1, tallyPath);
    const deviation = load<f64>(t << 3, tallyValues) - load<f64>(state << 3, tallyCentres);
    if (deviation !== deviation) continue;
    const at = (state << 7) + ((t & 3) << 5);
    v128.store(at, f64x2.add(v128.load(at, copies), f64x2.replace_lane(f64x2.splat(deviation), 1, deviation * deviation)), copies);
    store<i32>(at + 16, load<i32>(at + 16, copies) + 1, copies);
  }
  for (let slot: usize = 0; slot < states * COPIES; slot++) {
    const first = (slot / COPIES) * 3;
    add(first, <f64>load<i32>((slot << 5) + 16, copies));
    add(first + 1, load<f64>(slot << 5, copies));
    add(first + 2, load<f64>((slot << 5) + 8, copies));
  }
}
