/**
 * Stretches of bacteriophage lambda that differ in their bases, or with `--set order=1` in their pairs of bases.
 *
 *   ergodic run examples/lambda.ts --data examples/data/lambda_phage.fasta --out runs/lambda
 *   ergodic states runs/lambda --bed > lambda.bed
 */
import { dist, family, hmm, type Table } from "ergodic";

export default (data: Table, { states = 3, order = 0 }) =>
  hmm({
    y: data.symbols("sequence"),
    sequence: data.symbols("record"),
    states,
    family: family.categorical({ order }),
    // Regions of thousands of bases are what is sought.
    transition: Array.from({ length: states }, (_, row) =>
      dist.dirichlet(Array.from({ length: states }, (_, column) => (column === row ? 10_000 : 1))),
    ),
  });
