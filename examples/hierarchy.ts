/**
 * Simulated regimes within regimes: each of two long phases alternates between two levels of its own. The phases
 * interleave in their means, so only the order of the observations shows which levels belong together.
 *
 *   ergodic run examples/hierarchy.ts --out runs/hierarchy
 */
import { family, hhmm } from "ergodic";
import { simulate } from "ergodic/models";

const truth = hhmm({ y: [], states: [2, 2], family: family.normal({ mean: [0, 4, 2, 6], sd: 0.5 }) });
const even = [0.5, 0.5];
// A leaf passes to the first or the second child of its parent, or ends the parent's phase.
const [first, second] = [
  [0.7, 0.25, 0.05],
  [0.25, 0.7, 0.05],
];
const parameters = { entry1: [even], entry2: [even, even], transition2: [first, second, first, second] };

export default hhmm({
  y: simulate(truth, parameters, { length: 1000, seed: 1 }).y,
  states: [2, 2],
  family: family.normal(),
});
