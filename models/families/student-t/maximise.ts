/** A step of EM for one Student-t, as a scale mixture of normals, with the degrees of freedom fitted directly (Liu and Rubin 1995). */
import { logLikelihoodOf, type Sample, type Shape } from "./sample.js";

/** The likelihood of normal data rises for ever with the degrees of freedom, and below 1 there is no mean. */
const DEGREES = { least: 1, most: 200 };
/** The step of the differences, and the longest move, in the logarithm of the degrees of freedom. */
const [NUDGE, STRIDE] = [0.01, 1];

/** `fixed` holds the values that must stay. The likelihood never falls. */
export function improveShape(sample: Sample, current: Shape, fixed: Partial<Shape>, floor: number): Shape {
  const { values, weights, count } = sample;
  if (count === 0) return current;
  let [mass, first, second] = [0, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const deviation = values[index] - current.location;
    const precision = (current.degrees + 1) / (current.degrees + (deviation / current.scale) ** 2);
    const weight = (weights?.[index] ?? 1) * precision;
    mass += weight;
    first += weight * deviation;
    second += weight * deviation * deviation;
  }
  const shift = fixed.location === undefined ? first / mass : 0;
  const scale = fixed.scale ?? Math.sqrt(Math.max((second - shift * first) / count, floor));
  const shape = { location: current.location + shift, scale, degrees: current.degrees };
  return fixed.degrees === undefined ? { ...shape, degrees: betterDegrees(sample, shape) } : shape;
}

/** One step of Newton's method, halved until it gains. */
function betterDegrees(sample: Sample, shape: Shape): number {
  const heightAt = (degrees: number): number => logLikelihoodOf(sample, { ...shape, degrees });
  const [below, here, above] = [-NUDGE, 0, NUDGE].map((by) => heightAt(shape.degrees * Math.exp(by)));
  const [slope, bend] = [(above - below) / (2 * NUDGE), (2 * here - above - below) / NUDGE ** 2];
  let step = Math.sign(slope) * (bend > 0 ? Math.min(STRIDE, Math.abs(slope) / bend) : STRIDE);
  for (let attempt = 0; attempt < 4; attempt++, step /= 2) {
    const degrees = Math.min(DEGREES.most, Math.max(DEGREES.least, shape.degrees * Math.exp(step)));
    if (degrees === shape.degrees || heightAt(degrees) >= here) return degrees;
  }
  return shape.degrees;
}

/** Where EM starts, whatever the parameters were: moderate tails about the mean. */
export function roughShape(
  { values, weights, count }: Sample,
  current: Shape,
  fixed: Partial<Shape>,
  floor: number,
): Shape {
  if (count === 0) return current;
  const average = (term: (value: number) => number): number =>
    values.reduce((total, value, index) => total + (weights?.[index] ?? 1) * term(value), 0) / count;
  const location = fixed.location ?? average((value) => value);
  const scale =
    fixed.scale ??
    Math.max(
      Math.sqrt(floor),
      average((value) => Math.abs(value - location)),
    );
  return { location, scale, degrees: fixed.degrees ?? 8 };
}
