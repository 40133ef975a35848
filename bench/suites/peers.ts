/** Effective draws per second on the workloads of peers/peer.R: one chain each, warm-up included. */
import { writeFileSync } from "node:fs";
import { createRandom } from "ergodic";
import { CACHE, formatSeconds, median, type Row, runScript, withStan } from "../harness.js";
import { readWorkload, runR, workload } from "../peers.js";

interface Race {
  readonly work: string;
  readonly peer: "stan" | "jags" | "bayesm";
  readonly kind: "hmm" | "mixture";
  readonly data: string;
  readonly draws: number;
  readonly atLeast?: number;
}

interface Result {
  readonly seconds: number;
  /** Ours alone: the seconds of a second run in the same process. */
  readonly warmSeconds: number;
  readonly minEssBulk: number;
}

const WARMUP = "500";
const PEER_NAMES = { stan: "Stan", jags: "JAGS", bayesm: "bayesm" };

function writeColumn(name: string, values: ArrayLike<number>): string {
  writeFileSync(`${CACHE}/${name}`, `y\n${Array.from(values).join("\n")}\n`);
  return `${CACHE}/${name}`;
}

/** Means one standard deviation apart, where Gibbs sampling is at its worst. */
function overlapping(kind: Race["kind"], length: number): string {
  const random = createRandom(1);
  let state = 0;
  const y = Array.from({ length }, () => {
    if (kind === "mixture" || random.uniform() < 0.1) state = random.integer(3);
    return state + random.normal();
  });
  return writeColumn(`overlapping-${kind}.csv`, y);
}

function races(): Race[] {
  const [hmm, mixture] = [workload("hmm-3x1e4.csv"), workload("mixture-3x1e4.csv")];
  const short = writeColumn("hmm-3x1e3.csv", readWorkload("hmm-3x1e4.csv").subarray(0, 1000));
  const [hardHmm, hardMixture] = [overlapping("hmm", 1000), overlapping("mixture", 1000)];
  return [
    { work: "HMM of 10,000", peer: "stan", kind: "hmm", data: hmm, draws: 1000, atLeast: 400 },
    { work: "HMM of 1,000", peer: "jags", kind: "hmm", data: short, draws: 3000, atLeast: 100 },
    { work: "mixture of 10,000", peer: "bayesm", kind: "mixture", data: mixture, draws: 5000, atLeast: 8 },
    { work: "mixture of 10,000", peer: "stan", kind: "mixture", data: mixture, draws: 1000, atLeast: 100 },
    { work: "overlapping HMM of 1,000", peer: "jags", kind: "hmm", data: hardHmm, draws: 3000 },
    { work: "overlapping HMM of 1,000", peer: "stan", kind: "hmm", data: hardHmm, draws: 1000 },
    { work: "overlapping mixture of 1,000", peer: "bayesm", kind: "mixture", data: hardMixture, draws: 5000 },
  ];
}

export default function* (): Iterable<Row | string> {
  for (const { work, peer, kind, data, draws, atLeast } of races()) {
    if (peer === "stan" && !withStan) {
      yield `Stan on the ${work}: pass --stan`;
      continue;
    }
    const args = [kind, data, WARMUP, String(draws)];
    const theirs = runR<Result>("bench/peers/peer.R", peer, ...args);
    // An estimate of the smallest ESS is noisy, and ours is cheap to repeat.
    const runs = ["1", "2", "3", "4", "5"].map(
      (seed): Result => JSON.parse(runScript("bench/one-chain.ts", ...args, seed).stdout),
    );
    const rate = ({ minEssBulk, seconds }: Result): number => minEssBulk / seconds;
    const ours = runs.find((run) => rate(run) === median(runs.map(rate))) as Result;
    const describe = ({ minEssBulk, seconds }: Result): string =>
      `${Math.round(minEssBulk)} in ${formatSeconds(seconds)}`;
    const warm = rate({ ...ours, seconds: ours.warmSeconds }) / rate(theirs);
    yield {
      work: `Smallest bulk ESS per second, ${work}`,
      measured: rate(ours) / rate(theirs),
      unit: `× ${PEER_NAMES[peer]}`,
      atLeast,
      detail: `${describe(ours)} against ${describe(theirs)}; ${warm.toPrecision(3)} × once compiled`,
    };
  }
}
