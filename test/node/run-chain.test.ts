import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runChain } from "../../node/run-chain.js";
import { nextDraws } from "../../node/until-ess.js";
import { createRandom } from "../../src/random.js";
import { scratchFile } from "./data/scratch.js";

/** It tunes, has a sampler's column, and reports a parameter that some draws lack. */
function wanderer(onStep = () => {}) {
  return {
    description: "a walk",
    priors: {},
    variables: ["x", "sometimes"],
    initialState: (random) => ({ x: random.uniform() }),
    logPrior: ({ x }) => -x * x,
    logLikelihood: () => 0,
    report: ({ x }) => [x, x > 0 ? x : Number.NaN],
    kernel: {
      description: "wander",
      columns: { scale__: "last" },
      start: () => ({ scale: 1 }),
      step({ x }, { random, warmup, note }, tuning) {
        onStep();
        if (warmup) tuning.scale += random.uniform();
        note?.("scale__", tuning.scale);
        return { x: x / 2 + tuning.scale * (random.uniform() - 0.5) };
      },
    },
  };
}

test("a chain that is stopped, fails or is torn at any points ends with the bytes of an unbroken one", async () => {
  const path = scratchFile("chain-1.csv", "");
  const folder = dirname(path);
  const settings = fc.record({
    warmup: fc.nat(20),
    draws: fc.integer({ min: 1, max: 30 }),
    thin: fc.constantFrom(1, 3),
  });
  const breaks = fc.array(fc.record({ after: fc.nat(25), fails: fc.boolean() }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(settings, breaks, async (chosen, interruptions) => {
    const job = {
      folder,
      id: 1,
      record: { settings: { ...chosen, chains: 1, seed: 7 }, variables: ["x", "sometimes"], notes: [] },
    };
    const forget = () => rmSync(`${folder}/chain-1.checkpoint`, { force: true });
    forget();
    await runChain(wanderer(), job);
    const unbroken = readFileSync(path, "utf8");
    expect(unbroken).toContain("lp__,scale__,x,sometimes");
    forget();
    for (let { after, fails } of interruptions) {
      const stop = new AbortController();
      const model = wanderer(() => {
        if (after-- > 0) return;
        if (fails) throw new RangeError("interrupted");
        stop.abort();
      });
      await runChain(model, job, { signal: stop.signal }).catch((error) => expect(error).toBeInstanceOf(RangeError));
      appendFileSync(path, "-1.5,0.");
    }
    await runChain(wanderer(), job);
    expect(readFileSync(path, "utf8")).toBe(unbroken);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a parameter that few draws have does not hold --until-ess up, and the run's limit caps it", () => {
  const random = createRandom(1);
  const chains = (value) => [0, 1].map(() => Float64Array.from({ length: 500 }, (_, draw) => value(draw)));
  const draws = { x: chains(() => random.uniform()), rare: chains((draw) => (draw === 3 ? 1 : Number.NaN)) };
  const fit = { draws, settings: { draws: 500 }, complete: true };
  expect(nextDraws(fit, { ess: 400, maxDraws: 9000 }, Infinity)).toEqual({ draws: 500, warnings: [] });
  expect(nextDraws(fit, { ess: 9000, maxDraws: 9000 }, 600).draws).toBe(600);
});
