/** The exponential of two doubles at once, to about one unit in the last place: a table entry times a quartic. */
import { set } from "./memory";

/** Arguments are in units of 1/256 of a doubling, so that rounding splits them exactly. */
export const UNITS_PER_NAT: f64 = 256 / Math.LN2;
const UNIT: f64 = Math.LN2 / 256;

const powersOfTwo = memory.data(256 * 8, 16);
// In memory because engines rebuild a vector literal from two scalars wherever it is used.
const constants = memory.data(6 * 16, 16);

function setConstant(index: i32, value: f64): void {
  v128.store(constants + ((<usize>index) << 4), f64x2.splat(value));
}

for (let index = 0; index < 256; index++) {
  // Taking the index off here lets `exponential` add the rounded argument whole, with no mask.
  const bits = reinterpret<i64>(2 ** (<f64>index / 256)) - ((<i64>index) << 44);
  set(powersOfTwo, index, reinterpret<f64>(bits));
}
setConstant(0, -460 * UNITS_PER_NAT);
setConstant(1, 6755399441055744); // 1.5 × 2^52: adding it leaves the nearest integer in the low bits
setConstant(2, UNIT);
setConstant(3, (UNIT * UNIT) / 2);
setConstant(4, (UNIT * UNIT * UNIT) / 6);
setConstant(5, (UNIT * UNIT * UNIT * UNIT) / 24);

/** exp(x / UNITS_PER_NAT) for x ≤ 0. It stops falling near 1e-200, which keeps later products from turning subnormal. */
@inline export function exponential(argument: v128): v128 {
  const x = f64x2.pmax(argument, v128.load(constants));
  const rounder = v128.load(constants, 16);
  const rounded = f64x2.add(x, rounder);
  const r = f64x2.sub(x, f64x2.sub(rounded, rounder));
  let entries = v128.load64_zero(powersOfTwo + ((<usize>i8x16.extract_lane_u(rounded, 0)) << 3));
  entries = v128.load64_lane(powersOfTwo + ((<usize>i8x16.extract_lane_u(rounded, 8)) << 3), entries, 1);
  const scale = i64x2.add(entries, i64x2.shl(rounded, 44));
  const low = f64x2.add(v128.load(constants, 32), f64x2.mul(r, v128.load(constants, 48)));
  const high = f64x2.add(v128.load(constants, 64), f64x2.mul(r, v128.load(constants, 80)));
  const series = f64x2.add(low, f64x2.mul(f64x2.mul(r, r), high));
  return f64x2.add(scale, f64x2.mul(f64x2.mul(scale, r), series));
}
