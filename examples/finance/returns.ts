/**
 * Calm and volatile days of the S&P 500, under the three models that Petropoulos (2015) compares.
 *
 *   ergodic run examples/finance/returns.ts --data examples/data/sp500.csv --set kind=student --out runs/returns
 */
import { dist, family, hmm, type Table } from "ergodic";

const normal = family.normal({ mean: 0, variance: dist.inverseGamma(2, 1) });
const heavyTailed = family.studentT({ location: 0, scale: dist.logNormal(0, 1) });

export const MODELS = {
  plain: (y: number[]) => hmm({ y, states: 2, family: normal }),
  student: (y: number[]) => hmm({ y, states: 2, family: heavyTailed }),
  jump: (y: number[]) => hmm({ y, states: 2, family: normal, lags: 3 }),
};

export default (data: Table, { kind = "plain" }) => {
  if (!Object.hasOwn(MODELS, kind)) throw new Error("kind is plain, student or jump.");
  return MODELS[kind as keyof typeof MODELS](data.numbers("return_pct"));
};
