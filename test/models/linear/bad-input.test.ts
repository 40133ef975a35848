import { expect, test } from "vitest";
import { dist, family, hmm, linear, mixture, parseTable } from "../../../index.js";
import { logLikelihood } from "../../../models/index.js";

const table = parseTable(
  "id,y,turn,x,gap,flat,site,state\na,1.5,10,1,1,7,n,1\na,0,170,2,NA,7,s,NA\na,2.5,-90,4,3,7,n,3\nb,-1,45,3,4,7,n,NA\n",
  { name: "moves.csv" },
);
const [y, x] = [table.numbers("y"), table.numbers("x")];
const normal = family.normal();
const withFamily =
  (own, values = y) =>
  () =>
    mixture({ y: values, components: 2, family: own });
const withMean = (options) => withFamily(family.normal({ mean: linear(options) }));
const chain = (options) => () => hmm({ y, states: 3, family: normal, ...options });
const custom = (options) =>
  family.custom({ prior: { rate: dist.gamma(2, 1) }, distribution: ({ rate }) => dist.exponential(rate), ...options });

test.each([
  [
    withFamily(family.gamma()),
    /family.gamma needs numbers above 0, but .*line 3, column "y"\) is 0.*family.zeroInflated/,
  ],
  [withFamily(family.zeroInflated(family.gamma())), /above 0, but .*line 5, column "y"\) is -1.$/],
  [withFamily(family.gamma(), { step: y }), /In the column "step" of y: .*line 3/],
  [withFamily(family.beta()), /numbers above 0 and below 1, but .*line 2/],
  [withFamily(family.negativeBinomial()), /whole numbers of at least 0, but .*line 2/],
  [withFamily(family.vonMises(), table.numbers("turn")), /in radians.*line 2, column "turn".*Math.PI \/ 180/],
  [withFamily(family.gamma(), table.numbers("flat")), /every observed value is 7. Give priors for mean and sd/],
  [withFamily(normal, { a: y, b: y.slice(1) }), /"a" has 4 values and "b" has 3/],
  [withFamily({ a: normal }, { a: y, b: y }), /no entry for the column "b"/],
  [withFamily({ a: normal, c: normal }, { a: y }), /"c", which is no column of y/],
  [withFamily({ a: normal }), /y must be an object/],
  [withFamily(normal, { "a b": y, "a.b": y }), /both be called "a_b_mean"/],
  [() => withMean({ x: { gap: table.numbers("gap") } })(), /"gap" of mean is missing for .*line 3, column "gap"/],
  [() => withMean({ x: { flat: table.numbers("flat") } })(), /"flat" of mean is constant: it is 7 for .*column "flat"/],
  [() => withMean({ x: { x, twice: x.map((own) => 2 * own + 1) } })(), /"twice" of mean is a linear combination/],
  [() => withMean({ x: { x: x.slice(1) } })(), /has 3 values, but y has 4/],
  [() => withMean({ x: { x }, allowed: [[1]] })(), /takes no allowed for mean/],
  [() => linear({ x }), /names each covariate/],
  [() => linear({ x: { x }, coefficient: { z: 1 } }), /no option "z"/],
  [chain({ transition: linear({ x: { gap: table.numbers("gap") } }) }), /"gap" of transition is missing for .*line 3/],
  [
    chain({
      transition: linear({
        allowed: [
          [1, 1],
          [1, 1],
        ],
      }),
    }),
    /3 × 3 matrix of 0 and 1/,
  ],
  [chain({ initial: linear({ x: { x } }) }), /"x" of initial is constant/],
  [chain({ initial: linear({ intercept: dist.cauchy(0, 1) }) }), /sums to 0 over the states/],
  [chain({ order: 2, transition: linear() }), /With order or lags/],
  [
    chain({ states: dist.discreteUniform(1, 3), transition: linear({ x: { x } }) }),
    /no jumps for a model with covariates/,
  ],
  [chain({ states: 2, known: table.numbers("state") }), /from 1 to 2.*line 4, column "state"\) is 3/],
  [chain({ known: [1, 2] }), /each of the 4 observations, but got 2/],
  [
    chain({
      known: table.numbers("state"),
      transition: [
        [0.5, 0.5, 0],
        [1, 0, 0],
        [0, 0, 1],
      ],
    }),
    /state 3 to .*line 4, column "state".*cannot reach/,
  ],
  [() => family.gamma({ shape: 1 }), /family.gamma has no option "shape"/],
  [withFamily(family.gamma({ mean: dist.normal(0, 1) }), x), /mean is a real number from 0 to Infinity/],
  [withFamily(custom({ distribution: () => 1 }), x), /must return a distribution/],
  [
    withFamily(custom({ distribution: ({ rat }) => dist.exponential(rat) }), x),
    /rate of dist.exponential .* undefined/,
  ],
  [
    withFamily(custom({ conjugate: { rate: ({ count, total }) => dist.gamma(2 + count, 2 + total()) } }), x),
    /conjugate update of rate .* is not its posterior/,
  ],
  [withFamily(family.zeroInflated(family.categorical()), x), /needs a family of single numbers/],
  [
    () =>
      logLikelihood(chain({ transition: linear() })(), {
        mean: [0, 1, 2],
        sd: [1, 1, 1],
        transition_intercept: [
          [1, 0, 0],
          [0, 0, 0],
          [0, 0, 0],
        ],
      }),
    /\[1,1\] is a baseline/,
  ],
])("is refused with its cause: %#", (build, message) => {
  expect(build).toThrow(message);
});

test("a covariate may be missing where it plays no part", () => {
  const sequence = table.symbols("id");
  const lagged = [null, 1, 2, null];
  const model = hmm({
    y,
    sequence,
    states: 2,
    family: normal,
    transition: linear({ x: { lagged } }),
    initial: linear({ x: { age: [30, null, null, 50] } }),
  });
  expect(model.variables).toEqual(expect.arrayContaining(["transition_lagged[1,2]", "initial_age[2]"]));
});
