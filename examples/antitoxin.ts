/**
 * Does survival depend on the severity of the illness, on the antitoxin, or on both? Five logistic regressions, with
 * the priors and jumps of Bartolucci and Mira (2003): 1 has an intercept, 2 severity, 3 antitoxin, 4 both, and 5 their
 * interaction too.
 *
 *   ergodic run examples/antitoxin.ts --data examples/data/antitoxin.csv --out runs/antitoxin
 *   ergodic evidence runs/antitoxin --ladder 1-5
 */
import { dist, model, modelChoice, type Table } from "ergodic";

/** Which of intercept, severity, antitoxin and interaction each model has. */
const TERMS = [[0], [0, 1], [0, 2], [0, 1, 2], [0, 1, 2, 3]];
const GUESSES = [-0.47, -0.87, 0.56, -0.17];

/** A model's coefficients, each under the name b0 to b3 of its term. */
type State = Record<string, number>;

const namesIn = (number: number): string[] => TERMS[number - 1].map((term) => `b${term}`);

/** Draws all the coefficients of the other model afresh, from near their posterior. */
const jump = (from: number, to: number) => ({
  name: `${from} to ${to}`,
  when: (state: State) => state.model === from,
  auxiliary: () => dist.independent(TERMS[to - 1].map((term) => dist.normal(GUESSES[term], 0.27))),
  map: (state: State, drawn: number[]) => ({
    state: { model: to, ...Object.fromEntries(namesIn(to).map((name, index) => [name, drawn[index]])) },
    auxiliary: namesIn(from).map((name) => state[name]),
    logJacobian: 0,
  }),
});

export default (data: Table) => {
  const severity = data.symbols("severity").map((level) => (level === "more" ? 1 : -1));
  const treated = data.symbols("antitoxin").map((given) => (given === "yes" ? 1 : -1));
  const [deaths, survivals] = [data.numbers("deaths"), data.numbers("survivals")];
  const logLikelihood = ({ b0, b1 = 0, b2 = 0, b3 = 0 }: State): number =>
    severity.reduce((total, a, i) => {
      const logOdds = b0 + b1 * a + (b2 + b3 * a) * treated[i];
      return total - survivals[i] * Math.log1p(Math.exp(-logOdds)) - deaths[i] * Math.log1p(Math.exp(logOdds));
    }, 0);
  const regression = (number: number) =>
    model({
      prior: Object.fromEntries(namesIn(number).map((name) => [name, dist.normal(0, Math.sqrt(8))])),
      logLikelihood,
    });
  return modelChoice<State>({
    models: [1, 2, 3, 4, 5].map(regression),
    moves: [1, 2, 3, 4].map((number) => ({ forward: jump(number, number + 1), reverse: jump(number + 1, number) })),
  });
};
