/** The tools of a finished fit on columns, covariates, known states, angles and zeros, against sums over every path. */
import {
  changePoints,
  decode,
  dist,
  durationLaws,
  family,
  fittedDensity,
  forecast,
  hmm,
  impute,
  linear,
  mixture,
  posteriorPredictive,
  score,
} from "ergodic";
import { logLikelihood, simulate } from "ergodic/models";
import { formatCheck, formatForecast, formatImputation } from "ergodic/report";
import { describe, expect, test } from "vitest";
import { drawsAt } from "../support/draws-at.js";
import { allPaths } from "../support/enumeration.js";
import { expectClose, expectMean, mean, variance } from "../support/statistics.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const logistic = (x) => 1 / (1 + Math.exp(-x));

describe("two columns, covariates on the moves and on a mean, and known states", () => {
  const AT = {
    size_mean_intercept: [0, 2],
    size_mean_w: [0.5, -1],
    size_sd: [1, 0.7],
    kind_probability: [
      [0.8, 0.2],
      [0.3, 0.7],
    ],
    transition_intercept: [
      [0, -1],
      [-0.5, 0],
    ],
    transition_w: [
      [0, 1.2],
      [-0.8, 0],
    ],
  };
  const row = (size, kind, w, known = null) => ({ size, kind, w, known });
  const OLD = [row(0.2, "a", 0.1), row(null, "b", 1), row(1.9, null, -0.6), row(0.9, "a", 0.4, 2)];
  const NEW = [row(1.1, "b", -1), row(0.3, null, 0.7, 1)];
  const of = (rows, key) => rows.map((own) => own[key]);
  const dataOf = (rows) => ({
    y: { size: of(rows, "size"), kind: of(rows, "kind") },
    x: { w: of(rows, "w") },
    known: of(rows, "known"),
  });
  const { y, x, known } = dataOf(OLD);
  const fitted = hmm({
    y,
    known,
    states: 2,
    initial: [0.6, 0.4],
    transition: linear({ x }),
    family: { size: family.normal({ mean: linear({ x }) }), kind: family.categorical() },
  });
  const draws = drawsAt(fitted, AT);

  const leaving = (i, w) => logistic(AT.transition_intercept[i][1 - i] + AT.transition_w[i][1 - i] * w);
  const meanOf = (k, w) => AT.size_mean_intercept[k] + AT.size_mean_w[k] * w;
  const sizeDensity = (size, k, w) =>
    Math.exp(-0.5 * ((size - meanOf(k, w)) / AT.size_sd[k]) ** 2) / (AT.size_sd[k] * Math.sqrt(2 * Math.PI));
  const weightOf = (rows, path) =>
    rows.reduce((product, { size, kind, w, known }, t) => {
      const k = path[t];
      const move = t === 0 ? [0.6, 0.4][k] : k === path[t - 1] ? 1 - leaving(k, w) : leaving(1 - k, w);
      const emitted =
        (size === null ? 1 : sizeDensity(size, k, w)) * (kind ? AT.kind_probability[k]["ab".indexOf(kind)] : 1);
      return known && known !== k + 1 ? 0 : product * move * emitted;
    }, 1);
  const sumOver = (rows, term = (_) => 1) =>
    total(allPaths(2, rows.length).map((path) => weightOf(rows, path) * term(path)));
  const expected = (rows, term) => sumOver(rows, term) / sumOver(rows);

  test("a forecast has each column's law, and its columns share their states", () => {
    const ahead = [...OLD, row(null, null, -1), row(null, null, 0.7)];
    const result = forecast(fitted, draws, { x: { w: [-1, 0.7] }, at: { size: [1.5] }, simulations: 4000 });
    for (const [h, { columns, states }] of result.steps.entries()) {
      const [t, { w }] = [4 + h, ahead[4 + h]];
      expectClose(
        states[1],
        expected(ahead, (z) => z[t]),
      );
      expectClose(columns.size.density, [expected(ahead, (z) => sizeDensity(1.5, z[t], w))]);
      expectClose(
        columns.kind.probabilities.a,
        expected(ahead, (z) => AT.kind_probability[z[t]][0]),
      );
      expect(columns.kind.density).toBeUndefined();
    }
    const many = forecast(fitted, drawsAt(fitted, ...new Array(1000).fill(AT)), { x: { w: [-1] }, simulations: 1000 });
    expectMean(
      many.simulations.map(([{ size, kind }]) => (kind === "b" ? size : 0)),
      expected(ahead, (z) => meanOf(z[4], -1) * AT.kind_probability[z[4]][1]),
    );
    expect(formatForecast(result, { csv: true }).split("\n").slice(0, 4)).toEqual([
      "column,ahead,state1,state2,mean,sd,lower,median,upper,P(a),P(b)",
      expect.stringMatching(/^size,1,.*\d,,$/),
      expect.stringMatching(/^size,2,/),
      expect.stringMatching(/^kind,1,[^,]+,[^,]+,,,,,,0\./),
    ]);
    expect(formatForecast(result).split("\n\n")).toHaveLength(3);
  });

  test("a missing value is imputed given the other column", () => {
    const result = impute(fitted, draws);
    const [size, kind] = result.values;
    expect(result.values.map(({ observation, column }) => [observation, column])).toEqual([
      [2, "size"],
      [3, "kind"],
    ]);
    expectMean(
      size.simulations,
      expected(OLD, (z) => meanOf(z[1], 1)),
    );
    expectMean(
      kind.simulations.map((value) => Number(value === "a")),
      expected(OLD, (z) => AT.kind_probability[z[2]][0]),
    );
    expect(formatImputation(result)).toMatch(/column +mean[\s\S]*column +P\(a\)/);
  });

  test.each([false, true])("score and decode, with continue: %s", (isContinued) => {
    const [rows, first] = isContinued ? [[...OLD, ...NEW], 4] : [NEW, 0];
    const scored = score(fitted, draws, dataOf(NEW), { continue: isContinued });
    expectClose(scored.logDensity, Math.log(sumOver(rows) / (isContinued ? sumOver(OLD) : 1)));
    expect(scored.notes.at(-1)).toMatch(/known states/);
    const { probabilities, path } = decode(fitted, draws, dataOf(NEW), { continue: isContinued });
    expectClose(
      of(probabilities, 1),
      [0, 1].map((t) => expected(rows, (z) => z[first + t])),
    );
    const [best] = allPaths(2, rows.length).sort((a, b) => weightOf(rows, b) - weightOf(rows, a));
    expect(path).toEqual(best.slice(first).map((k) => k + 1));
  });

  test("a fitted density is over the rows that have its column", () => {
    const terms = [0, 2, 3].map((t) => expected(OLD, (z) => sizeDensity(1, z[t], OLD[t].w)));
    expectClose(fittedDensity(fitted, draws, { column: "size", at: [1] }).density, [total(terms) / 3]);
  });

  test("change points, and durations at a stated row", () => {
    expectClose(changePoints(fitted, draws).probability, [
      0,
      ...[1, 2, 3].map((t) => expected(OLD, (z) => Number(z[t] !== z[t - 1]))),
    ]);
    const stay = 1 - leaving(1, OLD[2].w);
    expectClose(durationLaws(fitted, draws, { row: 3 })[1].pmf.mean.slice(0, 2), [1 - stay, stay * (1 - stay)]);
  });

  test.each([
    [() => durationLaws(fitted, draws), /depends on w, so a state has no one law.*--row/],
    [() => forecast(fitted, draws), /needs w for each of its 10/],
    [() => forecast(fitted, draws, { x: { w: [1, null] } }), /"w" of \w+ is missing for observation 2\b/],
    [() => forecast(fitted, draws, { x: { w: [1] }, at: { colour: [1] } }), /"colour", which is no column/],
    [() => fittedDensity(fitted, draws), /"column" in fittedDensity must be one of/],
    [() => score(fitted, draws, { y: [1] }), /takes an object with the columns/],
  ])("refusal %#", (call, message) => expect(call).toThrow(message));

  test("the user's statistics get an object of columns, which lack what the data lack", () => {
    const statistics = { gaps: ({ size, kind }) => size.indexOf(null) + 10 * kind.indexOf(null) };
    const checked = posteriorPredictive(fitted, draws, { statistics, replicates: 5, keep: 1 });
    expect(checked.statistics.gaps).toMatchObject({ observed: 21, replicated: [21, 21, 21, 21, 21] });
    expect(Object.keys(checked.replicates[0])).toEqual(["size", "kind"]);
  });
});

test("covariates on the weights count in a forecast and a score, and those of the start need no future", () => {
  const x = { g: ["u", "v", "u", "v"] };
  const options = { y: [0, 3, 1, 2], family: family.poisson({ rate: [1, 4] }) };
  const mixed = mixture({ ...options, components: 2, weight: linear({ x }) });
  const draws = drawsAt(mixed, { weight_intercept: [0.2, -0.2], weight_g_v: [-1, 1] });
  const second = [logistic(1.6), logistic(-0.4)];
  expectClose(
    forecast(mixed, draws, { x: { g: ["v", "u"] } }).steps.map(({ states }) => states[1]),
    second,
  );
  expectClose(
    score(mixed, draws, { y: [0, 0], x: { g: ["v", "u"] } }).parts.map(({ logDensity }) => logDensity),
    second.map((p) => Math.log((1 - p) * Math.exp(-1) + p * Math.exp(-4))),
  );
  const transition = [
    [0.7, 0.3],
    [0.7, 0.3],
  ];
  const chain = hmm({ ...options, states: 2, transition, sequence: [1, 2, 3, 4], initial: linear({ x }) });
  const ofChain = drawsAt(chain, { initial_intercept: [0, 0], initial_g_v: [1, -1] });
  expectClose(forecast(chain, ofChain, { steps: 1 }).steps[0].states, [0.7, 0.3]);
});

test("a column with lags is weighed by what follows its gap, and that tells on the other column", () => {
  const build = (level, count) =>
    hmm({
      y: { level, count },
      states: 2,
      family: { level: family.autoregression({ order: 2 }), count: family.poisson({ rate: [1, 5] }) },
    });
  const at = {
    level_intercept: [0, 2],
    level_ar: [
      [0.5, 0],
      [0.5, 0],
    ],
    level_sd: [1, 1],
    transition: [
      [0.9, 0.1],
      [0.1, 0.9],
    ],
  };
  const fitted = build([0.1, 0.4, 0.2, null, 4], [1, 0, 2, null, null]);
  const likelihood = (count) =>
    total(
      Array.from({ length: 40 }, (_, i) =>
        Math.exp(logLikelihood(build([0.1, 0.4, 0.2, i / 2 - 8, 4, null], [1, 0, 2, null, null, count]), at)),
      ),
    );
  const found = Array.from({ length: 20 }, (_, seed) =>
    forecast(fitted, drawsAt(fitted, at), { steps: 1, at: { count: [5] }, simulations: 150, seed }),
  );
  const densities = found.map(({ steps }) => steps[0].columns.count.density[0]);
  expect(Math.abs(mean(densities) - likelihood(5) / likelihood(null))).toBeLessThan(
    4 * Math.sqrt(variance(densities) / 20),
  );
});

describe("angles and zeros", () => {
  const y = { turn: [3, -3, 2.9, null, -2.8], step: [0, 1.5, 0.4, 2, null] };
  const fitted = mixture({
    y,
    components: 1,
    family: { turn: family.vonMises(), step: family.zeroInflated(family.gamma()) },
  });
  const at = (direction) => ({
    turn_direction: [direction],
    turn_concentration: [400],
    step_mean: [2],
    step_sd: [2],
    step_zero: [0.3],
  });
  const draws = drawsAt(fitted, at(3.1));

  test("an angle's interval crosses the seam, and the zeros have their share", () => {
    const { turn, step } = forecast(fitted, draws, { steps: 1 }).steps[0].columns;
    // At this concentration the law is all but normal, with an sd of 1/20.
    expectClose([turn.mean, turn.sd, turn.lower, turn.upper], [3.1, 0.05, 3.1 - 1.645 / 20, 3.1 + 1.645 / 20], 0.005);
    expect(Math.abs(step.zero - 0.3)).toBeLessThan(4 * Math.sqrt(0.21 / 10_000));
  });

  test("a fitted density keeps to the family's range, with the mass at 0 apart", () => {
    const { at: grid, density, zero } = fittedDensity(fitted, draws, { column: "step" });
    expectClose(
      density,
      grid.map((value) => 0.35 * Math.exp(-value / 2)),
    );
    expectClose(zero.mean, 0.3);
    expectClose(
      (total(fittedDensity(fitted, draws, { column: "turn" }).density.slice(1)) * 2 * Math.PI) / 199,
      1,
      1e-6,
    );
  });

  test("checks have no seam", () => {
    const { statistics } = posteriorPredictive(fitted, draws, { replicates: 5 });
    const [c, s] = [Math.cos, Math.sin].map((f) => total([3, -3, 2.9, -2.8].map(f)) / 4);
    expectClose(statistics["turn: resultant length"].observed, Math.hypot(c, s));
    expect(statistics["step: share of zeros"].observed).toBe(0.25);
    expect(statistics["turn: mean"]).toBeUndefined();
  });

  test("decode takes the mean of a direction on the circle", () => {
    const two = mixture({
      y: [3, 1],
      components: 2,
      weight: [0.5, 0.5],
      family: family.vonMises({ concentration: 5 }),
    });
    const across = drawsAt(two, { direction: [3.1, 1] }, { direction: [-3.1, 1] });
    expect(decode(two, across, { y: [3, 0] }).path).toEqual([1, 2]);
  });
});

describe("a check of many items", () => {
  const names = Array.from({ length: 30 }, (_, item) => `q${item}`);
  const items = family.categorical({ alphabet: [0, 1], probability: dist.dirichlet(1) });
  const each = (value) => Object.fromEntries(names.map((name) => [`${name}_probability`, value]));
  const truth = {
    ...each([
      [0.8, 0.2],
      [0.2, 0.8],
    ]),
    weight: [0.5, 0.5],
  };
  const blank = Object.fromEntries(names.map((name) => [name, new Array(80).fill(null)]));
  const { y } = simulate(mixture({ y: blank, components: 2, family: items }), truth, { seed: 1 });
  const checkOf = (components, parameters) => {
    const fitted = mixture({ y, components, family: items });
    return posteriorPredictive(fitted, drawsAt(fitted, parameters), { replicates: 100 });
  };

  test("does not warn of the true model, though some statistics are extreme", () => {
    const { statistics, warnings } = checkOf(2, truth);
    expect(Object.values(statistics).some(({ pValue }) => Math.min(pValue, 1 - pValue) < 0.01)).toBe(true);
    expect(warnings).toEqual([]);
  });

  test("shows a class too few in the associations, worst first", () => {
    const checked = checkOf(1, each([[0.5, 0.5]]));
    expect(checked.warnings).toEqual([expect.stringContaining("in their association of all pairs")]);
    const lines = formatCheck(checked).split("\n");
    expect(lines[1]).toMatch(/^association of all pairs/);
    expect(lines.length).toBeLessThan(20);
    expect(formatCheck(checked, { csv: true }).split("\n")).toHaveLength(1 + Object.keys(checked.statistics).length);
  });
});

test("associations are Pearson's r, Cramér's V, the correlation ratio and the circular-linear correlation", () => {
  const y = {
    a: [1, 2, 4, 3, 7, 5, 9, null].map((value) => value && 1e9 + value),
    b: [2, 1, 0, 3, -2, 1, -4, 5],
    s: [..."xxyyzzzx"],
    u: [..."pqpqrrqp"],
    turn: [0.1, 3, -2, 1, 2.5, -0.7, -3, 0.4],
  };
  const [normal, symbols] = [family.normal(), family.categorical()];
  const fitted = mixture({
    y,
    components: 1,
    family: { a: normal, b: normal, s: symbols, u: symbols, turn: family.vonMises() },
  });
  const thirds = [[1 / 3, 1 / 3, 1 / 3]];
  const { statistics } = posteriorPredictive(
    fitted,
    drawsAt(fitted, { s_probability: thirds, u_probability: thirds }),
    { replicates: 2 },
  );
  const centred = (values) => values.map((value) => value - total(values) / values.length);
  const dot = (p, q) => total(centred(p).map((value, i) => value * centred(q)[i]));
  const r = (p, q) => dot(p, q) / Math.sqrt(dot(p, p) * dot(q, q));
  const count = (s, u) => y.s.filter((own, i) => (!s || own === s) && (!u || y.u[i] === u)).length;
  const phi = total([..."xyz"].flatMap((s) => [..."pqr"].map((u) => count(s, u) ** 2 / count(s) / count("", u)))) - 1;
  const groupMeans = y.s.map((s) => total(y.b.filter((_, i) => y.s[i] === s)) / count(s));
  const [cos, sin] = [Math.cos, Math.sin].map((f) => y.turn.map(f));
  const [rc, rs, cs] = [r(y.b, cos), r(y.b, sin), r(cos, sin)];
  expectClose(
    ["a and b: correlation", "s and u: association", "b and s: association", "b and turn: association"].map(
      (name) => statistics[name].observed,
    ),
    [
      r([1, 2, 4, 3, 7, 5, 9], y.b.slice(0, 7)),
      Math.sqrt(phi / 2),
      r(y.b, groupMeans),
      Math.sqrt((rc ** 2 + rs ** 2 - 2 * rc * rs * cs) / (1 - cs ** 2)),
    ],
  );
});
