/**
 * Is the strength of radiata pine better explained by its density, x, or by its density adjusted for resin, z?
 *
 *   ergodic run examples/pine.ts --data examples/data/pine.csv --set predictor=x --out runs/density
 *   ergodic run examples/pine.ts --data examples/data/pine.csv --set predictor=z --out runs/adjusted
 *   ergodic compare runs/density runs/adjusted
 *
 * The Bayes factor is 4862. With `--set predictor=either` one model holds both, for `ergodic evidence --ladder 1-2`.
 * `--set conjugate=true` gives the prior of Friel and Wyse (2012).
 */
import { dist, type Model, model, modelChoice, type Table } from "ergodic";
import { gibbs } from "ergodic/samplers";

type Line = { intercept: number; slope: number; variance: number };

function regression(y: number[], predictor: number[], conjugate: boolean): Model<Line> {
  const total = (term: (i: number) => number): number => y.reduce((sum, _, i) => sum + term(i), 0);
  const x = predictor.map((value) => value - total((i) => predictor[i]) / y.length);
  const [sumY, sumXY, sumXX] = [total((i) => y[i]), total((i) => x[i] * y[i]), total((i) => x[i] ** 2)];
  const squares = ({ intercept, slope }: Line): number => total((i) => (y[i] - intercept - slope * x[i]) ** 2);
  // How many observations' worth of weight each coefficient's prior has.
  const interceptWeight = (variance: number): number => (conjugate ? 0.06 : variance / 1e6);
  const slopeWeight = (variance: number): number => (conjugate ? 6 : variance / 1e4);
  const normal = (sum: number, weight: number, variance: number) =>
    dist.normal(sum / weight, Math.sqrt(variance / weight));

  return model({
    prior: {
      variance: dist.inverseGamma(3, 180_000),
      intercept: ({ variance }) => dist.normal(3000, Math.sqrt(variance / interceptWeight(variance))),
      slope: ({ variance }) => dist.normal(185, Math.sqrt(variance / slopeWeight(variance))),
    },
    logLikelihood: (line) => -0.5 * (y.length * Math.log(2 * Math.PI * line.variance) + squares(line) / line.variance),
    pointwise: ({ intercept, slope, variance }) =>
      y.map((value, i) => dist.normal(intercept + slope * x[i], Math.sqrt(variance)).logDensity(value)),
    // Conditionals that return distributions also allow Chib's method.
    kernel: gibbs<Line>({
      intercept: ({ variance: v }) => normal(sumY + 3000 * interceptWeight(v), y.length + interceptWeight(v), v),
      slope: ({ variance: v }) => normal(sumXY + 185 * slopeWeight(v), sumXX + slopeWeight(v), v),
      variance(line) {
        const fromPrior = conjugate ? 0.06 * (line.intercept - 3000) ** 2 + 6 * (line.slope - 185) ** 2 : 0;
        return dist.inverseGamma(3 + y.length / 2 + Number(conjugate), 180_000 + (squares(line) + fromPrior) / 2);
      },
    }),
  });
}

/** The parameters mean much the same in both models, so a jump keeps them. */
const jump = (from: number, to: number) => ({
  name: "swap predictor",
  when: ({ model }: Line & { model: number }) => model === from,
  map: (state: Line & { model: number }) => ({ state: { ...state, model: to }, logJacobian: 0 }),
});

export default (data: Table, { predictor = "z", conjugate = false }) => {
  const on = (name: string): Model<Line> => regression(data.numbers("y"), data.numbers(name), conjugate);
  if (predictor !== "either") return on(predictor);
  return modelChoice({ models: [on("x"), on("z")], moves: [{ forward: jump(1, 2), reverse: jump(2, 1) }] });
};
