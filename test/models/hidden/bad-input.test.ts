import { expect, test } from "vitest";
import { dist, family, hmm, InputError, mixture, sample } from "../../../index.js";

const y = [1, 2, 5, 7];
const normal = family.normal();
const fit = (options) => () =>
  sample(hmm({ y, states: 2, family: normal, ...options }), { seed: 1, warmup: 50, draws: 50 });
const fitFamily =
  (name, options, data = y) =>
  () =>
    fit({ y: data, family: family[name](options) })();

test.each([
  ["an unknown key", fit({ state: 2 }), /"state".*states/],
  ["no states", fit({ states: 0 }), /states.*0/],
  ["a fraction of a state", fit({ states: 2.5 }), /states.*2\.5/],
  ["a family without brackets", fit({ family: family.normal }), /brackets/],
  ["y that is no array", fit({ y: 3 }), /y takes an array/],
  ["text among numbers", fit({ y: [1, "two", 3] }), /observation 2.*"two"|"two".*observation 2/i],
  ["an infinite value", fit({ y: [1, Infinity] }), /Infinity/],
  ["too few sequence labels", fit({ sequence: [1, 1] }), /2 labels.*4 observations/],
  [
    "a row that does not sum to 1",
    fit({
      transition: [
        [0.5, 0.6],
        [0.5, 0.5],
      ],
    }),
    /Row 1 of transition.*sum/,
  ],
  ["a prior of the wrong size", fit({ transition: dist.dirichlet([1, 1, 1]) }), /needs 2 entries/],
  ["a prior of the wrong kind", fit({ transition: dist.normal(0, 1) }), /takes dist.dirichlet/],
  ["an unknown start", fit({ initial: "steady" }), /"stationary".*"steady"/],
  [
    "no one stationary law",
    fit({
      initial: "stationary",
      transition: [
        [1, 0],
        [0, 1],
      ],
    }),
    /stationary/,
  ],
  ["a default prior with no data", fit({ y: [] }), /no observed values/],
  ["a default prior on constant data", fit({ y: [3, 3, 3] }), /default priors.*every observed value is 3/],
  ["a variance that may be negative", fitFamily("normal", { variance: dist.normal(0, 1) }), /variance.*normal\(0, 1\)/],
  ["two priors for one spread", fitFamily("normal", { sd: 1, variance: 1 }), /only one of variance and sd/],
  ["a negative count", fitFamily("poisson", {}, [1, -1]), /-1/],
  ["a fractional count", fitFamily("poisson", {}, [1, 2.5]), /2\.5/],
  ["more successes than trials", fitFamily("binomial", { trials: 5 }), /7/],
  ["a symbol outside the alphabet", fitFamily("categorical", { alphabet: [..."abc"] }, [..."aad"]), /"d"/],
  ["a ragged vector", fitFamily("multivariateNormal", {}, [[1, 2], [3, 1], [4]]), /observation 3/i],
  [
    "a symbol that no state emits",
    fitFamily(
      "categorical",
      {
        alphabet: [..."ab"],
        probability: [
          [1, 0],
          [1, 0],
        ],
      },
      [..."aab"],
    ),
    /impossible.*observation 3.*"b"/,
  ],
])("%s is refused with its cause", async (_, run, message) => {
  const error = await Promise.resolve()
    .then(run)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("ties that make the posterior improper are named", async () => {
  const tied = [...new Array(60).fill(2), ...new Array(60).fill(4)];
  await expect(sample(mixture({ y: tied, components: 2, family: normal }), { seed: 1 })).rejects.toThrow(/ties/);
});

test.each([
  ["one observation", [3]],
  ["constant data", [3, 3, 3, 3]],
  ["an absurd outlier", [0, 1, 2, 1e12]],
])("%s gives finite draws under proper priors", async (_, data) => {
  const { draws } = await fitFamily("normal", { mean: dist.normal(0, 10), variance: dist.inverseGamma(2, 1) }, data)();
  expect(
    Object.values(draws)
      .flat()
      .every((chain) => chain.every(Number.isFinite)),
  ).toBe(true);
});
