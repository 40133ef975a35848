// A simulated survey: five items that are independent within a class, and age on the chance of each class.
// ergodic run examples/latent-classes.ts --data examples/data/survey.csv
import { family, linear, mixture, type Table } from "ergodic";

const ITEMS = ["trust", "vote", "donate", "petition", "protest"];

export default (data: Table, { classes = 2 }) =>
  mixture({
    y: Object.fromEntries(ITEMS.map((item) => [item, data.symbols(item)])),
    components: classes,
    family: family.categorical(),
    weight: linear({ x: { age: data.numbers("age") } }),
  });
