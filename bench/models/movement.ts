import { dist, family, hmm, linear, type Table } from "ergodic";

export default (data: Table, { animal = "animal", water = "water" }) =>
  hmm({
    y: { step: data.numbers("step"), angle: data.numbers("angle") },
    sequence: data.symbols(animal),
    states: 2,
    family: { step: family.zeroInflated(family.gamma()), angle: family.vonMises() },
    transition: linear({ x: { water: data.numbers(water) } }),
    initial: dist.dirichlet(1),
  });
