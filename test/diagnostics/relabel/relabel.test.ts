import { describe, expect, test } from "vitest";
import {
  asSampled,
  drawAllocations,
  onlineRelabeller,
  relabel,
  rhat,
  softClusters,
} from "../../../diagnostics/index.js";
import { createRandom, dist, family, hmm, iterate, mixture, model as plainModel, sample } from "../../../index.js";
import { cycle, permute } from "../../../samplers/index.js";
import { rowsOf } from "../../../src/draws.js";
import { expectClose, mean, variance } from "../../support/statistics.js";
import { indices, METHODS } from "./fixtures.js";

const random = createRandom(1);
const y = indices(90).map((t) => [-8, 0, 8][Math.floor(t / 5) % 3] + random.normal());
const kernel = (gibbs) => cycle(gibbs, permute());
const short = { chains: 2, warmup: 30, draws: 80, seed: 1 };
const pooled = (fit, name) => fit.draws[name].flatMap((chain) => Array.from(chain));
const likelihoods = (model, fit) =>
  rowsOf(fit.draws, model.variables)
    .flat()
    .map((row) => model.logLikelihood(model.restore(row)));

const chain = hmm({ y, states: 3, family: family.normal(), initial: dist.dirichlet(1), kernel });
const switching = await sample(chain, { ...short, relabel: "none" });

test.each(METHODS)("%s undoes the switching of an HMM, keeps each likelihood, and can be undone", (method) => {
  const fit = relabel(chain, switching, { method });
  const sorted = rowsOf(switching.draws, ["mean[1]", "mean[2]", "mean[3]"])
    .flat()
    .map((row) => row.sort((a, b) => a - b));
  expect(rowsOf(fit.draws, ["mean[1]", "mean[2]", "mean[3]"]).flat()).toEqual(sorted);
  expect(mean(pooled(fit, "transition[1,2]"))).toBeGreaterThan(3 * mean(pooled(fit, "transition[2,1]")));
  expectClose(likelihoods(chain, fit), likelihoods(chain, switching), 1e-9);
  expect(fit.relabelling).toMatchObject({ method, ambiguous: 0 });
  expect(asSampled(chain, fit).draws).toEqual(switching.draws);
  expect(relabel(chain, fit, { method: "none" }).relabelling).toBeUndefined();
});

test("chains in mirror-image modes are relabelled together", async () => {
  const base = hmm({
    y: y.map((value) => Math.sign(value + 4) * 5 + random.normal()),
    states: 2,
    family: family.normal(),
  });
  let started = 0;
  const mirrored = {
    ...base,
    initialState(source) {
      const state = base.initialState(source);
      return base.hidden.permute(state, state.mean[0] < state.mean[1] === (started++ === 0) ? [0, 1] : [1, 0]);
    },
  };
  const fit = await sample(mirrored, { ...short, draws: 300 });
  expect(rhat(asSampled(base, fit).draws["mean[1]"])).toBeGreaterThan(1.5);
  for (const name of ["mean[1]", "sd[2]", "transition[1,1]", "transition[2,1]"])
    expect(rhat(fit.draws[name])).toBeLessThan(1.02);
  expect(fit.draws.lp__).toEqual(asSampled(base, fit).draws.lp__);
  expect(drawAllocations(base, fit).every((path) => path[0] === 1 && path[7] === 2)).toBe(true);
});

test("bare draws of a model are relabelled too, and left as they were", () => {
  const { lp__, ...draws } = structuredClone(switching.draws);
  expect(relabel(chain, draws).draws["mean[1]"]).toEqual(relabel(chain, switching).draws["mean[1]"]);
  expect({ lp__, ...draws }).toEqual(switching.draws);
});

test("draws relabelled one at a time are those of the online method", () => {
  const relabeller = onlineRelabeller(chain, { seed: 1 });
  const steps = Array.from(iterate(chain, { warmup: 30, draws: 80, seed: 1, chain: 2 }), ({ values }) =>
    relabeller.relabel(values),
  );
  const { draws } = relabel(chain, switching, { method: "deviance-online" });
  for (const name of Object.keys(draws))
    expect(steps.map((values) => values[name])).toEqual(Array.from(draws[name][1]));
});

describe("priors that differ between states", () => {
  const means = (...centres) => family.normal({ mean: centres.map((centre) => dist.normal(centre, 4)), sd: 1 });

  test("only states with the same prior are exchanged", async () => {
    const model = mixture({ y, components: 3, family: means(4, -8, 4), kernel });
    for (const method of ["stephens", "ecr", "bernoulli", "order"]) {
      const fit = await sample(model, { ...short, relabel: method });
      expectClose(
        [1, 2, 3].map((k) => mean(pooled(fit, `mean[${k}]`))),
        [0, -8, 8],
        0.6,
      );
      expect(new Set(pooled(fit, "label2__"))).toEqual(new Set([2]));
    }
    await expect(sample(model, { relabel: "pivotal" })).rejects.toThrow(/unequal priors/);
  });

  test("with none alike, the default does nothing and a chosen method says why", async () => {
    const model = mixture({ y, components: 3, family: means(8, 0, -8) });
    expect((await sample(model, short)).relabelling).toBeUndefined();
    await expect(sample(model, { relabel: "stephens" })).rejects.toThrow(/unequal priors/);
  });
});

test("an overfitted mixture, whose spare weights underflow, keeps its real components together", async () => {
  const model = mixture({ y, components: 6, family: family.normal(), weight: dist.dirichlet(1e-4), kernel });
  const fit = await sample(model, { ...short, warmup: 200, relabel: "pivotal" });
  expect(indices(6).flatMap((k) => pooled(fit, `weight[${k + 1}]`))).toContain(0);
  expect(fit.notes.at(-1)).toMatch(/"pivotal" did not work, so the default.*no pivots/);
  expect(() => relabel(model, fit, { method: "pivotal" })).toThrow(/no pivots/);
  const real = [1, 2, 3, 4, 5, 6].filter((k) => mean(pooled(fit, `weight[${k}]`)) > 0.01);
  expectClose(
    real.map((k) => mean(pooled(fit, `mean[${k}]`))),
    [-8, 0, 8],
    0.6,
  );
  for (const k of real) expect(variance(pooled(fit, `mean[${k}]`))).toBeLessThan(0.1);
  expect(fit.relabelling.description).toMatch(/Nearly always empty.*state \d, \d, \d\./);
});

test("each count of a varying mixture is relabelled apart", async () => {
  const model = mixture({ y, components: dist.discreteUniform(1, 6), family: family.normal(), kernel });
  const raw = await sample(model, { ...short, warmup: 200, draws: 200, relabel: "none" });
  const counts = pooled(raw, "components");
  expect(new Set(counts).size).toBeGreaterThan(1);
  for (const method of ["stephens", "deviance-online", "permutation-model", "pivotal"]) {
    const fit = relabel(model, raw, { method });
    const atThree = (name) => pooled(fit, name).filter((_, draw) => counts[draw] === 3);
    expect(Math.max(...atThree("mean[1]"))).toBeLessThan(-6);
    expect(atThree("label4__").every(Number.isNaN)).toBe(true);
    expect(asSampled(model, fit).draws).toEqual(raw.draws);
  }
  const { membership } = softClusters(drawAllocations(model, raw), { groups: 3 });
  expect(new Set([0, 5, 10].map((i) => membership[i].findIndex((share) => share > 0.8))).size).toBe(3);
});

test("long data are read in an excerpt, which grows until it holds the rare states", async () => {
  const long = indices(30_000).map((t) => random.normal() + (t % 1000 === 7 ? 30 : t % 1000 === 500 ? -30 : 0));
  const model = mixture({ y: long, components: 3, family: family.normal({ sd: 1 }) });
  const rows = indices(20).map((draw) => (draw % 2 ? [0, 30, -30] : [0, -30, 30]));
  const column = (value) => [Float64Array.from(rows, value)];
  const draws = { occupied: column(() => 3) };
  for (const k of indices(3)) {
    draws[`mean[${k + 1}]`] = column((row) => row[k]);
    draws[`weight[${k + 1}]`] = column(() => (k ? 0.001 : 0.998));
  }
  const found = relabel(model, draws, { method: "ecr" });
  expect(found.relabelling.description).toMatch(/No label was found to be in doubt\. It read 8000 of the 30000/);
  expect(new Set(found.draws["mean[1]"][0])).toEqual(new Set([-30]));
});

describe("the loss-based estimate", () => {
  test("has its closed form for components far apart", async () => {
    const few = [-20.9, -20, -19.5, -18.6, 19, 19.4, 20.5, 21, 21.8, 22];
    const model = mixture({
      y: few,
      components: 2,
      family: family.normal({ mean: dist.normal(0, 30) }),
      weight: [0.5, 0.5],
      kernel,
    });
    const fit = await sample(model, { ...short, draws: 500, relabel: "loss" });
    const { estimate } = fit.relabelling;
    expect(Object.keys(estimate)).toEqual(["mean[1]", "mean[2]", "sd[1]", "sd[2]"]);
    // The symmetrised distance of two normals, averaged over the draws, is least where its derivatives vanish.
    const [mu, sd] = [pooled(fit, "mean[2]"), pooled(fit, "sd[2]")];
    const precisions = sd.map((s) => 1 / s ** 2 + 1 / estimate["sd[2]"] ** 2);
    const centre = mean(mu.map((m, draw) => m * precisions[draw])) / mean(precisions);
    const spread = mean(sd.map((s, draw) => s ** 2 + (mu[draw] - centre) ** 2)) / mean(sd.map((s) => 1 / s ** 2));
    expectClose([estimate["mean[2]"], estimate["sd[2]"]], [centre, spread ** 0.25], 0.05);
  });

  test("of a single draw is that draw", async () => {
    const model = mixture({ y, components: 3, family: family.normal() });
    const { draws, relabelling } = await sample(model, { ...short, chains: 1, draws: 1, relabel: "loss" });
    const names = model.variables.filter((name) => name.endsWith("]"));
    expect(Object.keys(relabelling.estimate)).toEqual(names);
    expectClose(
      Object.values(relabelling.estimate),
      names.map((name) => draws[name][0][0]),
      1e-3,
    );
  });

  test("is refused for an HMM", () => {
    expect(() => relabel(chain, switching, { method: "loss" })).toThrow(/densities of mixtures/);
  });
});

test("bad input is named", async () => {
  const { "sd[1]": _, ...lacking } = switching.draws;
  const damaged = relabel(chain, switching);
  damaged.draws.label1__[0][3] = damaged.draws.label2__[0][3];
  expect(() => relabel(chain, lacking)).toThrow(/no variable sd\[1\]/);
  expect(() => relabel(chain, damaged)).toThrow(/do not hold permutations/);
  expect(() => relabel(chain, switching, { methd: "ecr" })).toThrow(/no option "methd"/);
  expect(() => relabel(chain, switching, { method: "order:rate" })).toThrow(/They have: mean, sd, transition, initial/);
  expect(() => relabel(chain, Promise.resolve(switching))).toThrow(/await/);
  const symbols = hmm({ y: "ACGTTGCA", states: 2, family: family.categorical() });
  await expect(sample(symbols, { relabel: "data-based" })).rejects.toThrow(/observations that are numbers/);
  const plain = plainModel({ prior: { mu: dist.normal(0, 1) }, logLikelihood: () => 0 });
  await expect(sample(plain, { relabel: "ecr" })).rejects.toThrow(/needs a model with hidden states/);
});
