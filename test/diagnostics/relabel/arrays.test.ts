import { describe, expect, test } from "vitest";
import { relabelArrays } from "../../../diagnostics/index.js";
import { RELABEL_METHODS } from "../../../diagnostics/relabel/solve.js";
import { expectClose } from "../../support/statistics.js";
import { allPermutations, indices, METHODS, mixtureDraws, scramble, stephensRisk, total } from "./fixtures.js";

const apart = mixtureDraws({ means: [-9, 0, 9, 18], noise: 0.3 });
const overlapping = mixtureDraws({ means: [0, 1, 2], noise: 1, draws: 200, each: 6 });

test("the tests know every method", () => {
  expect([...METHODS, "loss"]).toEqual(expect.arrayContaining([...RELABEL_METHODS]));
});

test.each(METHODS)("%s brings scrambled draws back", (method) => {
  const found = relabelArrays(scramble(apart, 2), { method });
  expect(found.parameters).toEqual(apart.parameters);
  expect(found.allocations.map((row) => Array.from(row))).toEqual(apart.allocations);
  expect(found.ambiguous).toBe(0);
});

// MUS finds no pivots in these draws.
test.each(METHODS.filter((method) => method !== "pivotal:mus"))(
  "%s ignores the labels as sampled, where states overlap",
  (method) => {
    const [a, b] = [3, 4].map((seed) => relabelArrays(scramble(overlapping, seed), { method }));
    expect(a.parameters).toEqual(b.parameters);
    expect(a.ambiguous).toBeGreaterThan(0.2);
    expect(a.description).toMatch(/in doubt in \d+% of the draws/);
  },
);

test.each(["probabilities", "allocations", "parameters"])("%s alone are enough for the default", (input) => {
  const scrambled = scramble(apart, 5);
  const { permutations, ambiguous } = relabelArrays({ [input]: scrambled[input] });
  expect(permutations.map((order, draw) => order.map((old) => scrambled.parameters.mean[draw][old]))).toEqual(
    apart.parameters.mean,
  );
  expect(ambiguous).toBe(0);
});

describe("Stephens' method", () => {
  test.each([1, 2, 3])("ends where no draw can do better, whatever it skipped (seed %i)", (seed) => {
    const arrays = scramble(mixtureDraws({ means: [0, 1, 2], noise: 1, draws: 400, each: 6, seed }), seed);
    const { permutations } = relabelArrays(arrays);
    const { divergence, risk } = stephensRisk(arrays.probabilities, permutations);
    const gains = permutations.map(
      (order, draw) =>
        divergence(draw, order) - Math.min(...allPermutations(3).map((other) => divergence(draw, other))),
    );
    expect(Math.max(...gains)).toBeLessThan(1e-8);
    expect(risk).toBeLessThan(
      stephensRisk(arrays.probabilities, relabelArrays(arrays, { method: "order" }).permutations).risk,
    );
  });

  test("finds the least risk of all joint labellings of a few draws", () => {
    const { probabilities } = scramble(mixtureDraws({ means: [0, 1, 2], noise: 1, draws: 4, each: 3 }), 1);
    const orders = allPermutations(3);
    const risks = orders.flatMap((a) =>
      orders.flatMap((b) => orders.map((c) => stephensRisk(probabilities, [orders[0], a, b, c]).risk)),
    );
    expectClose(stephensRisk(probabilities, relabelArrays({ probabilities }).permutations).risk, Math.min(...risks));
  });

  test("computes few probabilities where states lie apart", () => {
    const { parameters, probabilities } = scramble(
      mixtureDraws({ means: [-9, 0, 9], noise: 0.3, draws: 1000, each: 3 }),
      1,
    );
    const asked = [];
    const found = relabelArrays({ parameters, probabilities: (draw) => asked.push(draw) && probabilities[draw] });
    expect(asked.length).toBeLessThan(50);
    expect(found.description).toMatch(/well apart/);
  });

  test("is not misled by parameters that lie apart but do not decide the classification", () => {
    const arrays = mixtureDraws({ means: [-9, 9], noise: 0.3 });
    const tag = indices(150).map((draw) => (draw % 3 ? [0, 1] : [1, 0]).map((value) => value + draw / 1e4));
    const { permutations } = relabelArrays({ parameters: { tag }, probabilities: arrays.probabilities });
    expect(new Set(permutations.map(String)).size).toBe(1);
  });
});

describe("deviance", () => {
  test("swaps in a case worked by hand, at a cost of 0.6852 against 5.1160", () => {
    const probabilities = [
      [
        [0.2, 0.8],
        [0.3, 0.7],
        [0.9, 0.1],
      ],
    ];
    const found = relabelArrays({ probabilities, reference: [0, 0, 1] }, { method: "deviance-online" });
    expect(found.permutations).toEqual([[1, 0]]);
  });

  test("in batch, ends with labels and permutations that are each the best for the other", () => {
    const { probabilities } = overlapping;
    const { permutations } = relabelArrays(overlapping, { method: "deviance" });
    const labels = probabilities[0].map((_, i) => {
      const scores = indices(3).map((j) =>
        total(permutations.map((order, draw) => Math.log(probabilities[draw][i][order[j]]))),
      );
      return scores.indexOf(Math.max(...scores));
    });
    const fit = (draw, order) => total(labels.map((j, i) => Math.log(probabilities[draw][i][order[j]])));
    expectClose(
      permutations.map((order, draw) => fit(draw, order)),
      permutations.map((_, draw) => Math.max(...allPermutations(3).map((order) => fit(draw, order)))),
    );
  });

  test("tells apart, by soft labels, two states that are never the most probable", () => {
    const table = [
      [0.6, 0.4, 0],
      [0.6, 0, 0.4],
    ];
    const probabilities = allPermutations(3).map((order) => table.map((row) => order.map((old) => row[old])));
    // Parameters that would break a tie the wrong way in half of the draws.
    const parameters = { tag: probabilities.map(() => [1, 2, 3]) };
    const { permutations } = relabelArrays({ probabilities, parameters }, { method: "deviance-online" });
    expect(
      new Set(permutations.map((order, draw) => String(order.map((old) => probabilities[draw][0][old])))).size,
    ).toBe(1);
  });
});

test("ECR agrees with its reference as often as any labelling does, and keeps the reference's numbers", () => {
  const reference = overlapping.allocations[7];
  const { allocations } = relabelArrays({ ...scramble(overlapping, 1), reference }, { method: "ecr" });
  const agreement = (labels) => reference.filter((label, i) => label === labels[i]).length;
  expect(allocations.map(agreement)).toEqual(
    overlapping.allocations.map((row) =>
      Math.max(...allPermutations(3).map((order) => agreement(row.map((old) => order[old])))),
    ),
  );
});

test("pivotal reordering maximises the inner product with the best draw", () => {
  const { mean, sd } = relabelArrays(overlapping, { method: "pivotal-reordering" }).parameters;
  const best = overlapping.logPosterior.indexOf(Math.max(...overlapping.logPosterior));
  const product = (draw, order) =>
    total(order.map((old, j) => mean[draw][old] * mean[best][j] + sd[draw][old] * sd[best][j]));
  expectClose(
    mean.map((_, draw) => product(draw, [0, 1, 2])),
    mean.map((_, draw) => Math.max(...allPermutations(3).map((order) => product(draw, order)))),
  );
});

test("a three-cycle moves vectors, both axes of a transition matrix, and labels that count from 1", () => {
  const found = relabelArrays(
    {
      parameters: {
        mean: [
          [
            [1, 30],
            [2, 10],
            [3, 20],
          ],
        ],
      },
      transition: [
        [
          [11, 12, 13],
          [21, 22, 23],
          [31, 32, 33],
        ],
      ],
      allocations: [[1, 2, 3, 3]],
    },
    { method: "order:mean[2]" },
  );
  expect(found.permutations).toEqual([[1, 2, 0]]);
  expect(found.parameters.mean).toEqual([
    [
      [2, 10],
      [3, 20],
      [1, 30],
    ],
  ]);
  expect(found.transition).toEqual([
    [
      [22, 23, 21],
      [32, 33, 31],
      [12, 13, 11],
    ],
  ]);
  expect(Array.from(found.allocations[0])).toEqual([3, 1, 2, 2]);
});

const two = {
  mean: [
    [0, 1],
    [1, 0],
  ],
};
test.each([
  [{}, {}, /needs parameters, allocations or/],
  [{ parameter: two }, {}, /no option "parameter"/],
  [{ parameters: two }, { methods: "ecr" }, /no option "methods"/],
  [{ parameters: two.mean }, {}, /named arrays/],
  [{ parameters: { mean: [[0, 1], [1]] } }, {}, /parameters.mean\[1\] has 1 states, but should have 2/],
  [
    {
      parameters: {
        mean: [
          [0, 1],
          [Number.NaN, 0],
        ],
      },
    },
    {},
    /parameters.mean\[1\]\[0\] must be a number/,
  ],
  [{ parameters: two }, { method: "ecr" }, /"ecr" needs allocations/],
  [{ parameters: two }, { method: "loss" }, /needs the mixture's density/],
  [{ parameters: two }, { method: "order:sd" }, /no parameter "sd".*They have: mean/],
  [{ parameters: two }, { method: "celeux:fast" }, /nothing after a colon/],
  [{ parameters: two }, { method: "constructor" }, /no relabelling method/],
  [{ parameters: two, logPosterior: [1] }, {}, /logPosterior has 1 draws/],
  [
    {
      parameters: two,
      allocations: [
        [0, 2],
        [0, 1],
      ],
    },
    {},
    /run from 0 to 2, but there are 2 states/,
  ],
  [
    {
      parameters: two,
      allocations: [
        [1, 1],
        [1, 1],
      ],
    },
    {},
    /Say by firstLabel/,
  ],
  [{ allocations: [[0, 1.5]] }, {}, /allocations\[0\]\[1\] must be a whole number/],
  [{ allocations: [[0, 1]] }, { method: "pivotal:best" }, /no pivot criterion "best"/],
  [{ allocations: [[0, 1]], reference: [0, 1] }, { method: "pivotal" }, /takes no reference/],
  [{ allocations: [[0, 1]], y: [1, "a"] }, { method: "data-based" }, /y\[1\] must be a number/],
  [{ probabilities: [[[0.5, 0.5]], [[-0.7, -0.7]]] }, {}, /probabilities\[1\]\[0\] must be 2 probabilities/],
])("bad input is named: %j %j", (arrays, options, message) => {
  expect(() => relabelArrays(arrays, options)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});
