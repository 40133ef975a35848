import { expect, test } from "vitest";
import { model } from "../../models/model.js";
import { Chain, resolveSettings } from "../../src/chain.js";
import * as dist from "../../src/distributions/index.js";
import { iterate, runChains } from "../../src/driver.js";

const base = model({ prior: { x: dist.normal(0, 1) }, logLikelihood: ({ x }) => -x * x });
const settings = (given) => resolveSettings({ chains: 2, warmup: 30, draws: 20, seed: 1, ...given });
const counting = {
  ...base,
  initialState: () => ({ x: 0 }),
  kernel: {
    description: "count",
    step({ x }, { record }) {
      record("count", x % 2 === 0);
      return { x: x + 1 };
    },
  },
};

test("warm-up is dropped, thinning keeps every nth draw, and moves count after warm-up", async () => {
  const fit = await runChains(counting, settings({ warmup: 4, draws: 2, thin: 3 }), {});
  expect([...fit.draws.x[1]]).toEqual([7, 10]);
  expect(fit.draws.lp__[0][0]).toBe(dist.normal(0, 1).logDensity(7) - 49);
  expect(fit.moves[0]).toEqual({ count: { proposed: 6, accepted: 3 } });
  expect(fit.complete).toBe(true);
});

test("a chain depends on the seed and its number alone, though all share one kernel object", async () => {
  const { draws } = await runChains(base, settings({ chains: 4 }), {});
  expect(new Set(draws.x.map((chain) => chain[0])).size).toBe(4);
  expect((await runChains(base, settings(), {})).draws.x).toEqual(draws.x.slice(0, 2));
  const third = iterate(base, { warmup: 30, draws: 20, seed: 1, chain: 3 });
  expect(Array.from(third, ({ values }) => values.x)).toEqual([...draws.x[2]]);
});

test.each([200, 500])("400 iterations and 600 more are 1,000, with a warm-up of %d", (warmup) => {
  const given = settings({ warmup, draws: 1000 - warmup });
  const advance = (chain, count) => Array.from({ length: count }, () => chain.advance());
  const first = new Chain(base, given, 1);
  const rows = advance(first, 400);
  const checkpoint = first.checkpoint();
  const straight = advance(first, 600);
  expect(advance(new Chain(base, given, 1, checkpoint), 600)).toEqual(straight);
  expect([...rows, ...straight].filter(Boolean)).toHaveLength(1000 - warmup);
});

test("progress rises to the total", async () => {
  const seen = [];
  await runChains(counting, settings({ draws: 100 }), { onProgress: (progress) => seen.push(progress) });
  expect(seen.length).toBeGreaterThan(2);
  expect(seen).toEqual(seen.toSorted((a, b) => a.done - b.done));
  expect(seen.at(-1)).toEqual({ done: 260, total: 260 });
});

test("a timer can stop a run, which keeps its draws", async () => {
  const controller = new AbortController();
  const onProgress = ({ done }) => done >= 100 && setTimeout(() => controller.abort());
  const fit = await runChains(counting, settings({ draws: 1e9 }), { signal: controller.signal, onProgress });
  expect(fit.complete).toBe(false);
  for (const chain of fit.draws.x) expect([chain[0], chain.at(-1)]).toEqual([31, 30 + chain.length]);
});

test("the iterator is lazy and endless, and checks its options at once", () => {
  const [first, second] = iterate(counting, { warmup: 0 });
  expect([first.state, second.values.x]).toEqual([{ x: 1 }, 2]);
  expect(() => iterate(base, { chains: 2 })).toThrow('no option "chains"');
  expect(() => iterate(base, { thin: 0 })).toThrow("thin must be a whole number");
});

test("a kernel that leaves the support is named", () => {
  const bounded = { ...counting, logPrior: ({ x }) => (x < 3 ? 0 : -Infinity) };
  expect(() => [...iterate(bounded, { warmup: 0 })]).toThrow("The kernel count does not keep to the model");
});
