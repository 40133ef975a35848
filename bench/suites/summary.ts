/** The summary of many variables, beside R's posterior package. */
import { createRandom, summary } from "ergodic";
import { formatSeconds, type Row, secondsOf } from "../harness.js";
import { runR } from "../peers.js";

/** The same statistics as ours, of draws with the same autocorrelation. */
const PEER = `
  library(posterior)
  draws <- as_draws_array(array(stats::filter(rnorm(4e6), 0.5, "recursive"), c(1000, 4, 1000)))
  cat(system.time(summarise_draws(draws, mean, sd, median, quantile2, rhat, ess_bulk, ess_tail, mcse_mean))[["elapsed"]])`;

export default function* (): Iterable<Row> {
  const random = createRandom(1);
  let value = 0;
  const next = (): number => {
    value = 0.5 * value + random.normal();
    return value;
  };
  const chains = (): Float64Array[] => Array.from({ length: 4 }, () => new Float64Array(1000).map(next));
  const draws = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`x[${index + 1}]`, chains()]));
  const [ours, theirs] = [secondsOf(() => summary(draws)), runR<number>("-e", PEER.trim().replaceAll("\n", ";"))];
  yield {
    work: "Summary of 1,000 variables, 4 chains of 1,000",
    measured: theirs / ours,
    unit: "× R's posterior",
    atLeast: 10,
    detail: `${formatSeconds(ours)} against ${formatSeconds(theirs)}`,
  };
}
