/** The Gibbs scan of a hidden-state model with conjugate priors, and what follows from knowing its density. */
import type { Allocations, GibbsScan } from "../../evidence/capabilities.js";
import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";
import { timesLog } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { Path } from "../../src/trellis/transitions.js";
import { entriesOf, type Field, isFree, type ParameterValues, priorsOf } from "../parameters/field.js";
import { drawFromPrior, logPriorOf } from "../parameters/field-entries.js";
import { smooth } from "./at-parameters.js";
import { FAMILY_RULES, PROCESS_RULES, scaledMeanPrior } from "./conjugate.js";
import { em } from "./em.js";
import type { Statistics, Structure } from "./structure.js";

interface Block {
  readonly field: Field;
  logDensity(target: ParameterValues, statistics: Statistics, given: ParameterValues): number;
}

function blocksOf({ fields, columns, known, process }: Structure, refuse: (cause: string) => Error): Block[] {
  const [{ name, components }] = columns;
  if (name !== undefined) throw refuse("their densities are not written for a y with columns");
  if (known) throw refuse("their densities are not written for known states");
  const family = FAMILY_RULES.find((rules) => components.fields.every(({ key }) => key in rules));
  if (!family || components.lags) throw refuse("this family has none");
  if (process.stateOf || process.tree) throw refuse("this chain has none");
  const rules = { ...family, ...PROCESS_RULES };
  const order = Object.keys(rules);
  const free = fields.filter(isFree).sort((a, b) => order.indexOf(a.key) - order.indexOf(b.key));
  return free.map((field) => {
    const isPlain = (process.conditionals[field.name]?.method ?? "conjugate") === "conjugate";
    const densities = priorsOf(field).map((prior, index) => {
      const density = prior.fixed === undefined ? isPlain && rules[field.key]?.(prior, index, fields) : () => 0;
      if (density) return density;
      throw refuse(`${field.name} has none here`);
    });
    const logDensity: Block["logDensity"] = (target, statistics, given) =>
      sum(entriesOf(field, target).map((entry, index) => densities[index](entry, statistics, given)));
    return { field, logDensity };
  });
}

/** Each block is given the target's values of the blocks before it, and the start's of those after. */
function logScan(blocks: readonly Block[], start: ParameterValues, target: ParameterValues, of: Statistics): number {
  const current = { ...start };
  let total = 0;
  for (const { field, logDensity } of blocks) {
    total += logDensity(target, of, current);
    current[field.key] = target[field.key];
  }
  return total;
}

export function gibbsScanOf(structure: Structure): GibbsScan<ParameterValues> {
  const refuse = (cause: string): Error =>
    new InputError(`Chib's method needs conjugate conditionals, and ${cause}. Use "chib-jeliazkov" or "bridge".`);
  const blocks = blocksOf(structure, refuse);
  if (!["independent", "dense"].includes(structure.process.transitions(exampleOf(structure)).kind))
    throw refuse("this model's hidden states have none");
  const paths = { path: new Uint16Array(structure.length) };
  return {
    from(state, random) {
      const statistics = structure.statistics(state, structure.drawPaths(state, random, paths), random);
      // Both are found now, since the next call draws over the path.
      statistics.emission();
      statistics.transition();
      return (target) => logScan(blocks, state, target, statistics);
    },
  };
}

/** Parameters near the data, at which no density is so small that a sum of its logarithms loses digits. */
function exampleOf(structure: Structure): ParameterValues {
  const random = createRandom(0);
  const pooled = { path: new Uint16Array(structure.length) };
  let state = drawFromPrior(structure.fields, random);
  if (structure.process.isSequential) return state;
  for (let sweep = 0; sweep < 3; sweep++) {
    for (let i = 0; i < structure.length; i++) pooled.path[i] = i % structure.process.states;
    state = structure.update(state, structure.statistics(state, pooled, random), { random, record() {} });
  }
  return state;
}

/** Where the blocks together are the exact law of θ given z, p(y, z) = p(y, z | θ) p(θ) / p(θ | y, z) at any θ. */
export function allocationsOf(structure: Structure): Allocations {
  const refuse = (cause: string): Error =>
    new InputError(`Sampling allocations needs a mixture whose parameters integrate out, and ${cause}. Use "bridge".`);
  const { fields, process, length } = structure;
  if (process.isSequential) throw refuse("this model's states form a chain");
  const blocks = blocksOf(structure, (cause) => refuse(`that takes a conjugate prior, but ${cause}`));
  const own = blocks.filter(({ field }) => structure.emission.fields.includes(field));
  if (own.length > 1 && !(own.length === 2 && scaledMeanPrior(priorsOf(own[1].field)[0])))
    throw refuse(
      `under these priors ${own.map(({ field }) => field.name).join(" and ")} do not. With family.normal they do ` +
        "if one is fixed, or under { conjugate: true, variance: dist.inverseGamma(...) }",
    );

  const theta = exampleOf(structure);
  const logWeight = theta.logWeight as number[];
  const logDensities = new Float64Array(length * process.states);
  fillLogDensities(structure.observed.emissions(theta), 0, length, logDensities);
  const unused = createRandom(0);
  const integrated = (z: Path, over: readonly Block[]): number => {
    const statistics = structure.statistics(theta, { path: z }, unused);
    const logPath = sum(statistics.transition().starts.map((count, k) => timesLog(count, logWeight[k])));
    const prior = logPriorOf(
      over.map(({ field }) => field),
      theta,
    );
    return logPath + prior - logScan(over, theta, theta, statistics);
  };
  const weights = blocks.filter((block) => !own.includes(block));
  return {
    count: process.states,
    length,
    logJoint(z) {
      let logEmitted = 0;
      for (let i = 0; i < length; i++) logEmitted += logDensities[i * process.states + z[i]];
      return logEmitted + integrated(z, blocks);
    },
    logPrior: (z) => integrated(z, weights),
    drawPrior: (random: Random, out) => process.simulate(drawFromPrior(process.fields, random), out, random),
    responsibilities: (seed) =>
      smooth({ structure }, fields.some(isFree) ? em({ structure }, { seed, iterations: 200 }).parameters : {}),
  };
}
