/**
 * Events at a rate that changes at an unknown number of times: Green's (1995) model of coal-mining disasters. Give
 * --data a file whose column "date" is in decimal years, such as `coal` from R's package boot.
 */
import { dist, model, modelChoice, type Table } from "ergodic";
import type { Move } from "ergodic/samplers";

/** `share` holds each segment's part of the whole period, and `rate` its events per year. */
type State = { changes: number; share: number[]; rate: number[] };

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

/** A birth cuts a segment at a uniform time. It keeps the geometric mean of the two rates, weighted by length. */
const birthOrDeath: Move<State, number[], number> = {
  forward: {
    name: "birth",
    when: () => true,
    auxiliary: () => dist.uniform(0, 1).repeat(2),
    map({ changes, share, rate }, [time, u]) {
      let [j, left] = [0, time];
      while (j < changes && left > share[j]) left -= share[j++];
      const [ratio, part] = [(1 - u) / u, left / share[j]];
      const [before, after] = [rate[j] * ratio ** (part - 1), rate[j] * ratio ** part];
      return {
        state: {
          changes: changes + 1,
          share: share.toSpliced(j, 1, left, share[j] - left),
          rate: rate.toSpliced(j, 1, before, after),
        },
        auxiliary: j,
        logJacobian: Math.log((before + after) ** 2 / rate[j]),
      };
    },
  },
  reverse: {
    name: "death",
    when: ({ changes }) => changes > 0,
    auxiliary: ({ changes }) => dist.discreteUniform(0, changes - 1),
    map({ changes, share, rate }, j) {
      const [before, after] = [rate[j], rate[j + 1]];
      const length = share[j] + share[j + 1];
      const merged = before ** (share[j] / length) * after ** (share[j + 1] / length);
      return {
        state: { changes: changes - 1, share: share.toSpliced(j, 2, length), rate: rate.toSpliced(j, 2, merged) },
        auxiliary: [total(share.slice(0, j + 1)), before / (before + after)],
        logJacobian: -Math.log((before + after) ** 2 / merged),
      };
    },
  },
};

/** The number of sorted dates that come before `date`. */
function countBefore(dates: number[], date: number): number {
  let [low, high] = [0, dates.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (dates[middle] < date) low = middle + 1;
    else high = middle;
  }
  return low;
}

export default (data: Table, { expected = 3 }) => {
  const dates = Array.from(data.numbers("date"))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const start = Math.floor(dates[0]);
  const years = Math.floor(dates[dates.length - 1]) + 1 - start;

  const withChanges = (changes: number) =>
    model({
      prior: {
        // The gaps between every second one of 2 × changes + 1 uniform times, which discourages short segments.
        share: dist.dirichlet(2, changes + 1),
        rate: dist.gamma(1, 200 / 365.25).repeat(changes + 1),
      },
      logLikelihood({ share, rate }) {
        let [sum, end, seen] = [0, start, 0];
        for (let j = 0; j <= changes; j++) {
          end += years * share[j];
          const events = countBefore(dates, end) - seen;
          sum += events * Math.log(rate[j]) - rate[j] * years * share[j];
          seen += events;
        }
        return sum;
      },
      report: ({ share }) => ({ date: share.slice(1).map((_, j) => start + years * total(share.slice(0, j + 1))) }),
    });

  return modelChoice({
    variable: "changes",
    prior: dist.poisson(expected),
    models: withChanges,
    moves: [birthOrDeath],
    attempts: 20,
  });
};
