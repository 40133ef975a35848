import { describe, expect, test } from "vitest";
import { crf, train, trainInfiniteCrf } from "../../labellers/index.js";
import { freeze, InfiniteDesign } from "../../labellers/infinite/design.js";
import { InfinitePaths } from "../../labellers/infinite/paths.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { createRandom } from "../../src/random.js";
import { enumerate, pathIndex } from "../support/enumeration.js";
import { expectClose, Z_LIMIT, zScore } from "../support/statistics.js";
import { expectGradient, total } from "./oracle.js";

const LABELS = ["a", "b", "c"];
const design = new InfiniteDesign({ labels: LABELS, token: [["x", [0, 1, 2]]] }, { token: (x, t) => ({ x: x[t] }) });
const names = design.weightNames();

/** Random weights, and an unrelated random table for each context of up to `memory` labels. */
function problem(seed, length, memory = Infinity) {
  const random = createRandom(seed);
  const x = Array.from({ length }, () => random.normal());
  const weights = Float64Array.from(names, () => 0.4 * random.normal());
  const tables = new Map();
  const logQ = (before) => {
    const key = before.slice(-memory).join();
    if (!tables.has(key)) tables.set(key, normaliseLogs(LABELS.map(() => random.normal())));
    return tables.get(key);
  };
  const listOf = (history) => (history ? [...listOf(history.before), history.symbol] : []);
  const logPredict = (history) => logQ(listOf(history));
  const w = (kind, y) => weights[names.indexOf(`${kind} ${LABELS[y]}`)];
  /** With the labels up to t - 2 taken from `frozen`. */
  const score = (path, frozen = path) =>
    total(
      path.map((y, t) => {
        const history =
          t === 0
            ? w("start", y)
            : (1 + w("trust", y) + w("trust x:", y) * x[t]) * logQ([...frozen.slice(0, t - 1), path[t - 1]])[y];
        return w("pattern", y) + w("token x:", y) * x[t] + history;
      }),
    );
  const rows = design.encode(x);
  const paths = new InfinitePaths(design, design.tokenScores(rows, weights), logPredict);
  const objective = (path) => design.objective([{ rows, path, logQ: freeze(path, 3, logPredict) }]);
  return { weights, score, paths, objective, law: enumerate(3, length, (path) => score(path)) };
}

describe("the training objective", () => {
  const truth = [2, 0, 0, 1];
  const valueAt = (objective, weights) => objective(weights, new Float64Array(names.length));

  test("normalises over the chain frozen at the true labels, and has the right gradient", () => {
    const { weights, score, objective, law } = problem(1, 4);
    const frozen = enumerate(3, 4, (path) => score(path, truth));
    expectClose(valueAt(objective(truth), weights), score(truth) - frozen.logTotal);
    expect(Math.abs(frozen.logTotal - law.logTotal)).toBeGreaterThan(1e-3);
    expectGradient(objective(truth), weights);
  });

  test("is the exact likelihood if q sees only the last label, and then one round decodes", () => {
    const { weights, score, objective, law, paths } = problem(2, 4, 1);
    expectClose(valueAt(objective(truth), weights), score(truth) - law.logTotal);
    expect(paths.decode(truth)).toMatchObject({ score: expect.closeTo(law.largest, 10), rounds: 2, stop: "stable" });
  });

  test("has Z = K at zero weights", () => {
    const { weights, score, objective } = problem(3, 4);
    weights.fill(0);
    expectClose(valueAt(objective(truth), weights), score(truth) - Math.log(3));
  });
});

test("the decoder detects cycles and returns the best path that it met; a full beam is exact", () => {
  const stops = Array.from({ length: 30 }, (_, seed) => {
    const { paths, score, law } = problem(seed, 5);
    const met = [[0, 0, 0, 0, 0]];
    while (new Set(met.map(String)).size === met.length) {
      const scores = law.paths.map((path) => score(path, met.at(-1)));
      met.push(law.paths[scores.indexOf(Math.max(...scores))]);
    }
    const { path, rounds, stop } = paths.decode(met[0]);
    expectClose(score(path), Math.max(...met.map((other) => score(other))));
    expect([rounds, stop]).toEqual([met.length - 1, String(met.at(-1)) === String(met.at(-2)) ? "stable" : "cycle"]);
    expectClose(score(paths.beamSearch(81)), law.largest);
    return stop;
  });
  expect(new Set(stops)).toEqual(new Set(["stable", "cycle"]));
});

test("the Metropolis sampler has the true law, and one that reuses the forward proposal has not", () => {
  const { paths, score, law } = problem(4, 3);
  const worstZ = (draws) =>
    Math.max(
      ...law.probabilities.map((p, index) =>
        Math.abs(
          zScore(
            draws.map((draw) => Number(draw === index)),
            p,
          ),
        ),
      ),
    );
  const random = createRandom(1);
  const chain = paths.chain([0, 0, 0], random);
  expect(worstZ(Array.from({ length: 30_000 }, () => pathIndex(chain.next().value.path, 3)))).toBeLessThan(Z_LIMIT);

  const proposals = law.paths.map((frozen) => enumerate(3, 3, (path) => score(path, frozen)).probabilities);
  let here = 0;
  const wrong = Array.from({ length: 30_000 }, () => {
    const there = random.index(proposals[here]);
    const ratio =
      (law.probabilities[there] * proposals[here][here]) / (law.probabilities[here] * proposals[here][there]);
    if (random.uniform() < ratio) here = there;
    return here;
  });
  expect(worstZ(wrong)).toBeGreaterThan(Z_LIMIT);
});

describe("on simulated words whose last label, never observed, repeats the first", () => {
  const random = createRandom(1);
  const examples = Array.from({ length: 60 }, () => {
    const first = "ab"[random.integer(2)];
    return { tokens: [first, "c", "c", "c", "?"], labels: [first, "c", "c", "c", first] };
  });
  const features = (x, t) => [x[t]];
  const labeller = trainInfiniteCrf({ examples, features, seed: 1 });

  test("the infinite order recalls what the first cannot", () => {
    expect(labeller.evaluate(examples).accuracy).toBe(1);
    expect(train(crf({ examples, features })).evaluate(examples).accuracy).toBeLessThan(0.95);
  });

  test("its draws keep the two ends together", () => {
    const { labellings, acceptanceRate } = labeller.chain([..."accc?"], { draws: 200, seed: 1 });
    expect(labellings.filter(({ labels }) => labels[0] === labels[4]).length).toBeGreaterThan(180);
    expect(acceptanceRate).toBeGreaterThan(0.5);
    const share = labellings.filter(({ labels }) => labels[4] === "a").length / 200;
    expect(labeller.marginals([..."accc?"], { draws: 200, seed: 1 })[4][0]).toBe(share);
    expect(labeller.label([]).labels).toEqual([]);
    expect(() => labeller.entropy(["a"])).toThrow(/no exact normaliser/);
  });
});
