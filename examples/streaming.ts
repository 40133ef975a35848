/**
 * The simulation of Chopin (2001): a switching autoregression arrives one value at a time, and a filter counts the
 * regimes that it has seen so far. The intercepts have a proper prior in place of the paper's flat one.
 *
 *   npx tsx examples/streaming.ts
 */
import { createRandom, dist, family, hmm, overfitted, streamingFilter } from "ergodic";

const INTERCEPTS = [0.7, 1.4, 2.1, 2.8];
const TRANSITION = [
  [0.9, 0.1, 0, 0],
  [0.1, 0.85, 0.05, 0],
  [0, 0.05, 0.9, 0.05],
  [0, 0, 0.1, 0.9],
];
const [AR, SD] = [0.3, 0.2];

/** After each 25 observations: how many regimes have occurred, and the filter's probability of each number. */
export function* countRegimes(seed: number, particles = 1000) {
  const model = hmm({
    y: [],
    states: dist.discreteUniform(1, 5),
    family: family.autoregression({
      intercept: dist.normal(1.5, 2),
      ar: dist.normal(0, 0.5),
      sharedAr: true,
      variance: dist.inverseGamma(2, 1 / 8),
      sharedVariance: true,
    }),
    transition: overfitted.diagonal({ low: 1, high: 9 }),
  });
  const filter = streamingFilter(model, { appearance: true, repulsion: true, particles, seed });
  const random = createRandom(seed, 2);
  let [regime, highest] = [0, 0];
  let y = INTERCEPTS[0] / (1 - AR) + (SD / Math.sqrt(1 - AR ** 2)) * random.normal();
  for (let t = 1; t <= 200; t++) {
    filter.observe(y);
    if (t % 25 === 0) yield { t, occurred: highest + 1, probabilities: filter.visited() };
    regime = random.index(TRANSITION[regime]);
    highest = Math.max(highest, regime);
    y = INTERCEPTS[regime] + AR * y + SD * random.normal();
  }
}

if (process.argv[1]?.endsWith("streaming.ts"))
  for (const { t, occurred, probabilities } of countRegimes(1))
    console.log(`t = ${t}: ${occurred} occurred; P(1, ..., 5) = ${probabilities.map((p) => p.toFixed(2)).join(" ")}`);
