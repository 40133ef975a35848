/** The model of examples/galaxies.ts at its most probable number of components. */
import { family, mixture, type Table } from "ergodic";

export default (data: Table) => mixture({ y: data.numbers("velocity"), components: 6, family: family.normal() });
