/**
 * The Monte Carlo HMM filter (Chopin 2001): particles over the parameters, each with the exact filter of its hidden
 * states. An observation costs the same however many came before it, but for the ever rarer moves, which go over them all.
 */

import type { Observation } from "../../models/families/family.js";
import { isAbsent } from "../../models/families/observations.js";
import { COVARIATE_KEYS, readCovariates } from "../../models/hidden/data.js";
import type { Frame } from "../../models/hidden/frame.js";
import { layoutOf } from "../../models/hidden/layout.js";
import { Structure } from "../../models/hidden/structure.js";
import { covariatesOf, mapCovariates, withCovariates } from "../../models/parameters/covariates.js";
import { reportValues, variableNames } from "../../models/parameters/field.js";
import { type Cloud, type CloudStep, evenCloud, resampleMove } from "../../samplers/smc/resample-move.js";
import { resampleSystematically, weigh } from "../../samplers/smc/weights.js";
import { unwrapDraws } from "../../src/circular-draws.js";
import { type Draws, drawsFromRows } from "../../src/draws.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { StreamCovariates, StreamingFilter, StreamUpdate } from "./filter.js";
import type { StreamSettings } from "./options.js";
import { decodeLogs, decodeParameters, encodeLogs, encodeParameters, SAVED_FORMAT, type SavedFilter } from "./saved.js";
import { type Particle, StreamTarget } from "./target.js";

const FEWEST_EFFECTIVE = 5;

export class ParticleFilter implements StreamingFilter {
  readonly warnings: string[];
  private readonly target: StreamTarget;
  private readonly random: Random;
  private readonly y: Observation[];
  private readonly covariates: (number | number[])[];
  private cloud: Cloud<Particle>;

  constructor(
    private readonly model: Model,
    readonly settings: StreamSettings,
    saved?: SavedFilter,
  ) {
    const target = new StreamTarget(model, settings);
    [this.target, this.random] = [target, createRandom(settings.seed)];
    [this.y, this.covariates, this.warnings] = [saved?.y ?? [], saved?.covariates ?? [], saved?.warnings ?? []];
    if (saved) {
      const seen = this.seen();
      const particles = saved.particles.map((values) =>
        target.particleAt(decodeParameters(target.fields, values), seen),
      );
      this.cloud = { particles, logWeights: decodeLogs(saved.logWeights), logEvidence: saved.logEvidence };
      this.random.restore(saved.random);
    } else this.cloud = evenCloud(arrayOf(settings.particles, () => target.particleAt(target.drawPrior(this.random))));
  }

  get length(): number {
    return this.y.length;
  }

  get logEvidence(): number {
    return this.cloud.logEvidence;
  }

  /** Returns a function that takes the filter back to where it is now. */
  mark(): () => void {
    const [{ cloud }, length, warned, random] = [this, this.y.length, this.warnings.length, this.random.save()];
    return () => {
      for (const history of [this.y, this.covariates]) history.splice(length);
      this.warnings.splice(warned);
      this.random.restore(random);
      this.cloud = cloud;
    };
  }

  observe(value: Observation, covariates: StreamCovariates = {}): StreamUpdate {
    checkKeys("The second argument of observe", covariates, COVARIATE_KEYS);
    const asRows = Object.entries(covariates).map(([name, row]) => [name, row === undefined ? row : [plain(row)]]);
    const fitted = covariatesOf(this.target.components);
    const [rows] = Object.values(readCovariates("observe", fitted, Object.fromEntries(asRows), 1));
    const undo = this.mark();
    this.y.push(plain(value));
    if (rows) this.covariates.push(rows[0] as number);
    try {
      const { cloud, logIncrement, effectiveSize, resampled } = this.takeInLast();
      this.cloud = cloud;
      if (effectiveSize < Math.min(FEWEST_EFFECTIVE, this.settings.particles / 4))
        this.warnings.push(
          `Observation ${this.length} left ${effectiveSize.toFixed(1)} effective particles, so the evidence from there ` +
            "on may be too low. Use more particles, or priors that are closer to the data.",
        );
      return { logPredictive: logIncrement, effectiveSize, resampled };
    } catch (error) {
      undo();
      throw error;
    }
  }

  states(ahead = 0): number[] {
    checkInteger("The steps ahead", ahead, this.length === 0 ? 1 : 0);
    return this.average(this.target.process.stateOf, ahead);
  }

  visited(): number[] {
    return this.average(this.newestOf("visited"), 0);
  }

  draws(options: { readonly visited?: number } = {}): Draws {
    checkKeys("draws", options, ["visited"]);
    const { particles, logWeights } = this.cloud;
    const { fields, process } = this.target;
    const { visited } = options;
    const newestOf = visited === undefined ? undefined : this.newestOf("draws({ visited })");
    if (newestOf) checkInteger("visited", visited, 1, process.states);
    const logChance = ({ logFiltered = new Float64Array() }: Particle): number =>
      newestOf ? logSumExp(logFiltered.filter((_, node) => newestOf[node] + 1 === visited)) : 0;
    const { weights, effectiveSize } = weigh(
      particles.map((particle, index) => logWeights[index] + logChance(particle)),
    );
    if (effectiveSize === 0) throw new InputError(`No particle allows that ${visited} states have been visited.`);
    // A stream of its own, so that looking at the filter does not change its course.
    const random = createRandom(this.settings.seed, 1);
    const chosen = resampleSystematically(weights, random).map((index) => ({ index, key: random.uniform() }));
    const rows = chosen
      .sort((a, b) => a.key - b.key)
      .flatMap(({ index }) => reportValues(fields, particles[index].parameters));
    return unwrapDraws(drawsFromRows(variableNames(fields), [rows]), this.model.circular);
  }

  save(): SavedFilter {
    const { particles, logWeights, logEvidence } = this.cloud;
    return structuredClone({
      format: SAVED_FORMAT,
      variables: this.model.variables,
      priors: this.model.priors,
      settings: this.settings,
      y: this.y,
      covariates: this.covariates,
      particles: particles.map(({ parameters }) => encodeParameters(this.target.fields, parameters)),
      logWeights: encodeLogs(logWeights),
      logEvidence,
      random: Array.from(this.random.save()),
      warnings: this.warnings,
    });
  }

  private takeInLast(): CloudStep<Particle> {
    const { target, y, random } = this;
    const last = withCovariates(target.components, this.frame().covariates).observe(y, Int32Array.of(y.length - 1));
    const logDensities = new Float64Array(target.process.states);
    const extend = (particle: Particle): { particle: Particle; logIncrement: number } => {
      fillLogDensities(last.emissions(particle.parameters), 0, 1, logDensities);
      const { logFiltered, logIncrement } = particle.filter.advance(particle.logFiltered, logDensities);
      return {
        particle: { ...particle, logFiltered },
        logIncrement: Number.isNaN(logIncrement) ? -Infinity : logIncrement,
      };
    };
    let seen: Structure | undefined;
    const move = (particle: Particle): Particle => {
      seen ??= this.seen();
      return target.move(particle, seen, random);
    };
    const step = resampleMove(this.cloud, extend, move, random);
    if (step.effectiveSize > 0) return step;
    throw new InputError(`Observation ${y.length}, ${show(y.at(-1))}, is impossible under every particle.`);
  }

  private seen(): Structure {
    const { process, components } = this.target;
    const frame = this.frame();
    const columns = [{ components: withCovariates(components, frame.covariates) }];
    return new Structure({ process, columns }, frame, layoutOf(this.y.length));
  }

  private frame(): Frame {
    return { y: [this.y], covariates: mapCovariates(covariatesOf(this.target.components), () => this.covariates) };
  }

  private newestOf(user: string): Int32Array {
    if (this.target.newestOf && this.length > 0) return this.target.newestOf;
    throw new InputError(`${user} needs a filter with appearance: true that has seen an observation.`);
  }

  /** The probability of each group of nodes, averaged over the particles. */
  private average(groupOf: Int32Array | undefined, ahead: number): number[] {
    const totals = arrayOf(this.target.process.states, () => 0);
    const { weights } = weigh(this.cloud.logWeights);
    this.cloud.particles.forEach(({ filter, logFiltered }, index) => {
      if (weights[index] === 0) return;
      let logs = logFiltered;
      for (let step = 0; step < ahead; step++) logs = filter.predict(logs);
      logs?.forEach((log, node) => {
        totals[groupOf?.[node] ?? node] += weights[index] * Math.exp(log);
      });
    });
    return totals;
  }
}

/** A copy that JSON keeps, since the caller may reuse its array. */
function plain(value: unknown): Observation {
  if (isList(value)) return Array.from(value, plain) as Observation;
  return isAbsent(value) ? null : (value as Observation);
}
