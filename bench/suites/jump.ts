/** What an unknown number of components costs, on the galaxy velocities. */
import { CACHE, formatSeconds, type Row, runErgodic } from "../harness.js";

const OPTIONS = `--data examples/data/galaxies.csv --out ${CACHE}/jump --seed 1 --force --json`;

export default function* (): Iterable<Row> {
  const run = (model: string) => runErgodic("run", model, ...OPTIONS.split(" "));
  const [unknown, fixed] = [run("examples/galaxies.ts"), run("bench/models/six-galaxy-clusters.ts")];
  const { essBulk } = JSON.parse(unknown.stdout).variables.components;
  yield {
    work: "Galaxies with 1 to 30 components, by reversible jump",
    measured: unknown.seconds / fixed.seconds,
    unit: "× a run with 6 components",
    detail: `${formatSeconds(unknown.seconds)} against ${formatSeconds(fixed.seconds)}`,
  };
  yield { work: "The number of components in that run", measured: essBulk, unit: "effective draws", atLeast: 400 };
}
