/** The hidden states of a mixture: each is drawn afresh from the weights. */
import { countPath } from "../../src/trellis/counts.js";
import type { Transitions } from "../../src/trellis/transitions.js";
import { dirichletStep } from "../parameters/scan.js";
import { type SimplexOption, type SimplexPrior, simplexField, simplexPrior } from "../parameters/simplex-prior.js";
import type { Process } from "./process.js";

export type WeightParameters = { logWeight: number[] };

export function weights(states: number, option: SimplexOption): Process<WeightParameters> {
  return weightsUnder(states, simplexPrior("weight", option, states));
}

function weightsUnder(states: number, prior: SimplexPrior): Process<WeightParameters> {
  const transitions = ({ logWeight }: WeightParameters): Transitions => ({ kind: "independent", logWeight });
  const fitted = (parameters: WeightParameters, counts: Float64Array): WeightParameters => ({
    ...parameters,
    logWeight: prior.maximise(counts, parameters.logWeight),
  });
  const field = simplexField("weight", prior, 1);
  return {
    states,
    isSequential: false,
    fields: [field],
    transitions,
    conditionals: {
      weight: {
        method: "conjugate",
        draw: ({ logWeight }, { starts }, context) => ({ logWeight: prior.update(logWeight, starts, context) }),
      },
    },
    scan: () => ({ steps: { weight: dirichletStep(field, ({ starts }) => [starts]) } }),
    gradient: (_, { starts }) => ({ logWeight: Array.from(starts) }),
    maximise: (parameters, { starts }) => fitted(parameters, starts),
    guess: (parameters, path, ends) =>
      fitted(
        parameters,
        countPath(transitions(parameters), path, ends).starts.map((count) => count + 1),
      ),
    simulate({ logWeight }, out, random) {
      const probabilities = logWeight.map(Math.exp);
      for (let t = 0; t < out.length; t++) out[t] = random.index(probabilities);
    },
    sparsity: {
      sparsest: prior.sparsest,
      raisedTo: (floor) => weightsUnder(states, prior.raisedTo(floor)),
      propose: ({ starts }, random) => ({ logWeight: prior.drawGiven(starts, random) }),
      logWeight: (_, { starts }) => prior.logMarginal(starts),
    },
  };
}
