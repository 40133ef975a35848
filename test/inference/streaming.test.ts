import { readFileSync } from "node:fs";
import { dist, duration, family, hmm, hsmm, mixture, restoreFilter, streamingFilter } from "ergodic";
import { filter as exactFilter, logLikelihood } from "ergodic/models";
import { describe, expect, test } from "vitest";
import { enumerate } from "../support/enumeration.js";
import { expectClose, mean, variance, Z_LIMIT } from "../support/statistics.js";
import { countMoves, logDirichletMultinomial, occupied } from "../support/tempering.js";

const y = [0.2, -0.4, 3.1, 2.6, 0.1, 5.8];
const unitNormal = family.normal({ mean: dist.normal(2, 3), sd: 1 });

/** log p(y | path), with each state's mean integrated out one observation at a time. */
function logMarginal(path) {
  const beliefs = [0, 1, 2].map(() => ({ centre: 2, spread: 9 }));
  return y.reduce((total, value, t) => {
    const { centre, spread } = beliefs[path[t]];
    beliefs[path[t]] = { centre: centre + ((value - centre) * spread) / (spread + 1), spread: spread / (spread + 1) };
    return total + dist.normal(centre, Math.sqrt(spread + 1)).logDensity(value);
  }, 0);
}

const logRows = (counts) =>
  counts.reduce(
    (total, row) =>
      total +
      logDirichletMultinomial(
        row.map(() => 1),
        row,
      ),
    0,
  );

/** Columns that the rows pick, as the states that they lead to: a column not yet seen gives the next number. */
function inOrderOfAppearance(picks) {
  let newest = 0;
  return picks.map((pick) => {
    newest = Math.max(newest, Math.min(pick, newest + 1));
    return Math.min(pick, newest);
  });
}

/** The law of the picks of an order-of-appearance chain with this many states. */
function orderedPaths(states) {
  const all = [0, 1, 2].slice(0, states);
  return enumerate(states, y.length, (picks) => {
    if (picks[0] !== 0) return -Infinity;
    const path = inOrderOfAppearance(picks);
    const counts = all.map((i) => all.map((j) => picks.filter((pick, t) => path[t - 1] === i && pick === j).length));
    return logRows(counts) + logMarginal(path);
  });
}

/** How many standard errors the mean of a statistic over independent filters lies from `exact`. */
function zOver(filters, statistic, exact) {
  const values = filters.map(statistic);
  return Math.abs(mean(values) - exact) / Math.sqrt(variance(values) / values.length);
}

const filtersOf = (model, options = {}) =>
  Array.from({ length: 16 }, (_, seed) => streamingFilter(model, { particles: 250, moves: 1, seed, ...options }));

describe("the evidence and the states match enumeration", () => {
  const model = hmm({ y, states: 3, family: unitNormal });
  const ordinary = enumerate(3, y.length, (path) => -Math.log(3) + logRows(countMoves(path, 3)) + logMarginal(path));
  const evidenceOver = (logTotal) => (filter) => Math.exp(filter.logEvidence - logTotal);

  test("in an HMM", () => {
    expect(zOver(filtersOf(model), evidenceOver(ordinary.logTotal), 1)).toBeLessThan(Z_LIMIT);
  });

  test("in order of appearance, which is another model", () => {
    const exact = orderedPaths(3);
    const filters = filtersOf(model, { appearance: true });
    expect(zOver(filters, evidenceOver(exact.logTotal), 1)).toBeLessThan(Z_LIMIT);
    const three = exact.expectation((picks) => Number(occupied(inOrderOfAppearance(picks)) === 3));
    expect(zOver(filters, (filter) => filter.visited()[2], three)).toBeLessThan(Z_LIMIT);
    const ordinaryThree = ordinary.expectation((path) => Number(occupied(path) === 3));
    expect(zOver(filters, (filter) => filter.visited()[2], ordinaryThree)).toBeGreaterThan(Z_LIMIT);
  });

  test("with a prior on the number of states", () => {
    const exact = [1, 2, 3].map(orderedPaths);
    const evidences = exact.map(({ logTotal }) => Math.exp(logTotal) / 3);
    const total = evidences.reduce((a, b) => a + b);
    const visitsTwo = exact.map((law) =>
      law.expectation((picks) => Number(occupied(inOrderOfAppearance(picks)) === 2)),
    );
    const filters = filtersOf(hmm({ y, states: dist.discreteUniform(1, 3), family: unitNormal }), { appearance: true });
    expect(zOver(filters, evidenceOver(Math.log(total)), 1)).toBeLessThan(Z_LIMIT);
    const two = visitsTwo.reduce((sum, chance, k) => sum + (chance * evidences[k]) / total, 0);
    expect(zOver(filters, (filter) => filter.visited()[1], two)).toBeLessThan(Z_LIMIT);
    const drawsOfThree = (filter) => mean(filter.draws().states[0].map((count) => Number(count === 3)));
    expect(zOver(filters, drawsOfThree, evidences[2] / total)).toBeLessThan(Z_LIMIT);
  });

  test("under the repulsive prior, against a grid over the two means", () => {
    const blend = mixture({ y: y.slice(0, 5), components: 2, family: unitNormal, weight: [0.5, 0.5] });
    const grid = Array.from({ length: 120 }, (_, index) => -13 + index / 4);
    const density = (centre, sd, value) => Math.exp(dist.normal(centre, sd).logDensity(value));
    let [priorMass, evidence, gap] = [0, 0, 0];
    for (const a of grid) {
      for (const b of grid) {
        const prior = density(2, 3, a) * density(2, 3, b) * (1 - Math.exp(-0.01 * (a - b) ** 4));
        const joint = y
          .slice(0, 5)
          .reduce((p, value) => (p * (density(a, 1, value) + density(b, 1, value))) / 2, prior);
        [priorMass, evidence, gap] = [priorMass + prior, evidence + joint, gap + joint * Math.abs(a - b)];
      }
    }
    const meanGap = (filter) => mean(filter.draws()["mean[2]"][0]) - mean(filter.draws()["mean[1]"][0]);
    const repelled = filtersOf(blend, { repulsion: { strength: 0.01, power: 2 } });
    expect(zOver(repelled, evidenceOver(Math.log(evidence / priorMass)), 1)).toBeLessThan(Z_LIMIT);
    expect(zOver(repelled, meanGap, gap / evidence)).toBeLessThan(Z_LIMIT);
    expect(zOver(filtersOf(blend), meanGap, gap / evidence)).toBeGreaterThan(Z_LIMIT);
  });
});

describe("with every parameter fixed, the filter is exact", () => {
  test("in its likelihood, its states and their forecast", () => {
    const build = (y) =>
      hmm({
        y,
        states: 2,
        initial: [0.6, 0.4],
        transition: [
          [0.7, 0.3],
          [0.4, 0.6],
        ],
        family: family.normal({ mean: [0, 3], sd: 1 }),
      });
    const data = [0, 100, null, 0];
    const filter = streamingFilter(build(data), { particles: 2 });
    expectClose(filter.logEvidence, logLikelihood(build(data)), 1e-8);
    expectClose([filter.states(), filter.states(1)], exactFilter(build([...data, null])).slice(-2));
  });

  test("also when a state that underflowed comes back", () => {
    const emissions = family.normal({ mean: [0, 50], sd: 1 });
    const filter = streamingFilter(
      hmm({
        y: [0, 50, 50],
        states: 2,
        transition: [
          [1, 0],
          [0, 1],
        ],
        family: emissions,
      }),
      { particles: 2 },
    );
    expectClose([filter.logEvidence, ...filter.states()], [-1253.449963, 0, 1], 1e-6);
  });
});

describe("saving", () => {
  const line = family.regression({ x: [], intercept: dist.normal(0, 3), coefficient: dist.normal(0, 1), sd: 1 });
  const transition = [dist.dirichlet([1, 1]), dist.dirichlet([0, 1])];
  const model = hmm({ y: [], states: 2, family: line, transition });
  const feed = (filter, from, to) =>
    [...y, null, 6].slice(from, to).map((value, t) => filter.observe(value, { x: from + t }));
  const fresh = () => streamingFilter(model, { particles: 12, appearance: true, repulsion: true, seed: 4 });

  test.each([0, 3, 7])("after %i observations, through JSON, changes nothing", (stop) => {
    const [straight, first] = [fresh(), fresh()];
    const updates = feed(straight, 0, 8);
    const before = feed(first, 0, stop);
    const second = restoreFilter(model, JSON.stringify(first.save()));
    expect([...before, ...feed(second, stop, 8)]).toEqual(updates);
    expect(second.save()).toEqual(straight.save());
    expect(updates.some(({ resampled }) => resampled)).toBe(true);
  });

  const sample = readFileSync(new URL("../fixtures/streaming/format-1.json", import.meta.url), "utf8");

  test("format 1 can still be read", () => {
    const filter = restoreFilter(model, sample);
    expect([filter.length, filter.logEvidence]).toEqual([7, JSON.parse(sample).logEvidence]);
    expect(filter.save()).toEqual(JSON.parse(sample));
    expect(filter.observe(6, { x: 7 }).logPredictive).toBeGreaterThan(-20);
  });

  test("a filter over the number of states is saved whole, and format 1 of it can still be read", () => {
    const counted = hmm({ y: [], states: dist.discreteUniform(1, 2), family: line });
    const text = readFileSync(new URL("../fixtures/streaming/format-1-counts.json", import.meta.url), "utf8");
    const first = restoreFilter(counted, text);
    expect(first.save()).toEqual(JSON.parse(text));
    const second = restoreFilter(counted, JSON.stringify(first.save()));
    expect(() => first.observe("seven", { x: 1 })).toThrow(/"seven"/);
    expect(feed(first, 3, 8)).toEqual(feed(second, 3, 8));
    expect(() => restoreFilter(model, text)).toThrow(/has a prior/);
    expect(() => restoreFilter(counted, sample)).toThrow(/another prior/);
  });

  test("another model, a later format and a damaged file are refused", () => {
    expect(() => restoreFilter(hmm({ y: [], states: 2, family: line }), sample)).toThrow(/saved with transition\[1\]/);
    expect(() => restoreFilter(model, { ...JSON.parse(sample), format: 2 })).toThrow(/format 2/);
    expect(() => restoreFilter(model, sample.slice(0, 500))).toThrow(/damaged/);
    expect(() => restoreFilter(model, { ...JSON.parse(sample), logWeights: [0] })).toThrow(/damaged/);
  });

  test("an observation that is refused leaves the filter as it was", () => {
    const filter = fresh();
    feed(filter, 0, 3);
    const before = filter.save();
    expect(() => filter.observe("seven", { x: 1 })).toThrow(/observation 4 is "seven"/);
    expect(() => filter.observe(7)).toThrow(/needs x/);
    expect(() => filter.observe(1e200, { x: 1 })).toThrow(/impossible under every particle/);
    expect(filter.save()).toEqual(before);
  });
});

test("the filter names what it cannot follow", () => {
  const options = { y, family: unitNormal };
  expect(() => streamingFilter(hsmm({ ...options, states: 2, duration: duration.poisson() }))).toThrow(
    /a step at a time/,
  );
  expect(() => streamingFilter(mixture({ ...options, components: 2 }), { appearance: true })).toThrow(/ordinary HMM/);
  expect(() => streamingFilter(hmm({ ...options, states: 2, sequence: [1, 1, 1, 2, 2, 2] }))).toThrow(/one sequence/);
  expect(() => streamingFilter(hmm({ y: "ab", states: 2, family: family.categorical() }), { repulsion: true })).toThrow(
    /repulsion needs/,
  );
});
