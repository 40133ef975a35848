/**
 * A simulated chain of order 3, in the manner of du Preez (1998). Run as a model file it is sampled at that order.
 * `npx tsx examples/higher-order.ts` trains it at orders 1 to 5, and the log-likelihood levels off at 3.
 */
import { createRandom, family, hmm } from "ergodic";
import { emByOrder } from "ergodic/models";

/** The next state is most often the sum of the last one and the one three steps back, modulo 3, and has no longer memory. */
function simulated(length: number): number[] {
  const [random, states] = [createRandom(1), [0, 1, 2]];
  while (states.length < length) {
    const likeliest = (states[states.length - 1] + states[states.length - 3]) % 3;
    const other = random.uniform() < 0.6 ? states[states.length - 2] : (states[states.length - 1] + 1) % 3;
    states.push(random.uniform() < 0.6 ? likeliest : random.uniform() < 0.9 ? other : random.integer(3));
  }
  return states.map((state) => state + 0.25 * random.normal());
}

const modelOf = (order: number) => hmm({ y: simulated(3000), states: 3, order, family: family.normal() });

export const fitEachOrder = () => emByOrder(modelOf(5), { tolerance: 0.01, restarts: 3 });

export default (_?: unknown, { order = 3 } = {}) => modelOf(order);

if (process.argv[1]?.endsWith("higher-order.ts"))
  console.table(fitEachOrder().map(({ order, links, logLikelihood, bic }) => ({ order, links, logLikelihood, bic })));
