/** Metropolis-Hastings with proposals that do not depend on the current state. */
import { type Distribution, isDistribution } from "../../src/distributions/distribution.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { drawHeld, heldIn, hold, logDensityHeld } from "../../src/exact-positions.js";
import type { Kernel, StepContext } from "../../src/kernel.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { type Circular, isWithinTurn, wrapAngles } from "../../src/numerics/circle.js";
import { dot } from "../../src/numerics/matrix.js";
import { coordinatesOf, type Value } from "../../src/transforms.js";
import { displace, type Shape, whiten } from "../adaptation/covariance.js";
import { Block, type BlockOptions, type Point, settle, type Target } from "../block.js";
import { checkNames, namedIn } from "../parameters.js";
import { accept } from "./accept.js";
import { type Proposal, proposalKernel } from "./metropolis.js";
import { type PilotTuning, pilotStep, startPilot } from "./pilot.js";

export interface IndependenceOptions extends BlockOptions {
  /** A distribution for each parameter to move, on its natural scale. Its tails should be no lighter than the target's. */
  readonly proposal?: Readonly<Record<string, Distribution<unknown>>>;
}

const DEGREES = 5;

/**
 * The independence sampler (Tierney 1994). Without a `proposal` it uses a Student-t on the unconstrained scale, fitted
 * to a warm-up of slice sampling.
 */
export function independence<State>(options: IndependenceOptions = {}): Kernel<State> {
  checkKeys("independence", options, ["over", "proposal"]);
  const { over, proposal } = options;
  if (proposal === undefined) return fitted(new Block("independence", over));
  if (over !== undefined) throw new InputError('independence moves what "proposal" names. Leave out "over".');
  return given(proposal);
}

function given<State>(proposal: NonNullable<IndependenceOptions["proposal"]>): Kernel<State> {
  const names = namedIn("The proposal of independence", proposal, "{ mu: dist.normal(0, 1) }");
  for (const name of names)
    if (!isDistribution(proposal[name]))
      throw new InputError(`The proposal for ${name} must be a distribution, but is ${show(proposal[name])}.`);
  const description = `independence(${names.map((name) => `${name} ~ ${proposal[name]}`).join(", ")})`;
  const kernel = proposalKernel<State>(description, (state, random) => {
    const values: Record<string, Value> = {};
    let logHastings = 0;
    for (const name of names) {
      const law = proposal[name] as Distribution<Value>;
      const drawn = drawHeld(law, random);
      hold(values, name, drawn);
      logHastings += logDensityHeld(law, heldIn(state, name)) - logDensityHeld(law, drawn);
    }
    return { values, logHastings } as Proposal<State>;
  });
  return {
    ...kernel,
    start(model, state): void {
      checkNames("independence", names, state);
      for (const name of model.circular ? names : [])
        checkAngles(name, proposal[name], model.coordinates?.([name]).isCircular);
    },
  };
}

/** A law on the line would cover some directions twice, or miss those beyond ±π. */
function checkAngles(name: string, law: Distribution<unknown>, isCircular: Circular): void {
  const proposed = coordinatesOf(name, law.support);
  if (isCircular?.some((is, index) => is && !proposed[index]?.isCircular))
    throw new InputError(
      `${name} is an angle, so its proposal must be a distribution on the circle, such as dist.vonMises, but is ${law}.`,
    );
}

/**
 * One step with a Student-t proposal of the given centre and scale. An angle keeps to the one turn about that centre,
 * where it has only one position and so only one proposal density.
 */
export function proposeFromShape<State>(
  move: string,
  target: Target<State>,
  shape: Shape,
  degrees: number,
  context: StepContext<State>,
): Point<State> {
  const { random } = context;
  const { isCircular } = target.coordinates;
  const size = shape.centre.length;
  const logProposal = ({ position }: Point<State>): number => {
    const z = whiten(shape, wrapAngles(position, isCircular, shape.centre));
    return (-(degrees + size) / 2) * Math.log1p(dot(z, z) / degrees);
  };
  const spread = Math.sqrt(degrees / 2 / Math.exp(random.logGamma(degrees / 2)));
  const [from, to] = [target.start, target.at(displace(shape, shape.centre, arrayOf(size, random.normal), spread))];
  const logRatio = to.logDensity - from.logDensity + logProposal(from) - logProposal(to);
  return accept(move, isWithinTurn(to.position, isCircular, shape.centre) ? logRatio : -Infinity, context) ? to : from;
}

function fitted<State>(block: Block): Kernel<State> {
  return {
    description: block.description,
    start: (model, state) => startPilot(block.coordinates(model).read(state), true),
    step(state, context, tuning: PilotTuning): State {
      const target = block.target(state, context);
      const point =
        pilotStep(target, tuning, 1, context) ??
        proposeFromShape(block.description, target, tuning.shape, DEGREES, context);
      return settle(state, point.state, context);
    },
  };
}
