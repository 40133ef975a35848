import { expect, test } from "vitest";
import { beamFigures } from "../../examples/durations/figures.js";
import { family, hsmm } from "../../index.js";
import { FREE_DURATIONS } from "../support/durations.js";
import { hiddenModelZ } from "../support/hidden-models.js";
import { Z_LIMIT } from "../support/statistics.js";

const shared = { states: 2, family: family.normal({ mean: [-0.5, 0.5], sd: 1 }) };

test.each(FREE_DURATIONS)("the joint distribution is kept with %s durations, over two sequences", (_, law) => {
  const build = (y) => hsmm({ y, ...shared, duration: law, sequence: [1, 1, 1, 1, 1, 1, 2, 2] });
  expect(hiddenModelZ(build, [0, 0, null, 0, 0, 0, 0, 0], { iterations: 3000 })).toBeLessThan(Z_LIMIT);
});

test.each(["ages", "beam"])(
  "the first experiment of Dewar, Wiggins and Wood, by %s, finds the means, the durations and the path",
  async (paths) => {
    const { states, wrongLabels } = await beamFigures(1, paths, 1000);
    states.forEach(({ mean, duration: { q5, q95 } }, k) => {
      expect(Math.abs(mean - [-3, 0, 3][k])).toBeLessThan(0.5);
      expect([q5 < [5, 15, 20][k], q95 > [5, 15, 20][k]]).toEqual([true, true]);
    });
    expect(wrongLabels).toBeLessThan(10);
  },
);
