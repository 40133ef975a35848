/** What a streaming filter's particles are: parameters with their exact state filter, and how they start and move. */
import { ascending } from "../../diagnostics/relabel/permutations.js";
import type { Components } from "../../models/families/family.js";
import { structureOf } from "../../models/hidden/at-parameters.js";
import type { Structure } from "../../models/hidden/structure.js";
import { type Field, isFree, type ParameterValues, reportValues } from "../../models/parameters/field.js";
import { drawFromPrior } from "../../models/parameters/field-entries.js";
import { permuteValues } from "../../models/parameters/labels.js";
import { inOrderOfAppearance } from "../../models/processes/appearance.js";
import type { MarkovParameters } from "../../models/processes/markov.js";
import type { Process } from "../../models/processes/process.js";
import { StateFilter } from "../../samplers/smc/state-filter.js";
import { InputError } from "../../src/errors.js";
import type { Labels, Model } from "../../src/model.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { StepTransitions } from "../../src/trellis/transitions.js";
import type { StreamSettings } from "./options.js";

export interface Particle {
  readonly parameters: ParameterValues;
  readonly filter: StateFilter;
  /** Absent before the first observation. */
  readonly logFiltered?: Float64Array;
}

const MOST_PRIOR_TRIES = 10_000;

export class StreamTarget {
  readonly components: Components<ParameterValues>;
  readonly process: Process<ParameterValues>;
  readonly fields: readonly Field[];
  /** For each node of the order-of-appearance chain, the number of states seen, less 1. */
  readonly newestOf?: Int32Array;
  private readonly labels?: Labels;

  constructor(
    model: Model,
    private readonly settings: StreamSettings,
  ) {
    const { columns, process, fields, known } = structureOf("streamingFilter", model);
    const [{ name, components }] = columns;
    if (name !== undefined || known || process.covariates || components.covariates?.byKey)
      throw new InputError(
        "streamingFilter takes one plain y, with neither known states nor linear(...), since its saved form has no " +
          "place for those. Fit the model with sample, and give new rows to score or decode with continue: true.",
      );
    const example = process.transitions(drawFromPrior(fields, createRandom(0)));
    if (example.kind === "segments" || (example.kind === "sparse" && example.logFinal))
      throw new InputError(
        `streamingFilter needs states that move a step at a time, unlike those of this ${model.description}.`,
      );
    if (settings.appearance && (example.kind !== "dense" || process.stateOf || process.tree))
      throw new InputError(`appearance needs an ordinary HMM, which this model (${model.description}) is not.`);
    if (settings.repulsion && !components.divergence)
      throw new InputError(
        `repulsion needs a normal, Poisson or regression family, unlike that of this ${model.description}.`,
      );

    const ordered = settings.appearance ? inOrderOfAppearance(process as Process<MarkovParameters>) : undefined;
    this.components = components;
    this.process = (ordered as Process<ParameterValues> | undefined) ?? process;
    this.fields = [...components.fields, ...this.process.fields];
    this.newestOf = ordered?.newestOf;
    this.labels = ordered ? undefined : model.labels;
  }

  /** The repulsion is at most 1, so rejection draws from the repulsive prior exactly, and no normaliser is needed. */
  drawPrior(random: Random): ParameterValues {
    for (let attempt = 0; attempt < MOST_PRIOR_TRIES; attempt++) {
      const parameters = drawFromPrior(this.fields, random);
      if (Math.log(random.uniform()) < this.logRepulsion(parameters)) return this.inOrder(parameters);
    }
    throw new InputError(
      "The priors leave no room for the states to keep as far apart as repulsion asks. Widen them, use fewer " +
        "states, or raise its strength.",
    );
  }

  /** Filters all the observations of `seen` afresh. */
  particleAt(parameters: ParameterValues, seen?: Structure): Particle {
    const filter = new StateFilter(this.process.transitions(parameters) as StepTransitions);
    if (!seen) return { parameters, filter };
    const { states } = this.process;
    const logDensities = new Float64Array(seen.length * states);
    fillLogDensities(seen.observed.emissions(parameters), 0, seen.length, logDensities);
    let logFiltered: Float64Array | undefined;
    for (let t = 0; t < seen.length; t++) ({ logFiltered } = filter.advance(logFiltered, logDensities, t * states));
    return { parameters, filter, logFiltered };
  }

  /**
   * Gibbs sweeps over all that has been seen. Chopin (2001) proposes from a normal fitted to the cloud, which a
   * posterior with several modes, or with states that are still empty, seldom accepts.
   */
  move(particle: Particle, seen: Structure, random: Random): Particle {
    const context = { random, record() {} };
    const free = this.fields.filter(isFree);
    // Each update of a family is reversible, so on its own it can serve as a proposal for the repulsive prior.
    const blocks = this.settings.repulsion ? free.map((field) => [field]) : [free];
    let { parameters } = particle;
    let logRepulsion = this.logRepulsion(parameters);
    for (let sweep = 0; sweep < this.settings.moves; sweep++) {
      const statistics = seen.statistics(parameters, seen.drawPaths(parameters, random), random);
      for (const block of blocks) {
        const proposal = seen.update(parameters, statistics, context, block);
        const proposed = this.logRepulsion(proposal);
        if (Math.log(random.uniform()) < proposed - logRepulsion) [parameters, logRepulsion] = [proposal, proposed];
      }
    }
    return this.particleAt(this.inOrder(parameters), seen);
  }

  private logRepulsion(parameters: ParameterValues): number {
    const { repulsion } = this.settings;
    if (!repulsion) return 0;
    let total = 0;
    for (let a = 1; a < this.process.states; a++) {
      for (let b = 0; b < a; b++) {
        const divergence = this.components.divergence?.(parameters, a, b) as number;
        total += Math.log(-Math.expm1(-repulsion.strength * divergence ** repulsion.power));
      }
    }
    return total;
  }

  /** Particles would otherwise number exchangeable states each in its own way, and their average would say nothing. */
  private inOrder(parameters: ParameterValues): ParameterValues {
    if (!this.labels) return parameters;
    const { labels } = this;
    const values = reportValues(this.fields, parameters);
    return permuteValues(
      this.fields,
      parameters,
      ascending(labels, (state) => values[labels.parameters[state][0]] ?? 0),
    );
  }
}
