import { describe, expect, it } from "vitest";
import { asSampled, relabel, summary } from "../../../diagnostics/index.js";
import { RELABEL_METHODS } from "../../../diagnostics/relabel/solve.js";
import { dist, family, mixture, sample } from "../../../index.js";
import { cycle, permute } from "../../../samplers/index.js";
import { wrapAngle } from "../../../src/numerics/circle.js";
import { anglesAbout } from "../../support/circle.js";
import { expectClose } from "../../support/statistics.js";

const SETTINGS = { chains: 2, warmup: 100, draws: 200, seed: 1 };

describe("three directions that switch labels, with one across the seam", async () => {
  const expected = [-3.11, -1, 1.5];
  // Mirrored in pairs, so that each cluster's mean direction is exact.
  const y = anglesAbout([0], 10, 24).flatMap((gap, i) => [-gap, gap].map((by) => wrapAngle(expected[i % 3] + by)));
  const directions = family.custom({
    prior: { direction: dist.vonMises(0, 0) },
    distribution: ({ direction }) => dist.vonMises(direction, 10),
  });
  const model = mixture({ y, components: 3, family: directions, kernel: (standard) => cycle(standard, permute()) });
  const sampled = await sample(model, { ...SETTINGS, relabel: "none" });
  const names = [1, 2, 3].map((k) => `direction[${k}]`);

  it("has draws on both sides of the seam", () => {
    const all = names.flatMap((name) => [...sampled.draws[name][0]].map((angle) => wrapAngle(angle)));
    for (const side of [-1, 1]) expect(all.filter((angle) => side * angle > 3).length).toBeGreaterThan(20);
  });

  it.each(RELABEL_METHODS)("is put in order by %s, with no label in doubt", (method) => {
    const fit = relabel(model, sampled, { method });
    const found = names.map((name) => summary(fit, { vars: [name] }).variables[name]);
    expectClose(
      found.map(({ mean }) => mean),
      expected,
      0.03,
    );
    // The posterior sd is about 1 / √(16 × 10).
    for (const { sd } of found) expect(sd).toBeLessThan(0.11);
    expect(fit.relabelling.ambiguous).toBe(0);
    expect(fit.notes.filter((note) => note.includes("±π"))).toHaveLength(1);
  });

  it("is told apart by its parameters alone, and goes back to the order as sampled", () => {
    const fit = relabel(model, sampled);
    expect(fit.relabelling.description).toContain("The states lie well apart");
    for (const name of names) expectClose(asSampled(model, fit).draws[name], sampled.draws[name], 1e-14);
  });
});
