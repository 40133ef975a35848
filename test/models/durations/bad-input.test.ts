import { expect, test } from "vitest";
import { createRandom, dist, duration, family, hmm, hsmm, InputError, sample } from "../../../index.js";
import { logLikelihood } from "../../../models/index.js";
import { beam } from "../../../samplers/index.js";

const y = [0.1, 2, 2.2, -0.4];
const build = (options) => () =>
  hsmm({ y, states: 2, family: family.normal(), duration: duration.poisson(), ...options });
const withLaw = (law) => () => build({ duration: law() })();
const plain = hmm({ y, states: 2, family: family.normal() });

test.each([
  [/at least 2 states/, build({ states: 1 })],
  [
    /Row 1 of transition allows a self-transition/,
    build({
      transition: [
        [0.5, 0.5],
        [1, 0],
      ],
    }),
  ],
  [/Row 2 of transition allows a self-transition/, build({ transition: [[0, 1], dist.dirichlet([1, 1])] })],
  [
    /state 2 no successor.*absorbing/,
    build({
      transition: [
        [0, 1],
        [0, 0],
      ],
    }),
  ],
  [
    /state 2 no successor/,
    build({
      transition: [
        [0, 1],
        [0, 1],
      ],
    }),
  ],
  [
    /self-transition in row 1/,
    () =>
      logLikelihood(build()(), {
        mean: [0, 1],
        sd: [1, 1],
        durationRate: [1, 1],
        transition: [
          [0.5, 0.5],
          [1, 0],
        ],
      }),
  ],
  [/no initial: "stationary"/, build({ initial: "stationary" })],
  [/hsmm has no option "durations"/, build({ durations: 1 })],
  [/duration takes a duration law.*undefined/, build({ duration: undefined })],
  [/duration takes a duration law.*with its brackets/, build({ duration: duration.poisson })],
  [/duration takes a duration law/, build({ duration: family.poisson() })],
  [/duration takes a duration law/, build({ duration: dist.poisson(3) })],
  [/family takes/, build({ family: duration.poisson() })],
  [/y takes an array/, build({ y: undefined })],
  [/paths takes "ages", "graph" or "beam"/, build({ paths: "exact" })],
  [/Poisson durations have no finite graph/, build({ paths: "graph" })],
  [/durationProbability must sum to 1.*0\.9/, withLaw(() => duration.categorical({ probability: [0.5, 0.4] }))],
  [
    /durationProbability needs 2 entries/,
    withLaw(() => duration.categorical({ max: 2, probability: [0.5, 0.4, 0.1] })),
  ],
  [/needs max/, withLaw(() => duration.categorical({}))],
  [
    /must sum to 1 over d = 1, 2.*sums to 0\.864665.*d - 1/,
    withLaw(() => duration.custom({ logPmf: (d) => dist.poisson(2).logDensity(d) })),
  ],
  [
    /must sum to 1.*at scale = .*sums to/,
    withLaw(() => duration.custom({ prior: { scale: dist.gamma(2, 1) }, logPmf: (d, { scale }) => -d / scale })),
  ],
  [/must sum to 1 over d = 1 to 5/, withLaw(() => duration.custom({ max: 5, logPmf: (d) => -d * Math.LN2 }))],
  [/must sum to 1/, withLaw(() => duration.custom({ logPmf: (d) => -Math.log(d * (d + 1) * 1.001) }))],
  [/log of a probability, but gave 0.5 for d = 1/, withLaw(() => duration.custom({ logPmf: (d) => 0.5 ** d }))],
  [/gave NaN for d = 1/, withLaw(() => duration.custom({ logPmf: () => Number.NaN }))],
  [
    /no walk from node 2 ever leaves/,
    withLaw(() =>
      duration.graph({
        moves: [
          [0, 0.5, 0.5],
          [0, 1, 0],
        ],
      }),
    ),
  ],
  [/durationMove1 needs 2 entries/, withLaw(() => duration.graph({ moves: [[1]] }))],
  [/durationStay must be below 1/, withLaw(() => duration.geometric({ stay: 1 }))],
  [/durationRate is a real number from 0/, withLaw(() => duration.poisson({ rate: dist.normal(5, 1) }))],
  [/durationRate has 3 entries, but there are 2 states/, withLaw(() => duration.poisson({ rate: [1, 2, 3] }))],
  [/two or more components/, withLaw(() => duration.mixture({ components: [duration.poisson()] }))],
  [/duration.poisson has no option "mean"/, withLaw(() => duration.poisson({ mean: 3 }))],
  [/beam needs a model with durations/, () => beam().start(plain, plain.initialState(createRandom(1)))],
])("refuses: %s", (message, attempt) => {
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

test("data that no durations allow name the first step that cannot be reached", async () => {
  const exactly = family.categorical({
    alphabet: ["a", "b"],
    probability: [
      [1, 0],
      [0, 1],
    ],
  });
  for (const paths of ["ages", "graph", "beam"]) {
    const model = hsmm({
      y: [..."abbbba"],
      states: 2,
      family: exactly,
      duration: duration.categorical({ max: 3 }),
      paths,
    });
    await expect(sample(model, { seed: 1 })).rejects.toThrow(/impossible.*observation 5/);
  }
});
