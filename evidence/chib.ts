/**
 * Chib's (1995) identity, evidence = likelihood × prior / posterior at one point θ*, with the ordinate averaged over
 * the labellings of θ* (Berkhof, van Mechelen and Gelman 2003). The ordinate is the mean density of a whole Gibbs
 * scan from a draw to θ* (Ritter and Tanner 1992). With two blocks that is Chib's own estimate; with more it needs no
 * reduced runs, in which the labels could stick.
 */
import { spread } from "../diagnostics/relabel/permutations.js";
import { argMax, arrayOf, range } from "../src/numerics/arrays.js";
import { logAddExp, logSumExp } from "../src/numerics/log-space.js";
import type { Random } from "../src/random.js";
import { missingCapability } from "./capabilities.js";
import type { Estimator } from "./estimator.js";
import { average, weightWarnings } from "./support/average.js";
import type { Fold } from "./support/fold.js";
import { naturalDensity } from "./support/labellings.js";

const CANDIDATES = 40;
const TRIAL_DRAWS = 200;
/** Each draw meets the nearest labelling of θ* and this many others, which up to four states is all of them. */
const OTHERS_PER_DRAW = 23;
const MOST_OTHERS = 5039;

export const chib: Estimator = {
  budget: [],
  estimate({ model, posterior, random }) {
    const advice = 'Give it a kernel gibbs({ ... }) that returns every conditional, or use "chib-jeliazkov".';
    if (!model.gibbsScan) throw missingCapability(model, "Chib's method", "gibbsScan", advice);
    const scan = model.gibbsScan();
    const { space, fold, sampled } = posterior();
    const chains = sampled.map((chain) => chain.map((point) => fold.align(point)));

    // The identity holds at any point, so of those with a high density it takes the one with the steadiest ordinate.
    const points = chains.flat();
    const trials = spread(points.length, TRIAL_DRAWS).map((index) => scan.from(points[index].state, random));
    const ranked = points.toSorted((a, b) => naturalDensity(b) - naturalDensity(a));
    const candidates = arrayOf(
      CANDIDATES,
      (rank) => ranked[Math.floor(0.7 * ranked.length * (rank / CANDIDATES) ** 2)],
    );
    const steadiness = candidates.map(({ state }) => average({ independent: trials.map((to) => to(state)) }).carrying);
    const star = candidates[argMax(steadiness)];

    const others = otherLabellings(fold, random).map((permutation) => space.relabel(star, permutation).state);
    const count = Math.min(others.length, OTHERS_PER_DRAW);
    const logOthers = fold.logSize + Math.log1p(-Math.exp(-fold.logSize)) - Math.log(count || 1);
    const logOrdinate = (state: (typeof star)["state"]): number => {
      const to = scan.from(state, random);
      const met = others.length > count ? arrayOf(count, () => others[random.integer(others.length)]) : others;
      return logAddExp(to(star.state), logOthers + logSumExp(met.map(to))) - fold.logSize;
    };
    const ordinate = average({ chains: chains.map((chain) => chain.map(({ state }) => logOrdinate(state))) });
    return {
      logEvidence: naturalDensity(star) - ordinate.logMean,
      standardError: ordinate.error,
      warnings: weightWarnings(ordinate, "draws", 'Run longer chains, or use "bridge".'),
    };
  },
};

/** Every labelling but the identity or, if they are too many, a random sample of them. */
function otherLabellings<State>({ sets, logSize, isDistinct }: Fold<State>, random: Random): number[][] {
  const size = Math.round(Math.exp(logSize));
  // Each labelling is a sequence of choices in a shuffle, and the identity is that in which every choice is 0.
  const shuffle = (choose: (options: number) => number): number[] => {
    const permutation = range(isDistinct.length);
    for (const set of sets)
      set.forEach((k, place) => {
        const other = set[place + choose(set.length - place)];
        [permutation[k], permutation[other]] = [permutation[other], permutation[k]];
      });
    return permutation;
  };
  if (size - 1 > MOST_OTHERS)
    return arrayOf(MOST_OTHERS, () => shuffle(random.integer)).filter((order) => order.some((old, k) => old !== k));
  return arrayOf(size - 1, (index) => {
    let digits = index + 1;
    return shuffle((options) => {
      const digit = digits % options;
      digits = Math.floor(digits / options);
      return digit;
    });
  });
}
