// Simulated animal tracks: step lengths and turning angles, with the distance to water on the switches between behaviours.
// ergodic run examples/movement.ts --data examples/data/tracks.csv
import { dist, family, hmm, linear, type Table } from "ergodic";

export default (data: Table, { states = 2 }) =>
  hmm({
    y: { step: data.numbers("step"), angle: data.numbers("angle") },
    sequence: data.symbols("animal"),
    states,
    family: { step: family.zeroInflated(family.gamma()), angle: family.vonMises() },
    transition: linear({ x: { water: data.numbers("water") } }),
    initial: dist.dirichlet(1),
  });
