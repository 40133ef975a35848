/** The whole command, from start-up to the printed summary. */
import { bestInTurns, bestSeconds, CACHE, execute, formatSeconds, type Row } from "../harness.js";
import { workload } from "../peers.js";

const OUT = `${CACHE}/run`;

function commandSeconds(line: string, repeats: number): number {
  return bestSeconds(() => execute(process.execPath, ["dist/cli/main.js", ...line.split(" ")]), repeats);
}

export default function* (): Iterable<Row> {
  const bare = bestSeconds(() => execute(process.execPath, ["--eval", ""]), 15);
  const overBare = (work: string, seconds: number, atMost: number): Row => ({
    work,
    measured: seconds / bare,
    unit: "× the start-up of node",
    atMost,
    detail: `${formatSeconds(seconds)} against ${formatSeconds(bare)}`,
  });
  const first = `run examples/geyser.ts --data examples/data/geyser.csv --out ${OUT} --seed 1 --force`;
  yield overBare("The README's first example", commandSeconds(first, 7), 15);
  yield overBare("`ergodic summary` of that run", commandSeconds(`summary ${OUT}`, 15), 3);

  const long = `run bench/models/normal.ts --data ${workload("hmm-3x1e5.csv")} --out ${OUT} --seed 1 --force --threads`;
  const [one, two] = bestInTurns([1, 2].map((threads) => () => commandSeconds(`${long} ${threads}`, 1)));
  yield {
    work: "Four chains of an HMM of 100,000 on two threads",
    measured: one / two,
    unit: "× one thread",
    atLeast: 1.7,
    detail: `${formatSeconds(two)} against ${formatSeconds(one)}`,
  };
}
