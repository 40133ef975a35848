/** The experiments of the papers on durations, and the order of the beam sampler's steps. */
import { describe, expect, test } from "vitest";
import { beamFigures, machineFigures, symbolFigures } from "../../examples/durations/figures.js";
import { dist, duration, family, hsmm, sample } from "../../index.js";
import { drawAboveSlices, logCeilings } from "../../src/trellis/segments/beam.js";
import { DurationTable } from "../../src/trellis/segments/law.js";
import { Z_LIMIT, zScore } from "../../test/support/statistics.js";

const shared = { states: 2, family: family.normal({ mean: [-0.5, 0.5], sd: 1 }) };

describe("the beam sampler", () => {
  // The fault lies between the path and the rates, and shows most where no data hold the path in place.
  const y = new Array(8).fill(null);

  /** The beam sampler in its parts, with the parameters drawn before the slices or, as the paper prints it, after. */
  const beamWith = (isAsPrinted) => ({
    description: "beam in parts",
    step(given, { model, random, record }) {
      const redraw = (state) => model.conditionals().draw(state, { random, record });
      let state = isAsPrinted ? given : redraw(given);
      const trellis = model.structure.trellis(state);
      const tables = trellis.transitions.laws.map((law) => new DurationTable(law));
      const logSlices = logCeilings(trellis, tables, state.path, new Float64Array(y.length)).map(
        (ceiling) => ceiling + Math.log(random.uniform()),
      );
      if (isAsPrinted) state = redraw(state);
      drawAboveSlices(model.structure.trellis(state), logSlices, random, state.path);
      return state;
    },
  });

  const zOf = async (kernel) => {
    const model = hsmm({ y, ...shared, duration: duration.poisson({ rate: dist.gamma(2, 1) }), kernel });
    // With no data the posterior is the prior, whose mean is 2.
    const { draws } = await sample(model, { chains: 1, warmup: 0, draws: 300_000, seed: 1, relabel: "none" });
    const [first, second] = [1, 2].map((k) => draws[`durationRate[${k}]`][0]);
    return Math.abs(zScore([first.map((rate, draw) => (rate + second[draw]) / 2)], 2));
  };

  test("keeps the joint distribution if the slices come after the parameters", async () => {
    expect(await zOf(beamWith(false))).toBeLessThan(Z_LIMIT);
  });

  test("does not in the order that Dewar, Wiggins and Wood print", async () => {
    expect(await zOf(beamWith(true))).toBeGreaterThan(Z_LIMIT);
  });
});

describe.each(["ages", "beam"])("the experiments of Dewar, Wiggins and Wood, by %s", (paths) => {
  test("the second tells two states with one mean apart by their durations", async () => {
    // These two states trade segments slowly: the effective draws are about 1 in 70 on ages, and 1 in 700 by beam.
    const [short, long] = (await beamFigures(2, paths, paths === "beam" ? 12_000 : 4000)).states;
    expect(Math.abs(short.mean - long.mean)).toBeLessThan(0.5);
    expect(long.duration.median).toBeGreaterThan(short.duration.q95);
  });
});

test("the 3 wrong labels of Djurić and Chun lie within the range over 15 data sets", async () => {
  const errors = await symbolFigures(15);
  expect([errors[0] <= 3, errors.at(-1) >= 3, errors.at(-1) < 20]).toEqual([true, true, true]);
});

// Keresztes's gains in log-likelihood are from one simulation each, whose spread is about the root of twice the gain.
test.each([
  [1, 31, 145],
  [2, 61, 285],
])("durations explain machine %i better than an HMM does", (machine, parameters, gain) => {
  const { withDurations, geometric } = machineFigures(machine);
  expect(withDurations.freeParameters).toBe(parameters);
  expect(Math.abs(withDurations.logLikelihood - geometric.logLikelihood - gain)).toBeLessThan(3 * Math.sqrt(2 * gain));
  expect(withDurations.wrongLabels).toBeLessThan(geometric.wrongLabels);
});
