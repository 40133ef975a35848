import { expect, test } from "vitest";
import { summary } from "../../diagnostics/summary.js";
import { formatSummary } from "../../report/summary.js";
import { createRandom } from "../../src/random.js";

/** Independent draws in which mean[k] is normal about 10 × count + k. `shift` moves it in the first chain. */
function drawsWith(probabilities, shift = 0) {
  const random = createRandom(1);
  const counts = [0, 1, 2, 3].map(() => Float64Array.from({ length: 1000 }, () => 1 + random.index(probabilities)));
  const mean = (k) =>
    counts.map((chain, index) =>
      chain.map((count) => (k > count ? Number.NaN : 10 * count + k + random.normal() + (index === 0 ? shift : 0))),
    );
  const scale = counts.map((chain) => chain.map(() => random.normal()));
  const means = Object.fromEntries([1, 2, 3, 4].map((k) => [`mean[${k}]`, mean(k)]));
  return { components: counts, ...means, scale, count__: counts };
}

const draws = drawsWith([0.35, 0.645, 0.005]);

test("draws that are absent, absent, 2 and 4 are present half the time, with mean 3", () => {
  const kappa = [Float64Array.of(Number.NaN, Number.NaN, 2, 4)];
  const model = [Float64Array.of(1, 1, 2, 2)];
  expect(summary({ kappa }).variables.kappa).toMatchObject({ present: 0.5, mean: 3 });
  const { variables, varying } = summary({ model, kappa, count__: model }, { vars: ["kappa"] });
  expect(variables.kappa).toMatchObject({ present: 0.5, mean: 3 });
  expect(varying.counts[2]).toMatchObject({ probability: 0.5, variables: { kappa: { mean: 3 } } });
});

test("the summary has each count's probability, and the parameters of the likely ones", () => {
  const { variables, varying, warnings } = summary(draws);
  expect(Object.keys(variables)).toEqual(["components", "scale"]);
  expect(varying.variable).toBe("components");
  const [one, two, three] = Object.values(varying.counts);
  expect(one.mcse / Math.sqrt((0.35 * 0.65) / 4000)).toBeCloseTo(1, 0.5);
  expect(one.variables["mean[1]"].mean).toBeCloseTo(11, 0.5);
  expect(two.variables["mean[1]"].mean).toBeCloseTo(21, 0.5);
  expect(Object.keys(two.variables)).toEqual(["mean[1]", "mean[2]", "scale"]);
  expect(three.variables).toBeUndefined();
  expect(warnings).toEqual([]);
});

test("the text starts with the probabilities, and goes on from the most probable count", () => {
  const text = formatSummary(summary(draws));
  expect(text).toMatch(
    /^components +probability +MCSE\n1 +0\.3.*Over all.*Given components = 2.*Given components = 1/s,
  );
  expect(text).not.toMatch(/differ in length|mean\[3\]|No chain left/);
  expect(formatSummary(summary(draws, { vars: ["mean"] }))).not.toMatch(/Over all/);
  expect(formatSummary(summary(draws, { vars: ["mean[3]"] }))).toMatch(/Over all.*mean\[3\]/s);
  expect(formatSummary(summary(drawsWith([0, 1])))).toMatch(/No chain left components = 2/);
});

test("chains that disagree given the dominant count are warned of", () => {
  expect(summary(drawsWith([0.1, 0.9], 1)).warnings[0]).toMatch(/^Given components = 2: R-hat is above/);
});

test("a condition selects the draws at any count that was visited", () => {
  const { variables, varying } = summary(draws, { vars: ["components = 3", "mean"] });
  expect(Object.keys(variables)).toEqual(["mean[1]", "mean[2]", "mean[3]"]);
  expect(variables["mean[3]"].mean).toBeCloseTo(33, 0);
  expect(varying).toBeUndefined();
  expect(() => summary(draws, { vars: ["components=4"] })).toThrow(/No draw has components = 4/);
  for (const vars of [["scale=2"], ["components=two"], ["components=1", "components=2"]])
    expect(() => summary(draws, { vars })).toThrow(/one condition, on the count/);
});
