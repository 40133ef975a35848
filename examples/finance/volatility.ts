/**
 * `npx tsx examples/finance/volatility.ts`: forecasts of the next day's squared return. Every 100 days each model is
 * fitted by EM to the 1,000 before, and then filters on with those parameters. A moving average of 40 days stands beside them.
 */
import { em, filter } from "ergodic/models";
import { readData } from "ergodic/node";
import { MODELS } from "./returns.js";

const [WINDOW, REFIT, AVERAGED] = [1000, 100, 40];

const returns = (await readData("examples/data/sp500.csv")).numbers("return_pct");
const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

/** A Student-t has a variance only above 2 degrees of freedom. */
function variancesOf({ sd, scale, degrees }: Record<string, number[]>): number[] {
  return (
    sd?.map((value) => value ** 2) ?? scale.map((value, k) => (value ** 2 * degrees[k]) / Math.max(degrees[k] - 2, 0))
  );
}

function rollingForecasts(build: (typeof MODELS)[keyof typeof MODELS]): number[] {
  const forecasts: number[] = [];
  for (let from = WINDOW; from < returns.length; from += REFIT) {
    const { parameters } = em(build(returns.slice(from - WINDOW, from)), { restarts: 3, tolerance: 0.01 });
    const variances = variancesOf(parameters as Record<string, number[]>);
    for (let t = from; t < Math.min(from + REFIT, returns.length); t++) {
      // At a missing observation, the filter is the forecast of its state.
      const next = filter(build([...returns.slice(t - 250, t), Number.NaN]), parameters)[250];
      forecasts.push(next.reduce((total, chance, k) => total + chance * variances[k], 0));
    }
  }
  return forecasts;
}

const squares = returns.slice(WINDOW).map((value) => value ** 2);
const forecasts = {
  "moving average": squares.map((_, day) =>
    mean(returns.slice(WINDOW + day - AVERAGED, WINDOW + day).map((r) => r ** 2)),
  ),
  ...Object.fromEntries(Object.entries(MODELS).map(([name, build]) => [name, rollingForecasts(build)])),
};
const errors = Object.entries(forecasts).map(([model, own]) => ({
  model,
  rmse: Math.sqrt(mean(own.map((variance, day) => (variance - squares[day]) ** 2))),
  // Less at the mercy of a few crashes, and also lowest for the true variance.
  qlike: mean(own.map((variance, day) => Math.log(variance) + squares[day] / variance)),
}));
console.log(JSON.stringify(errors, null, 1));
