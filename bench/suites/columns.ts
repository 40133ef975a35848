/** Animal movement against its traced form in the last release, and what ten times the columns cost. */
import { existsSync } from "node:fs";
import { growth } from "../growth.js";
import { formatSeconds, median, type Row } from "../harness.js";
import { runSeconds } from "../release.js";

const SEEDS = ["1", "2", "3", "4", "5"];

export default function* (): Iterable<Row | string> {
  const elk = `${process.env.ERGODIC_REFERENCE}/data/field/elk.csv`;
  if (existsSync(elk)) {
    const flags = ["--data", elk, "--set", "animal=id", "--set", "water=water_std", "--seed"];
    const pairs = SEEDS.map((seed) => [
      runSeconds("today", "bench/models/movement.ts", ...flags, seed),
      runSeconds("release", "bench/models/movement-traced.ts", ...flags, seed),
    ]);
    const [own, traced] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
    const detail = `${formatSeconds(own)} against ${formatSeconds(traced)}, the medians of five seeds`;
    yield {
      work: "The default run of the elk",
      measured: own / traced,
      unit: "× its traced form in 0.1.0",
      atMost: 0.2,
      detail,
    };
  } else yield "The elk were skipped: ERGODIC_REFERENCE names no folder that has them.";

  for (const name of ["latent classes", "gamma columns"])
    yield growth(`1,000 columns against 100: ${name}`, [name, "1000", "1000"], [name, "1000", "100"]);
}
