import { createRandom, dist, model } from "ergodic";
import { exp, hmmLikelihood, logDensities, mixtureLikelihood, observe, softmax, sub } from "ergodic/math";
import { expect, test } from "vitest";

const y = [1, 2, 2];
const prior = { a: dist.normal(0, 20) };
const emission = [1, 2].map((rate) => logDensities(y, dist.poisson(rate)));
const even = [0.5, 0.5];
const each = (p) => y.map(() => p);

test.each([
  [/weight in mixtureLikelihood, for observation 1,/, (p) => mixtureLikelihood({ weight: p.map(each), emission })],
  [/initial in hmmLikelihood/, (p) => hmmLikelihood({ initial: p, transition: [even, even], emission })],
  [/row of transition in hmmLikelihood/, (p) => hmmLikelihood({ transition: [even, p], emission })],
  [/row 2 of transition.*observation 2/, (p) => hmmLikelihood({ transition: [even, p.map(each)], emission })],
  [/dist.categorical must sum to 1/, (p) => observe(y, dist.categorical(p))],
  [/dist.categorical, for observation 1/, (p) => observe(y, dist.categorical(p.map(each)))],
])("odds in place of probabilities are refused: %s", (cause, likelihood) => {
  expect(() => model({ prior, likelihood: ({ a }) => likelihood([1, exp(a)]) })).toThrow(cause);
  expect(model({ prior, likelihood: ({ a }) => likelihood([...softmax([0, a])]) }).variables).toEqual(["a"]);
});

test("a complement that is negative at some starts only rules those out", () => {
  const likelihood = ({ p }) => mixtureLikelihood({ weight: [p, sub(1, p)], emission });
  expect(model({ prior: { p: dist.uniform(0, 3) }, likelihood }).variables).toEqual(["p"]);
});

test("so does a sum that is let pass 1 on purpose", () => {
  const share = dist.uniform(0, 1);
  const logLikelihood = ({ p, q }) => dist.categorical([p, q, Math.max(0, 1 - p - q)]).logDensity(1);
  const target = model({ prior: { p: share, q: share }, logLikelihood });
  for (let seed = 1; seed <= 50; seed++) {
    const { p, q } = target.initialState(createRandom(seed));
    expect(p + q).toBeLessThan(1.000002);
  }
});
