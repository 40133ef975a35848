/** One Gibbs sweep of a normal HMM, beside the same in C. */
import { bestInTurns, formatSeconds, type Row } from "../harness.js";
import { normalModel } from "../models/normal.js";
import { ffbsSeconds, readWorkload } from "../peers.js";
import { sweepSeconds } from "../sweep.js";

export default function* (): Iterable<Row> {
  for (const states of [3, 8] as const) {
    const name = `hmm-${states}x1e5.csv` as const;
    const model = normalModel("hmm", readWorkload(name), states);
    const [ours, c] = bestInTurns([() => sweepSeconds(model, 40), () => ffbsSeconds(states, name)]);
    yield {
      work: `A sweep of a normal HMM, 100,000 steps, ${states} states`,
      measured: c / ours,
      unit: "× ffbs.c",
      atLeast: 2,
      detail: `${formatSeconds(ours)} against ${formatSeconds(c)}`,
    };
  }
}
