/** NUTS on the ten posteriordb examples, beside rstan with its compile time left out. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { bestSeconds, CACHE, execute, formatSeconds, median, type Row, runScript, withStan } from "../harness.js";
import { POSTERIORS } from "../posteriordb/posteriors.js";

const SEEDS = ["1", "2", "3"];

/** The median, over the lines "result ESS SECONDS", of effective draws per second. */
function rateIn(output: string): number {
  return median(Array.from(output.matchAll(/^result (\S+) (\S+)/gm), ([, ess, time]) => Number(ess) / Number(time)));
}

function firstDrawSeconds(name: string, folder: string, warmup: number): number {
  const data = join(folder, `${name}.data.json`);
  const flags = `--chains 1 --warmup ${warmup} --draws 1 --seed 1 --out ${CACHE}/run --force`.split(" ");
  const args = ["dist/cli/main.js", "run", `examples/posteriordb/${name}.ts`, "--data", data, ...flags];
  return bestSeconds(() => execute(process.execPath, args), 3);
}

export default function* (): Iterable<Row | string> {
  const folder = join(process.env.ERGODIC_REFERENCE ?? "", "data/posteriordb");
  if (!existsSync(folder)) return yield "posteriordb: set ERGODIC_REFERENCE to a folder that holds data/posteriordb";
  const names = Object.keys(POSTERIORS);
  for (const warmup of [0, 1000]) {
    const waits = names.map((name) => firstDrawSeconds(name, folder, warmup));
    yield {
      work: `From the command to the first draw${warmup ? " after warm-up" : ""}: the slowest of posteriordb`,
      measured: Math.max(...waits),
      unit: "s",
      atMost: warmup ? undefined : 1,
      detail: `${names[waits.indexOf(Math.max(...waits))]}; the median is ${formatSeconds(median(waits))}`,
    };
  }
  if (!withStan) return yield "Stan on posteriordb: pass --stan";

  const ratios: number[] = [];
  for (const name of names) {
    const theirs = rateIn(execute("Rscript", ["bench/posteriordb/stan.R", name, folder, CACHE, ...SEEDS]).stdout);
    const ours = rateIn(
      SEEDS.map((seed) => runScript("bench/posteriordb/ergodic.ts", name, folder, seed).stdout).join(""),
    );
    ratios.push(ours / theirs);
    const detail = `${Math.round(ours)} against ${Math.round(theirs)}`;
    yield { work: `Smallest bulk ESS per second, ${name}`, measured: ours / theirs, unit: "× Stan", detail };
  }
  yield { work: "The median of those ten", measured: median(ratios), unit: "× Stan", atLeast: 1 };
}
