/** Workloads of the last release, through the command, against that release. */
import { sum } from "../../src/numerics/arrays.js";
import { formatSeconds, median, type Row } from "../harness.js";
import { workload } from "../peers.js";
import { runSeconds } from "../release.js";

/** A shared machine's speed drifts by more than the mark, so the measure is the median ratio of many runs made in pairs. */
const LEAST = { pairs: 5, seconds: 90 };

export default function* (): Iterable<Row> {
  const workloads = {
    "Old Faithful": "examples/geyser.ts --data examples/data/geyser.csv --draws 20000",
    "A normal HMM of 100,000": `bench/models/normal.ts --data ${workload("hmm-3x1e5.csv")}`,
    "Galaxies, with an unknown count": "examples/galaxies.ts --data examples/data/galaxies.csv",
    "A genome": "bench/models/genome.ts --data examples/data/lambda_phage.fasta",
    "Student-t regimes": "bench/models/released.ts --data examples/data/sp500.csv --set kind=student",
    "Switching autoregression": "bench/models/released.ts --data examples/data/sp500.csv --set kind=autoregression",
    "Semi-Markov regimes": "bench/models/released.ts --data examples/data/sp500.csv --set kind=durations",
    "A traced HMM": "bench/models/released.ts --data examples/data/sp500.csv --set kind=traced",
    "Eight schools, by slices": "examples/eight-schools.ts --draws 4000",
  };
  for (const [work, line] of Object.entries(workloads)) {
    const [model, ...flags] = `${line} --seed 1 --threads 1 --chains 2`.split(" ");
    const pairs: number[][] = [];
    while (pairs.length < LEAST.pairs || sum(pairs.flat()) < LEAST.seconds)
      pairs.push([runSeconds("today", model, ...flags), runSeconds("release", model, ...flags)]);
    const seconds = [0, 1].map((side) => formatSeconds(median(pairs.map((pair) => pair[side]))));
    const detail = `${seconds.join(" against ")}; ${pairs.length} pairs`;
    const measured = median(pairs.map(([today, release]) => today / release));
    yield { work, measured, unit: "× release 0.1.0", atMost: 1.05, detail };
  }
}
