/** The Gibbs scan of a hidden-state model with conjugate priors, and what follows from knowing its density. */
import type { Allocations, GibbsScan } from "../../evidence/capabilities.js";
import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";
import { timesLog } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { IndependentTransitions, Path } from "../../src/trellis/transitions.js";
import { type Field, isFree, type ParameterValues } from "../parameters/field.js";
import { drawFromPrior, logPriorOf } from "../parameters/field-entries.js";
import type { Part } from "../parameters/part.js";
import { smooth } from "./at-parameters.js";
import { em } from "./em.js";
import type { Statistics, Structure } from "./structure.js";

interface Block {
  readonly field: Field;
  logDensity(target: ParameterValues, statistics: Statistics, given: ParameterValues): number;
}

/** The free fields of one part, in the order of its scan. */
interface PartScan {
  readonly blocks: readonly Block[];
  /** Whether they are the joint law of those fields given the path. */
  readonly isJoint: boolean;
}

type Refuse = (cause: string) => Error;

function scanOf(
  part: Part<ParameterValues, never>,
  statisticsIn: (all: Statistics) => unknown,
  refuse: Refuse,
): PartScan {
  const { steps = {}, isJoint = false } = part.scan?.() ?? {};
  const order = Object.keys(steps);
  const free = part.fields.filter(isFree).sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  const blocks = free.map((field): Block => {
    const step = steps[field.name];
    if (!step) throw refuse(`${field.name} has none here`);
    return { field, logDensity: (target, all, given) => step.logDensity(target, statisticsIn(all) as never, given) };
  });
  return { blocks, isJoint: isJoint || blocks.length <= 1 };
}

/** That of each column, and last that of the process. */
function scansOf({ columns, process }: Structure, refuse: Refuse): PartScan[] {
  if (columns.some(({ components }) => !components.scan)) throw refuse("this family has none");
  if (!process.scan) throw refuse("this model's hidden states have none");
  return [
    ...columns.map(({ components }, c) => scanOf(components, (all) => all.column(c), refuse)),
    scanOf(process, (all) => all.transition(), refuse),
  ];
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
  const blocks = scansOf(structure, refuse).flatMap((scan) => scan.blocks);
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
  if (structure.known) throw refuse("its draws would not keep to the known states");
  const scans = scansOf(structure, (cause) => refuse(`that takes a conjugate prior, but ${cause}`));
  const tangled = scans.find(({ isJoint }) => !isJoint);
  if (tangled)
    throw refuse(
      `under these priors ${tangled.blocks.map(({ field }) => field.name).join(" and ")} do not. With family.normal they do ` +
        "if one is fixed, or under { conjugate: true, variance: dist.inverseGamma(...) }",
    );
  if (!structure.observed.hasExactWeights && structure.emission.fields.some(isFree))
    throw refuse("with parts of some observations missing they do not");
  const [blocks, weights] = [scans.flatMap((scan) => scan.blocks), scans[scans.length - 1].blocks];

  const theta = exampleOf(structure);
  const { logWeight } = process.transitions(theta) as IndependentTransitions;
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
