import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import geyser from "../../../examples/geyser.js";
import { createRandom, dist, family, hmm, iterate, mixture, sample, stateProbabilities } from "../../../index.js";
import { readData } from "../../../node/index.js";
import { drawsOfChain } from "../../support/chains.js";
import { estimate, expectMean, variance } from "../../support/statistics.js";

const reference = JSON.parse(readFileSync("test/fixtures/posteriors.json", "utf8"));
const waiting = geyser(await readData("examples/data/geyser.csv"), {});

test("Old Faithful has the reference posterior", async () => {
  const fit = await sample(waiting, { seed: 1, warmup: 200 });
  for (const [name, { mean, sd, mcse }] of Object.entries(reference.geyser.variables)) {
    expectMean(fit.draws[name], mean, mcse);
    expectMean(
      fit.draws[name].map((chain) => chain.map((value) => (value - mean) ** 2)),
      sd ** 2,
      2 * sd * mcse,
    );
  }
  const { mostProbable } = stateProbabilities(waiting, fit);
  // The waits were 80, 71, 57, 80, 75, 77 and 60 minutes.
  expect([0, 2, 3, 6].map((t) => mostProbable[t])).toEqual([2, 1, 2, 1]);
});

test("starting values lie about the mode, further apart than posterior draws", () => {
  const starts = Array.from({ length: 30 }, (_, chain) =>
    Math.min(...waiting.initialState(createRandom(1, chain)).mean),
  );
  const { mean, sd } = reference.geyser.variables["mean[1]"];
  expect(Math.sqrt(variance(starts))).toBeGreaterThan(sd);
  for (const start of starts) expect(Math.abs(start - mean)).toBeLessThan(10 * sd);
});

test.each(["hmm2", "hmm3", "mixture2", "mixture3"])("%s occupies as many states as enumeration says", (name) => {
  const options = { y: [0, 1, 7, 9, 0, 2, 8, 1], family: family.poisson({ rate: dist.gamma(2, 0.5) }) };
  const count = Number(name.at(-1));
  const model = name.startsWith("hmm")
    ? hmm({ ...options, states: count })
    : mixture({ ...options, components: count });
  const { occupied } = drawsOfChain(model, { draws: 10_000 });
  const exact = reference.tiny[name].occupied;
  // A rare count may never occur, which would leave no spread to judge by: the binomial error is the least there is.
  for (const [value, probability] of Object.entries(exact))
    expectMean(
      occupied.map((draw) => Number(draw === Number(value))),
      probability,
      Math.sqrt((probability * (1 - probability)) / 10_000),
    );
});

describe("where the data say nothing", () => {
  const poisson = family.poisson({ rate: dist.gamma(2, 0.5) });

  test.each([[[]], [[null, null]]])("y = %j gives the prior", (y) => {
    const draws = drawsOfChain(hmm({ y, states: 2, family: poisson, transition: dist.dirichlet([3, 1]) }));
    expectMean(draws["rate[1]"], 4);
    expectMean(draws["transition[2,1]"], 0.75);
  });

  test("a state that is never visited follows its prior", () => {
    const avoiding = dist.dirichlet([1, 1, 0]);
    const transition = [avoiding, avoiding, dist.dirichlet(1)];
    const draws = drawsOfChain(
      hmm({ y: [0, 9, 1, 8], states: 3, family: poisson, transition, initial: [0.5, 0.5, 0] }),
    );
    for (const to of [1, 2, 3]) expectMean(draws[`transition[3,${to}]`], 1 / 3);
    expectMean(draws["rate[3]"], 4);
    expect(Math.max(...draws["transition[1,3]"])).toBe(0);
  });

  test("an unseen symbol keeps its share", () => {
    const model = hmm({ y: [..."aab"], states: 1, family: family.categorical({ alphabet: [..."abc"] }) });
    expectMean(drawsOfChain(model)["probability[1,3]"], 1 / 6);
  });
});

test("a left-to-right chain starts by itself and never goes back", () => {
  const transition = [dist.dirichlet([1, 1]), [0, 1]];
  const model = hmm({ y: [..."abaab"], states: 2, family: family.categorical(), transition, initial: [1, 0] });
  for (const { state } of iterate(model, { warmup: 0, draws: 300, seed: 1 }))
    expect(state.path.join("")).toMatch(/^0+1*$/);
});

test("a large offset changes nothing but the means", () => {
  const y = [-2.1, -1.7, -2.4, 1.9, 2.2, 2.6];
  const [near, far] = [0, 1e9].map((offset) => {
    const normal = family.normal({
      mean: dist.normal(offset, 5),
      variance: dist.inverseGamma(3, 2),
      sharedVariance: true,
    });
    return drawsOfChain(mixture({ y: y.map((value) => value + offset), components: 2, family: normal })).sd;
  });
  const { mean, error } = estimate(near);
  expectMean(far, mean, error);
});
