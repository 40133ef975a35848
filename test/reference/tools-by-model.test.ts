/**
 * Walks the table of docs/tools-by-model.md. A tool that the page says works is held to ratios of the likelihood, which
 * other tests hold to enumeration. One that it gives a reason for must refuse with that reason.
 */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import * as ergodic from "ergodic";
import { relabel } from "ergodic/diagnostics";
import { loo } from "ergodic/evidence";
import { logLikelihood, simulate, viterbi } from "ergodic/models";
import { htmlReport } from "ergodic/report";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { once } from "../../src/numerics/once.js";
import { createProject } from "../cli/project.js";
import { REDIS, startRedis } from "../support/redis.js";
import { expectClose, expectMean, mean, variance } from "../support/statistics.js";
import build, { FEATURES, KINDS } from "../support/tool-models.js";

const row = (id, y, item, w, known = null) => ({ id, y, item, w, known });
const ROWS = [
  row("p", 0.3, "a", -1, 1),
  row("p", 2.1, "b", 0.5),
  row("p", 1.7, null, 1.2),
  row("q", 0.6, "a", 0.8),
  row("q", null, "b", -0.3),
  row("q", 2.6, "b", 0.1, 2),
  row("q", 0.9, "a", -0.7),
];
const [GAP, NEXT] = [4, row("q", 1.3, "b", 1.5)];
const KEYS = Object.keys(NEXT);
const column = (rows, key) => rows.map((own) => own[key]);
const changed = (rows, at, change) => rows.with(at, { ...rows[at], ...change });
const blank = (own) => ({ ...own, y: null, item: null, known: null });
const isNear = (value) => Number(value > 0.5 && value < 1.5);
/** Simpson's rule over the values that are near. */
const integral = (f) => [1, 4, 2, 4, 2, 4, 1].reduce((total, weight, i) => total + (weight * f(0.5 + i / 6)) / 18, 0);

/** Values under their reported names, from one row of draws. */
function parametersOf(variables, values) {
  const parameters = {};
  for (const [index, variable] of variables.entries()) {
    const [name, ...places] = variable.split(/[[,\]]/).filter(Boolean);
    const path = [name, ...places.map((place) => place - 1)];
    const owner = path.slice(0, -1).reduce((node, key) => (node[key] ??= []), parameters);
    if (name !== "occupied") owner[path.at(-1)] = values[index];
  }
  return parameters;
}

const tableOf = (rows) => ergodic.tableOf(Object.fromEntries(KEYS.map((key) => [key, column(rows, key)])));

function worldOf(feature, kind) {
  const on = (rows, isKnown?) => build(tableOf(rows), { feature, kind, isKnown });
  const rows = feature === "known" ? ROWS : ROWS.map((own) => ({ ...own, known: null }));
  const model = on(rows);
  const random = ergodic.createRandom(2);
  const values = model.report(model.drawPrior(random));
  const drawsOf = (count) =>
    Object.fromEntries(model.variables.map((name, v) => [name, [new Float64Array(count).fill(values[v])]]));
  const likelihood = (others) => {
    const built = on(others, true);
    return Math.exp(built.logLikelihood(built.restore(values)));
  };
  const x = (others) => (feature.startsWith("linear") ? { x: { w: column(others, "w") } } : {});
  return {
    ...{ feature, kind, model, rows, on, drawsOf, likelihood, x },
    parameters: parametersOf(model.variables, values),
    priorDraws: once(() => Array.from({ length: 1000 }, () => model.drawPrior(random))),
    /** P(the states of some rows | these rows). */
    chance: (others, states) =>
      likelihood(others.map((own, t) => ({ ...own, known: states[t] ?? own.known }))) / likelihood(others),
    first: (y) => (feature === "columns" ? y.y : y),
    dataOf: (others) => ({
      y: feature === "columns" ? { y: column(others, "y"), item: column(others, "item") } : column(others, "y"),
      ...(kind !== "mixture" && { sequence: column(others, "id") }),
      ...x(others),
    }),
  };
}

const nearUnseen = ({ rows, likelihood }) => integral((y) => likelihood(changed(rows.map(blank), 1, { y })));
const likelihoodsOf = ({ priorDraws }, model) => priorDraws().map((state) => Math.exp(model.logLikelihood(state)));

function expectEvidence(world, method) {
  const { logEvidence, standardError } = ergodic.evidence(world.model, world.fit, { method });
  const all = likelihoodsOf(world, world.model);
  const error = Math.hypot(standardError, Math.sqrt(variance(all) / all.length) / mean(all));
  expect(error).toBeLessThan(0.3);
  expect(Math.abs(logEvidence - Math.log(mean(all)))).toBeLessThan(4.5 * error);
}

const project = createProject({
  "model.ts": readFileSync("test/support/tool-models.ts", "utf8"),
  "data.csv": [KEYS, ...ROWS.map(Object.values)].map((line) => `${line.join()}\n`).join(""),
});
const stop = new AbortController();
let [node, server, serving] = [];

/** The bytes of the chains of a run. */
async function chainsOf({ kind }, name, options, more = async (_) => {}) {
  const folder = `${kind}-${name}`;
  const settings = { seed: 1, chains: 2, warmup: 10, draws: 10, set: { kind }, ...options };
  await node.run(project.path("model.ts"), { ...settings, data: project.path("data.csv"), out: project.path(folder) });
  await more(project.path(folder));
  const chains = project.chains(folder);
  expect(Object.keys(chains)).toHaveLength(2);
  return chains;
}

async function expectSameBytes(world, ...how) {
  world.whole ??= await chainsOf(world, "whole", { threads: 2 });
  expect(await chainsOf(world, ...how)).toEqual(world.whole);
}

/** These take one value of the parameters, so every kind of model is tried with every feature. */
const AT_ONE_DRAW = {
  states({ model, drawsOf, rows, chance }) {
    const { probabilities } = ergodic.stateProbabilities(model, drawsOf(1));
    expectClose(
      [probabilities[3][0], probabilities[GAP][0]],
      [chance(rows, { 3: 1 }), chance(rows, { [GAP]: 1 })],
      1e-8,
    );
  },
  forecast({ model, drawsOf, rows, likelihood, chance, x, feature }) {
    const at = feature === "columns" ? { y: [NEXT.y] } : [NEXT.y];
    const [step] = ergodic.forecast(model, drawsOf(1), { steps: 1, at, simulations: 1, ...x([NEXT]) }).steps;
    expectClose(
      (step.columns?.y ?? step).density,
      [likelihood([...rows, { ...NEXT, item: null }]) / likelihood(rows)],
      1e-8,
    );
    expectClose(step.states[0], chance([...rows, blank(NEXT)], { [rows.length]: 1 }), 1e-8);
  },
  impute({ model, drawsOf, rows, likelihood }) {
    const { values } = ergodic.impute(model, drawsOf(1), { simulations: 600 });
    const { simulations } = values.find(({ observation }) => observation === GAP + 1);
    expectMean(simulations.map(isNear), integral((y) => likelihood(changed(rows, GAP, { y }))) / likelihood(rows));
  },
  predictive(world) {
    const statistics = { near: (y) => isNear(world.first(y)[1]) };
    const checked = ergodic.posteriorPredictive(world.model, world.drawsOf(1), { statistics, replicates: 400 });
    world.near ??= nearUnseen(world);
    expectMean(checked.statistics.near.replicated, world.near);
  },
  score({ model, drawsOf, rows, likelihood, dataOf }) {
    const { logDensity } = ergodic.score(model, drawsOf(1), dataOf([NEXT]), { continue: true });
    expectClose(logDensity, Math.log(likelihood([...rows, NEXT]) / likelihood(rows)), 1e-8);
  },
  decode({ model, drawsOf, rows, chance, dataOf }) {
    const { probabilities } = ergodic.decode(model, drawsOf(1), dataOf([NEXT]), { continue: true });
    expectClose(probabilities[0][0], chance([...rows, NEXT], { [rows.length]: 1 }), 1e-8);
  },
  simulate(world) {
    const simulated = Array.from({ length: 250 }, (_, seed) => simulate(world.model, world.parameters, { seed }));
    world.near ??= nearUnseen(world);
    expectMean(
      simulated.map(({ y }) => isNear(world.first(y)[1])),
      world.near,
    );
    expectMean(
      simulated.map(({ states }) => Number(states[3] === 1 && states[4] === 2)),
      world.chance(world.rows.map(blank), { 3: 1, 4: 2 }),
    );
  },
  Viterbi({ model, parameters, rows, likelihood }) {
    const { states, logProbability } = viterbi(model, parameters);
    const along = (path) => Math.log(likelihood(rows.map((own, t) => ({ ...own, known: path[t] }))));
    expectClose(logProbability, along(states), 1e-8);
    for (const t of [1, GAP])
      expect(along(states.with(t, 1 + (states[t] % model.hidden.count)))).toBeLessThanOrEqual(logProbability + 1e-9);
  },
  "change points"({ model, drawsOf, rows, chance }) {
    const { probability } = ergodic.changePoints(model, drawsOf(1));
    const stays = [1, 2, 3].slice(0, model.hidden.count).map((k) => chance(rows, { 3: k, 4: k }));
    expectClose(
      probability[GAP],
      stays.reduce((rest, stay) => rest - stay, 1),
      1e-6,
    );
  },
  "duration laws"({ model, drawsOf, rows, chance, feature }) {
    const unseen = rows.map(blank);
    const leaving = 1 - chance(unseen, { 0: 1, 1: 1 }) / chance(unseen, { 0: 1 });
    // A Markov chain leaves by the covariates of the row that it enters, and a segment by those of its first.
    for (const options of [{ row: feature === "linear transition" ? 2 : 1 }, {}])
      expectClose(ergodic.durationLaws(model, drawsOf(1), options)[0].pmf.mean[0], leaving, 1e-6);
  },
};

/** These need a fit, so the features take the kinds of model in turn. */
const ON_A_FIT = {
  relabelling({ model, fit }) {
    const { variables, labels } = model;
    for (const [draw, logPosterior] of fit.draws.lp__[0].entries()) {
      const state = model.restore(variables.map((name) => fit.draws[name][0][draw]));
      expectClose(model.logPrior(state) + model.logLikelihood(state), logPosterior, 1e-6);
    }
    if (!labels.exchangeable.some(({ length }) => length > 1)) throw new Error("The states are told apart.");
    const sources = labels.permuteVariables([1, 0, 2].slice(0, model.hidden.count));
    const drawsWith = (isSwapped) =>
      Object.fromEntries(
        variables.map((name, v) => [
          name,
          fit.draws[name].map((chain, c) =>
            chain.map((value, d) => (isSwapped(d) ? fit.draws[variables[sources[v]]][c][d] : value)),
          ),
        ]),
      );
    const [plain, mixed] = [() => false, (d) => d % 3 === 0].map(
      (isSwapped) => relabel(model, drawsWith(isSwapped), { method: "order" }).draws,
    );
    for (const name of variables)
      expectClose(
        mixed[name].map((own) => own.map(Math.sin)),
        plain[name].map((own) => own.map(Math.sin)),
      );
  },
  evidence: (world) => expectEvidence(world, undefined),
  "Chib's method": (world) => expectEvidence(world, "chib"),
  LOO(world) {
    // p(y[1] | the rest) is a ratio of two means over the prior.
    const [all, rest] = [world.model, world.on(world.rows.with(1, blank(world.rows[1])))].map((own) =>
      likelihoodsOf(world, own),
    );
    const errors = all.map((value, draw) => value / mean(all) - rest[draw] / mean(rest));
    // The terms vary by less than 1 in logarithms, and the draws are worth at least 100.
    const error = Math.sqrt(variance(errors) / errors.length + 1 / 100);
    expect(Math.abs(loo(world.model, world.fit).pointwise[1] - Math.log(mean(all) / mean(rest)))).toBeLessThan(
      3 * error,
    );
  },
  mle(world) {
    const { model, x } = world;
    const estimate = ergodic.mle(model, { restarts: 4 });
    expectClose(logLikelihood(model, estimate), estimate.logLikelihood, 1e-6);
    expect(estimate.logLikelihood).toBeGreaterThan(Math.log(Math.max(...likelihoodsOf(world, model))));
    const [{ states }] = ergodic.forecast(model, estimate, { steps: 1, simulations: 1, ...x([NEXT]) }).steps;
    expectClose(
      states.reduce((a, b) => a + b),
      1,
      1e-8,
    );
  },
  report({ model, fit, kind }) {
    const page = htmlReport(fit, { model, vars: [model.variables[0]] });
    const wanted = [
      "Hidden states",
      "The fitted density",
      "Predictive checks",
      ...(kind === "mixture" ? [] : ["Transitions"]),
    ];
    for (const heading of wanted) expect(page).toContain(`<h2>${heading}</h2>`);
    expect(page).not.toMatch(/NaN|undefined/);
  },
};

/** These are slower still, and are tried on one model of each kind that has all its features together. */
const ON_ALL_TOGETHER = {
  check({ kind }) {
    // It takes thousands of sweeps, so only the HMM has every feature here.
    const feature = { mixture: "linear weight", hsmm: "columns" }[kind];
    const model = build(tableOf(ROWS), { kind, feature, isKnown: true });
    expect(ergodic.check(model, { only: "joint", replicates: 50, warmup: 20 }).verdict).toBe("passed");
  },
  threads: (world) => expectSameBytes(world, "alone", { threads: 1 }),
  resume: (world) =>
    expectSameBytes(world, "resumed", { draws: 4, threads: 1 }, (folder) =>
      node.resume(folder, { draws: 10, threads: 1 }),
    ),
  queue: (world) => expectSameBytes(world, "queued", { queue: server.url }),
};

/** What each of the page's reasons looks like as an error. */
const REASONS = {
  "told apart": /told apart/,
  "at a row": /no one law of duration/,
  "no chain": /need a model from hmm/,
  "if conjugate": /Chib's method needs conjugate conditionals/,
};

const page = readFileSync("docs/tools-by-model.md", "utf8");
const [[, ...features], , ...lines] = page
  .match(/^\| tool .*?(?=\n\n)/ms)[0]
  .split("\n")
  .map((line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll("`", "")),
  );
const CHAINS_ONLY = ["change points", "duration laws"];

test("the page has every tool and every feature, and explains each of its reasons", () => {
  expect(lines.map(([tool]) => tool)).toEqual([AT_ONE_DRAW, ON_A_FIT, ON_ALL_TOGETHER].flatMap(Object.keys));
  expect(features).toEqual(Object.keys(FEATURES));
  for (const reason of Object.keys(REASONS)) expect(page).toContain(`**${reason}**`);
});

beforeAll(async () => {
  // Threads need the built package.
  node = await import(resolve("dist/node/index.js"));
  if (!REDIS) return;
  server = await startRedis(project.folder);
  serving = node.serveQueue(server.url, { folder: project.folder, threads: 2, signal: stop.signal });
});
afterAll(async () => {
  stop.abort();
  await serving;
  await server?.stop();
});

/** A test of each of the tools, which expects what `cellOf` finds in its line of the table. */
function walk(tools, prepare, cellOf) {
  let world = {};
  beforeAll(async () => {
    world = await prepare();
  });
  for (const [tool, ...cells] of lines.filter(([name]) => name in tools)) {
    const [cell, use] = [cellOf(cells, tool), async () => tools[tool](world)];
    test.skipIf(tool === "queue" && !REDIS)(`${tool}: ${cell}`, () =>
      cell === "yes" ? use() : expect(use()).rejects.toThrow(REASONS[cell] ?? /^$/),
    );
  }
}

describe.each(features.map((feature, index) => [feature, index]))("%s", (feature, index) => {
  const [kinds] = FEATURES[feature];
  describe.each(kinds)("in %s", (kind) =>
    walk(
      AT_ONE_DRAW,
      () => worldOf(feature, kind),
      (cells, tool) => (kind === "mixture" && CHAINS_ONLY.includes(tool) ? "no chain" : cells[index]),
    ),
  );
  const kind = kinds[index % kinds.length];
  describe(`fitted in ${kind}`, () => {
    const fitted = async (world) => ({
      ...world,
      fit: await ergodic.sample(world.model, { seed: 1, chains: 2, warmup: 30, draws: 150 }),
    });
    walk(
      ON_A_FIT,
      () => fitted(worldOf(feature, kind)),
      (cells) => cells[index],
    );
  });
});

describe.each(Object.keys(KINDS))("all together in %s", (kind) =>
  walk(
    ON_ALL_TOGETHER,
    () => ({ kind }),
    (cells) => [...new Set(cells)].join(),
  ),
);
