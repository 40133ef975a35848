/** Draws of parameters and data together, and the quantities by which the checks compare such draws. */
import { ascending } from "../../diagnostics/relabel/permutations.js";
import { isSamplerColumn } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import { circularVariables, type Model, modelAt } from "../../src/model.js";
import { wrapAngles } from "../../src/numerics/circle.js";
import type { Random } from "../../src/random.js";

/** A state, and the model of data that were simulated from it. The state is an exact draw from that model's posterior. */
export interface World {
  readonly model: Model;
  readonly state: unknown;
}

/** It depends on the data too, so it catches errors that leave each parameter's own ranks uniform (Modrák et al. 2025). */
const LOG_LIKELIHOOD = "log-likelihood";
const OF_PATH = ["first state", "state changes"];

export class Simulator {
  readonly names: readonly string[];
  private readonly columns: readonly number[];

  constructor(private readonly model: Model) {
    if (model.improper)
      throw new InputError(
        `A check draws from the prior, but that of ${model.improper.join(", ")} is improper. Give it a proper one.`,
      );
    if (!model.simulate || !model.drawPrior)
      throw new InputError(
        `A check needs a model that can simulate data, which this one (${model.description}) cannot. ` +
          "Mixtures, HMMs and their kin can, and labellers cannot. Give model(...) " +
          "the option simulate: (parameters, random) => the same model on data drawn from those parameters.",
      );
    // Where the count varies, only a variable without an index is sure to be in every draw.
    const isKept = (name: string): boolean => !isSamplerColumn(name) && !(model.varying && name.includes("["));
    this.columns = model.variables.flatMap((name, column) => (isKept(name) ? column : []));
    const hasPath = (model.varying?.at(model.varying.least) ?? model).hidden?.length;
    this.names = [
      ...this.columns.map((column) => model.variables[column]),
      LOG_LIKELIHOOD,
      ...(hasPath ? OF_PATH : []),
    ];
  }

  draw(random: Random): World {
    return this.renew(this.model.drawPrior?.(random), random);
  }

  /** New data, and hidden states to go with them, for the same parameters. */
  renew(parameters: unknown, random: Random): World {
    const model = this.model.simulate?.(parameters, random) as Model;
    const redrawn = modelAt(model, parameters).hidden?.redraw(parameters, random);
    return { model, state: redrawn ?? parameters };
  }

  /** The value of each of `names`. With `isSorted`, exchangeable states are put in order, so their labels do not matter. */
  measure({ model, state }: World, isSorted = false): number[] {
    const { labels, hidden } = modelAt(model, state);
    const own = reportOf(modelAt(model, state), state);
    const sorting = isSorted && labels ? ascending(labels, (k) => own[labels.parameters[k][0]] ?? 0) : undefined;
    const [row, order] = [reportOf(model, state), sorting && model.labels?.permuteVariables(sorting)];
    const values = [...this.columns.map((column) => row[order ? order[column] : column]), model.logLikelihood(state)];
    if (!hidden?.length) return values;
    const path = Array.from(hidden.path(state));
    return [...values, sorting?.indexOf(path[0]) ?? path[0], path.filter((k, t) => t > 0 && k !== path[t - 1]).length];
  }
}

/** A user's own kernel may leave an angle on another turn than the prior draws it on, and still be right. */
function reportOf(model: Model, state: unknown): readonly number[] {
  return wrapAngles(model.report(state), circularVariables(model));
}

/** Its departure from a uniform draw on (0, 1), in location and in spread. Each has mean 0 and variance 1 for such a draw. */
export function departures(uniform: number): [number, number] {
  const x = 2 * uniform - 1;
  return [Math.sqrt(3) * x, (Math.sqrt(5) * (3 * x * x - 1)) / 2];
}
