/** Richardson and Green's (1997) split of a normal component, which keeps the mean and the variance of the pair. */
import type { Random } from "../../src/random.js";
import type { Field } from "../parameters/field.js";
import type { Splitter } from "./splitter.js";

/** Beta(2, 2), which is the middle one of three uniforms. */
export function drawGapSize(random: Random): number {
  const [a, b, c] = [random.uniform(), random.uniform(), random.uniform()];
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

export function gapSizeDensity(size: number): number {
  return 6 * size * (1 - size);
}

/**
 * `gap` is their u2, with a random sign because the means are not kept in order, and `part` is their u3. The Jacobian
 * is for standard deviations, which is how a state holds them.
 */
export function momentSplitter(mean: Field, sd: Field): Splitter {
  const logJacobianAt = (spread: number, share: number, part: number): number =>
    2 * Math.log(spread) - Math.log(2 * share * (1 - share) * Math.sqrt(part * (1 - part)));
  return {
    fields: [mean, sd],
    draw: (random) => [(random.uniform() < 0.5 ? 1 : -1) * drawGapSize(random), random.uniform()],
    logDensity: ([gap]) => Math.log(gapSizeDensity(Math.abs(gap)) / 2),
    split(whole, share, [gap, part]) {
      const [centre, spread] = whole as number[];
      const distance = (gap * spread) / Math.sqrt(share * (1 - share));
      const within = spread * Math.sqrt(1 - gap * gap);
      return {
        first: [centre - (1 - share) * distance, within * Math.sqrt(part / share)],
        second: [centre + share * distance, within * Math.sqrt((1 - part) / (1 - share))],
        logJacobian: logJacobianAt(spread, share, part),
      };
    },
    merge(first, second, share) {
      const [[mean1, sd1], [mean2, sd2]] = [first as number[], second as number[]];
      const [within1, within2] = [share * sd1 * sd1, (1 - share) * sd2 * sd2];
      const between = (mean2 - mean1) * Math.sqrt(share * (1 - share));
      const spread = Math.sqrt(within1 + within2 + between * between);
      const part = within1 / (within1 + within2);
      return {
        whole: [mean1 + (1 - share) * (mean2 - mean1), spread],
        drawn: [between / spread, part],
        logJacobian: logJacobianAt(spread, share, part),
      };
    },
    separation(first, second) {
      const [[mean1, sd1], [mean2, sd2]] = [first as number[], second as number[]];
      return (mean2 - mean1) ** 2 / (sd1 * sd1 + sd2 * sd2) / 2;
    },
  };
}
