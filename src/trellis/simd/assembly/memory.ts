/** Typed access to linear memory, which the caller lays out. Rows of doubles are padded with zeros to whole vectors. */

@inline export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

@inline export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

@inline export function getInteger(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** The bytes in a padded row of `count` doubles. */
@inline export function rowBytes(count: i32): usize {
  return (<usize>((count + 1) & ~1)) << 3;
}

@inline export function addLanes(vector: v128): f64 {
  return f64x2.extract_lane(vector, 0) + f64x2.extract_lane(vector, 1);
}

@inline export function dot(a: usize, b: usize, bytes: usize): f64 {
  let total = f64x2.mul(v128.load(a), v128.load(b));
  if (bytes > 16) total = f64x2.add(total, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  if (bytes > 32) total = f64x2.add(total, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
  if (bytes > 48) total = f64x2.add(total, f64x2.mul(v128.load(a, 48), v128.load(b, 48)));
  for (let at: usize = 64; at < bytes; at += 16) total = f64x2.add(total, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return addLanes(total);
}

@inline export function sumRow(row: usize, bytes: usize): f64 {
  let total = v128.load(row);
  for (let at: usize = 16; at < bytes; at += 16) total = f64x2.add(total, v128.load(row + at));
  return addLanes(total);
}

@inline export function scaleRow(row: usize, bytes: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(row + at, f64x2.mul(v128.load(row + at), factors));
}

/** Where the caller's arrays may begin. */
export function heapBase(): usize {
  return __heap_base;
}
