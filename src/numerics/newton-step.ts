/** One step uphill along a line, for a function whose scale is not known. */

/** The second difference that is aimed for: far above rounding, and small enough for the parabola to hold. */
const BEND = { least: 1e-10, most: 1 };
const FIRST_DIFFERENCE = 1e-3;
const RESCALINGS = 6;
/** The longest step, in differences. */
const REACH = 2000;

/** Goes towards the top of the parabola about `x`, where the function is `height`. It never goes down. */
export function newtonStep(f: (x: number) => number, x: number, height: number): { x: number; height: number } {
  if (!Number.isFinite(height + x)) return { x, height };
  const rounding = BEND.least * Math.max(1, Math.abs(height));
  let [h, below, above] = [FIRST_DIFFERENCE, 0, 0];
  for (let attempt = 0, last = 0; attempt < RESCALINGS; attempt++) {
    [below, above] = [f(x - h) - height, f(x + h) - height];
    const isTooWide = !(Math.abs(below + above) <= BEND.most * Math.max(1, 1e-3 * Math.abs(height)));
    const change = isTooWide ? -1 : Math.max(Math.abs(below), Math.abs(above)) < rounding ? 1 : 0;
    if (change === 0 || change === -last || attempt + 1 === RESCALINGS) break;
    [h, last] = [h * 100 ** change, change];
  }
  if (!(Math.max(below, above) > 0 || Number.isFinite(below + above))) return { x, height };
  const [slope, bend] = [
    Number.isFinite(below + above) ? (above - below) / 2 : Math.sign(above - below),
    -(below + above),
  ];
  let step = h * (bend > Math.abs(slope) / REACH && bend < Infinity ? slope / bend : REACH * Math.sign(slope));
  // A gain that rounding would hide is not worth an evaluation.
  for (; Math.abs((slope * step) / h) > 1e-3 * rounding; step /= 4) {
    const there = f(x + step);
    if (there > height) return { x: x + step, height: there };
  }
  return { x, height };
}
