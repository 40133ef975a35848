/** Fills in what the lengths of segments leave unknown: at random for Gibbs sampling, and on average for EM. */
import { normaliseLogs } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { type DurationLaw, DurationTable, type Lengths } from "../../src/trellis/segments/law.js";
import { addCount } from "../../src/trellis/segments/lengths.js";

/** Shares a count out among alternatives. If none is possible, none gets anything. */
export type Split = (count: number, logWeights: readonly number[]) => number[];

export const onAverage: Split = (count, logWeights) =>
  normaliseLogs(logWeights).map((logShare) => count * Math.exp(logShare) || 0);

/** A multinomial draw. Starting values come from expected counts, which are first rounded at random. */
export function atRandom(random: Random): Split {
  return (count, logWeights) => {
    let open = Number.isInteger(count) ? count : Math.floor(count + random.uniform());
    const shares = onAverage(1, logWeights);
    const rest = shares.slice();
    for (let index = rest.length - 2; index >= 0; index--) rest[index] += rest[index + 1];
    return shares.map((share, index) => {
      const taken = share > 0 ? random.binomial(open, share / rest[index]) : 0;
      open -= taken;
      return taken;
    });
  };
}

/** The counts of the whole lengths, with the censored segments run on to their ends. */
export function completed(law: DurationLaw, { finished, censored }: Lengths, split: Split): number[] {
  const [counts, table] = [finished.slice(), new DurationTable(law)];
  for (let d = 1, open = 0; d < censored.length || open > 0; d++) {
    open += censored[d] ?? 0;
    if (open === 0) continue;
    const { logPmf, logSurvival } = table.cover(d + 1);
    const [ending, lasting] = split(open, [logPmf[d], logSurvival[d + 1]]);
    addCount(counts, d, ending);
    open = lasting;
  }
  return counts;
}
