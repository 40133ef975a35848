/** Arrays for the work of one sweep, which would otherwise cost more to allocate than to fill. */

let tallies = new Int32Array(64);

/** At least `length` zeros, good until the next call. Whole numbers are counted up faster than doubles are. */
export function clearedTallies(length: number): Int32Array {
  if (tallies.length < length) tallies = new Int32Array(length);
  return tallies.fill(0, 0, length);
}

const POOL_LENGTH = 1024;
let pool = new ArrayBuffer(8 * POOL_LENGTH);
let used = 0;

/** New zeros, which if they are few share a buffer with others: a buffer of its own takes a microsecond to make. */
export function smallDoubles(length: number): Float64Array {
  if (length > POOL_LENGTH / 4) return new Float64Array(length);
  if (used + length > POOL_LENGTH) [pool, used] = [new ArrayBuffer(8 * POOL_LENGTH), 0];
  used += length;
  return new Float64Array(pool, 8 * (used - length), length);
}
