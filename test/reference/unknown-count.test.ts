/** Reversible jump at length: every family against enumeration and the joint distribution, and the classic data sets. */
import { readFileSync } from "node:fs";
import gammaln from "@stdlib/math-base-special-gammaln";
import { describe, expect, test } from "vitest";
import changePoints from "../../examples/change-points.js";
import { dist, family, mixture, sample, summary } from "../../index.js";
import { overfitted } from "../../models/index.js";
import { conditionals } from "../../samplers/index.js";
import { FAMILY_CASES } from "../support/hidden-models.js";
import { referenceFile } from "../support/reference.js";
import { expectClose, Z_LIMIT } from "../support/statistics.js";
import {
  BUILDERS,
  CONJUGATE_CASES,
  countZ,
  exactCounts,
  misscaled,
  unknownCountZ,
  withMoves,
} from "../support/unknown-count.js";

const reference = JSON.parse(readFileSync("test/fixtures/posteriors.json", "utf8"));
const columnOf = (path) => readFileSync(path, "utf8").trim().split("\n").slice(1).map(Number);
const poisson = CONJUGATE_CASES.Poisson;

describe.each(Object.keys(BUILDERS))("in a %s", (kind) => {
  const prior = [0.5, 0.3, 0.2];

  test("the enumeration agrees with the reference evidences", () => {
    const [, two, three] = exactCounts(kind, poisson, [1, 1, 1]);
    const [ofTwo, ofThree] = [2, 3].map((count) => reference.tiny[kind + count].logEvidence);
    expect(Math.log(three / two)).toBeCloseTo(ofThree - ofTwo, 5);
  });

  test.each(Object.entries(CONJUGATE_CASES))("P(count) matches enumeration: %s", (name, given) => {
    // These counts would otherwise leave one state too improbable to be seen.
    const weights = name === "Poisson" ? [0.99, 0.006, 0.004] : prior;
    const model = BUILDERS[kind](given.y, dist.categorical(weights), given.family);
    expect(countZ(model, exactCounts(kind, given, weights), { draws: 400 })).toBeLessThan(Z_LIMIT);
  });

  test.each([0.1, 0.01])("P(count) matches enumeration under the sparse prior dirichlet(%d)", (alpha) => {
    const given = CONJUGATE_CASES.binomial;
    const options = { [kind === "hmm" ? "transition" : "weight"]: dist.dirichlet(alpha) };
    const model = BUILDERS[kind](given.y, dist.categorical(prior), given.family, options);
    expect(countZ(model, exactCounts(kind, given, prior, alpha), { draws: 400 })).toBeLessThan(Z_LIMIT);
  });

  test.each(FAMILY_CASES.filter(([name]) => name !== "normal, fixed variance"))(
    "the jumps keep the joint distribution: %s",
    (_, emissions, example) => {
      const build = (y, count) => BUILDERS[kind](y, count, emissions);
      expect(unknownCountZ(build, [example, example, example])).toBeLessThan(Z_LIMIT);
    },
  );
});

describe("the joint distribution of a Poisson HMM", () => {
  const build = (options) => (y, count) => BUILDERS.hmm(y, count, poisson.family, options);
  const template = [1, 1, 1, 1];

  test.each(["stationary", dist.dirichlet(2)])("is kept with the start %s", (initial) => {
    expect(unknownCountZ(build({ initial }), template)).toBeLessThan(Z_LIMIT);
  });

  test.each(["column", "mixture"])("is kept under the %s prior, which tells the states apart", (name) => {
    const transition = overfitted[name]({ low: 0.7, high: 3 });
    expect(unknownCountZ(build({ transition }), template)).toBeLessThan(Z_LIMIT);
  });

  test("is kept when a Gibbs update relies on the path that a jump leaves", () => {
    const alter = (model, moves) => withMoves(model, moves, () => conditionals());
    expect(unknownCountZ(build(), template, { alter })).toBeLessThan(Z_LIMIT);
  });

  test("is lost with a split whose Jacobian is out by half", () => {
    const alter = (model, [split]) => withMoves(model, [misscaled(split, Math.LN2)]);
    expect(unknownCountZ(build(), template, { alter })).toBeGreaterThan(Z_LIMIT);
  });
});

for (const name of ["galaxy", "enzyme"]) {
  const path = referenceFile(`data/${name}.csv`);
  test.skipIf(!path)(`P(components) for the ${name} data is within 0.02, by a run of the default length`, async () => {
    const model = mixture({ y: columnOf(path), components: dist.discreteUniform(1, 30), family: family.normal() });
    const { variables, warnings } = summary(await sample(model, { seed: 1, relabel: "none" }));
    const expected = reference[name].components;
    const found = Object.keys(expected).map((count) => variables.components.probabilities[count] ?? 0);
    expectClose(found, Object.values(expected), 0.02);
    expect(warnings).toEqual([]);
  });
}

/** With the rates integrated out, the change points form a chain, which is summed over a grid by the midpoint rule. */
function exactChanges(dates, start, years, most, cells) {
  const times = [0, ...Array.from({ length: cells }, (_, cell) => (cell + 0.5) / cells), 1];
  const before = times.map((time) => dates.filter((date) => date < start + years * time).length);
  const rate = 200 / 365.25;
  const logFactorials = Array.from({ length: dates.length + 1 }, (_, events) => gammaln(events + 1));
  const segment = (from, to) => {
    const [share, events] = [times[to] - times[from], before[to] - before[from]];
    return share * rate * Math.exp(logFactorials[events] - (events + 1) * Math.log(rate + years * share));
  };
  let reach = times.map((_, to) => segment(0, to));
  const weights = [];
  for (let changes = 0; changes <= most; changes++) {
    weights.push(reach.at(-1) * Math.exp(gammaln(2 * changes + 2) + changes * Math.log(3) - gammaln(changes + 1)));
    reach = times.map((_, to) => {
      let total = 0;
      for (let from = 1; from < to; from++) total += (reach[from] * segment(from, to)) / cells;
      return total;
    });
  }
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

const coal = referenceFile("data/coal_dates.csv");
test.skipIf(!coal)("the number of change points in the coal-mining disasters matches quadrature", () => {
  const dates = columnOf(coal);
  const model = changePoints({ numbers: () => dates }, {});
  const exact = exactChanges(dates, 1851, 112, 12, 1000);
  expect(exact[0]).toBeLessThan(1e-10);
  expect(countZ(model, [0, ...exact.slice(1, 8)], { warmup: 500, draws: 6000 })).toBeLessThan(Z_LIMIT);
});
