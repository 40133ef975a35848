/** Workloads of the last release, through the command, against that release. */
import { bestInTurns, formatSeconds, type Row } from "../harness.js";
import { workload } from "../peers.js";
import { runSeconds } from "../release.js";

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
    const versions = ["today", "release"] as const;
    const [today, release] = bestInTurns(
      versions.map((version) => () => runSeconds(version, model, ...flags)),
      5,
    );
    const detail = `${formatSeconds(today)} against ${formatSeconds(release)}`;
    yield { work, measured: today / release, unit: "× release 0.1.0", atMost: 1.05, detail };
  }
}
