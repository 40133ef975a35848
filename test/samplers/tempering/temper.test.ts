import { dist, family, mixture, model, sample, summary } from "ergodic";
import { cycle, gibbs, randomWalk, slice, temper } from "ergodic/samplers";
import { describe, expect, test } from "vitest";
import { retune } from "../../../samplers/tempering/ladder.js";
import { Chain, resolveSettings } from "../../../src/chain.js";
import { drawsOfChain } from "../../support/chains.js";
import { expectClose, expectMean, mean } from "../../support/statistics.js";
import { drawsAtEveryRung } from "../../support/tempering.js";

const oneObservation = (kernel) =>
  model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(1), kernel });

/** Narrow modes at -4 and 4, the second with three times the mass. */
const twoModes = (kernel) =>
  model({
    prior: { x: dist.normal(0, 5) },
    logLikelihood: ({ x }) => dist.normal(4, 0.1).logDensity(Math.abs(x)) + Math.log(x > 0 ? 3 : 1),
    kernel,
  });

describe("tempering the likelihood", () => {
  test.each([
    ["a given ladder", temper(slice(), { ladder: [0.5, 0.1, 0] })],
    ["a ladder that lists the model's own rung", temper(slice(), { ladder: [1, 0.5, 0.1, 0] })],
    ["a tuned ladder", temper(randomWalk(), { rungs: 4 })],
  ])("on %s, the rung at power b has mean b / (1 + b) and variance 1 / (1 + b)", (_, kernel) => {
    const { levels, rungs } = drawsAtEveryRung(oneObservation(kernel), ({ mu }) => mu, { warmup: 300, draws: 5000 });
    expect(levels).toHaveLength(4);
    levels.forEach((b, rung) => {
      expectMean(rungs[rung], b / (1 + b));
      expectMean(
        rungs[rung].map((mu) => (mu - b / (1 + b)) ** 2),
        1 / (1 + b),
      );
    });
  });

  test("weighs two modes between which the kernel alone never moves", () => {
    const shareAbove = (kernel) => drawsOfChain(twoModes(kernel), { warmup: 500 }).x.map((x) => Number(x > 0));
    expect([0, 1]).toContain(mean(shareAbove(randomWalk({ scale: 0.2 }))));
    const tempered = shareAbove(temper(randomWalk()));
    expect(mean(tempered)).toBeLessThan(0.9);
    expectMean(tempered, 0.75);
  });

  test("tunes the pairs to like swap rates, and reports them and the round trips", async () => {
    const fit = await sample(twoModes(temper(randomWalk(), { rungs: 5 })), { chains: 1, draws: 2000, seed: 1 });
    const [moves] = fit.moves;
    const rates = [1, 2, 3, 4].map((rung) => {
      const { accepted, proposed } = moves[`swap rungs ${rung} and ${rung + 1}`];
      expect(proposed).toBe(1000);
      return accepted / proposed;
    });
    expect(Math.max(...rates) - Math.min(...rates)).toBeLessThan(0.2);
    expect(moves["randomWalk(all)"].proposed).toBe(2000);
    expect(fit.draws.rungs__[0][0]).toBe(5);
    const trips = fit.draws.roundTrips__[0].reduce((a, b) => a + b);
    expect(trips).toBe(moves["round trips, per iteration"].accepted);
    expect(trips).toBeGreaterThan(100);
  });

  test("when every swap is accepted, a round trip ends at every other iteration", async () => {
    const kernel = temper(slice(), { ladder: [0.5, 0.2, 0.1] });
    const flat = model({ prior: { x: dist.normal(0, 1) }, logLikelihood: () => 0, kernel });
    const { moves } = await sample(flat, { chains: 1, warmup: 20, draws: 100, seed: 1 });
    expect(moves[0]["round trips, per iteration"]).toEqual({ proposed: 100, accepted: 50 });
  });

  test("warns if no replica gets round the ladder", async () => {
    const needle = model({
      prior: { x: dist.normal(0, 1) },
      logLikelihood: ({ x }) => dist.normal(x, 1e-9).logDensity(0),
      kernel: temper(slice(), { ladder: [0] }),
    });
    const fit = await sample(needle, { chains: 1, warmup: 200, draws: 100, seed: 1 });
    expect(summary(fit).warnings.join()).toMatch(/no replica made a round trip/);
  });
});

test("retuning gives each pair an equal share of the rejections", () => {
  const records = [0.75, 0.25].map((rate) => ({ tried: 100, rejected: 100 * rate }));
  const levels = (rungs?) => retune([1, 1e-3, 1e-4], records, rungs).map(({ level }) => Math.log10(level));
  expectClose(levels(5), [0, -1, -2, -3, -4]);
  expectClose(levels(), [0, -2, -4]);
});

test.each([30, 70, 120])("a chain that is stopped after %i iterations goes on with the same replicas", (stop) => {
  const sparse = () =>
    mixture({ y: [-3, -2.5, 0, 3, 3.2], components: 4, family: family.normal(), weight: dist.dirichlet(0.01) });
  const settings = resolveSettings({ warmup: 100, draws: 50, seed: 3 });
  const advance = (chain, count) => Array.from({ length: count }, () => chain.advance());
  const straight = advance(new Chain(sparse(), settings, 1), 150);
  const first = new Chain(sparse(), settings, 1);
  const before = advance(first, stop);
  expect([...before, ...advance(new Chain(sparse(), settings, 1, first.checkpoint()), 150 - stop)]).toEqual(straight);
});

describe("temper refuses", () => {
  const start = (kernel) => () => drawsOfChain(oneObservation(kernel), { warmup: 0, draws: 1 });
  const exact = gibbs({ mu: () => dist.normal(0.5, Math.SQRT1_2) });

  test("kernels that would ignore the power, but lets them run beside it", () => {
    expect(start(temper(cycle(exact, slice())))).toThrow(/gibbs\(mu\) .* cannot be tempered/);
    const own = { description: "mine", step: (_, { random }) => ({ mu: 0.5 + Math.SQRT1_2 * random.normal() }) };
    expect(start(temper(own))).toThrow(/mine never reads context.model/);
    expect(start(cycle(exact, temper(slice())))).not.toThrow();
  });

  test.each([
    [{ over: "prior" }, /needs a mixture or an HMM/],
    [{ over: "posterior" }, /"likelihood" or "prior"/],
    [{ temperatures: 3 }, /no option "temperatures"/],
    [{ rungs: 1 }, /from 2 to/],
    [{ hottest: 10 }, /fall from a power of 1/],
    [{ ladder: [0.1, 0.5] }, /fall from a power of 1/],
    [{ ladder: [0.5], rungs: 2 }, /either a ladder/],
  ])("%j", (options, message) => {
    expect(() => start(temper(slice(), options as never))()).toThrow(message);
  });
});
