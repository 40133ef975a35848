/** The slowest runs of `check`. Each of these kernels also has a joint-distribution test in test/reference. */
import { dist, duration, hmm, hsmm } from "ergodic";
import { normal, SLOWEST_ERROR, shaped, testErrorsAreCaught, testModelsPass } from "../../test/support/checks.js";

const base = { y: shaped(0.5), family: normal };
const lasting = (law) => hsmm({ ...base, states: 2, duration: law });

const CASES = [
  ["hmm: unknown count", () => hmm({ ...base, states: dist.discreteUniform(1, 3) })],
  ["hsmm: negative binomial", () => lasting(duration.negativeBinomial({ rate: dist.gamma(2, 1) }))],
  [
    "hsmm: mixture of stages",
    () => lasting(duration.mixture({ components: [duration.geometric(), duration.stages({ count: 2 })] })),
  ],
];

testModelsPass(CASES, "ergodic-long-checks.md");
testErrorsAreCaught([SLOWEST_ERROR]);
