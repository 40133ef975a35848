/** Binomial variates for any number of trials. stdlib's fail a goodness-of-fit test once the mean reaches 10. */

const MOST_SINGLE_TRIALS = 16;

/**
 * Counts the uniforms that fall below `probability`. Their median is a beta variate, and drawing it settles half of
 * them, so that the cost grows with the logarithm of `trials` (Devroye 1986, section X.4).
 */
export function drawBinomial(
  random: { uniform(): number; logGamma(shape: number): number },
  trials: number,
  probability: number,
): number {
  if (!(Number.isInteger(trials) && trials >= 0 && probability >= 0 && probability <= 1)) return Number.NaN;
  if (probability === 0 || probability === 1) return trials * probability;
  let [successes, open, chance] = [0, trials, probability];
  while (open > MOST_SINGLE_TRIALS) {
    const rank = Math.ceil(open / 2);
    const median = 1 / (1 + Math.exp(random.logGamma(open + 1 - rank) - random.logGamma(rank)));
    if (median < chance) [successes, open, chance] = [successes + rank, open - rank, (chance - median) / (1 - median)];
    else [open, chance] = [rank - 1, chance / median];
  }
  for (let trial = 0; trial < open; trial++) if (random.uniform() < chance) successes++;
  return successes;
}
