/** How many clusters do the velocities of 82 galaxies form? The model of Richardson and Green (1997). */
import { dist, family, mixture, type Table } from "ergodic";

export default (data: Table, { most = 30 }) =>
  mixture({ y: data.numbers("velocity"), components: dist.discreteUniform(1, most), family: family.normal() });
