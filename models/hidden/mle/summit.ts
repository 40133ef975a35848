/** From the short climbs of EM to the highest maximum, with the curvature there. */
import { sum } from "../../../src/numerics/arrays.js";
import { type Curvature, climbAlong, curvatureAt, naturalSteps, newtonMove } from "../../../src/numerics/peak.js";
import type { ParameterValues } from "../../parameters/field.js";
import { type Climb, climb, ranked } from "../climb.js";
import { inAscendingOrder } from "../search.js";
import type { Likelihood, Neighbourhood } from "./surface.js";

/** The information is a square matrix of this size, and each of its rows costs a dozen passes over the data. */
export const MOST_PARAMETERS = 500;

export interface Summit extends Climb {
  /** How many starts led here. */
  readonly starts: number;
  /** Whether its neighbourhood has been searched along every axis. */
  readonly isExamined?: boolean;
  /** Absent if it is a spike, did not converge, or has too many parameters. */
  readonly shape?: Neighbourhood & Curvature;
}

export interface Effort {
  /** How many of the candidates are climbed to the top. More follow while the best has been reached only once. */
  readonly finalists: number;
  readonly varianceFloor?: number;
}

/** In nats. Climbs that end this close have found one maximum, and one that is this far behind will not catch up. */
const [SAME, HOPELESS] = [0.005, 10];
/** EM creeps near the top, so it goes all the way only where L-BFGS cannot take over. */
const [LONG_CLIMB, WHOLE_CLIMB] = [
  { iterations: 300, tolerance: 1e-4 },
  { iterations: 2000, tolerance: 1e-6 },
];
const MOST_ROUNDS = 10;
/** What Newton's method may still promise: when to stop, and what counts as having converged if it cannot be had. */
const [FINISHED, CONVERGED] = [1e-8, 1e-4];

/** The maxima that the best of the candidates lead to, best first. */
export function summitsOf(likelihood: Likelihood, candidates: readonly Climb[], effort: Effort): Summit[] {
  const { structure, coordinates } = likelihood;
  const [{ finalists, varianceFloor }, size] = [effort, coordinates.names.length];
  const isSmall = size > 0 && size <= MOST_PARAMETERS;
  const isSmooth = (top: Climb): boolean => isSmall && !top.isDegenerate && top.logLikelihood > -Infinity;
  const ascent = new Ascent(likelihood, varianceFloor);

  let summits: Summit[] = [];
  const record = (found: Summit): void => {
    const isSame = ({ logLikelihood, isDegenerate }: Summit): boolean =>
      isDegenerate === found.isDegenerate && Math.abs(logLikelihood - found.logLikelihood) < SAME;
    const same = [found, ...summits.filter(isSame)];
    const kept = same.find(({ isExamined }) => isExamined) ?? ranked(same)[0];
    const starts = sum(same.map((own) => own.starts));
    summits = ranked([...summits.filter((other) => !isSame(other)), { ...kept, starts }]);
  };

  for (const [index, { parameters }] of ranked(candidates).entries()) {
    let top = climb(structure, parameters, { ...(isSmall ? LONG_CLIMB : WHOLE_CLIMB), varianceFloor });
    const toBeat = summits.find(isSmooth)?.logLikelihood ?? -Infinity;
    if (isSmooth(top) && !top.converged && top.logLikelihood > toBeat - HOPELESS)
      top = ascent.arrival(ascent.from(top.parameters));
    record({ ...top, starts: 1 });
    while (index + 1 >= finalists && isSmooth(summits[0]) && !summits[0].isExamined) {
      const best = summits.shift() as Summit;
      record({ ...ascent.examine(best.parameters), starts: best.starts, isExamined: true });
    }
    if (index + 1 >= finalists && summits[0].starts > 1 && !summits[0].isDegenerate) break;
  }
  return summits;
}

/** The last of the way, by the gradient. That knows nothing of the floor of the variances, so EM watches for spikes. */
class Ascent {
  constructor(
    private readonly likelihood: Likelihood,
    private readonly varianceFloor?: number,
  ) {}

  from(parameters: ParameterValues): ParameterValues {
    const near = this.likelihood.about(parameters);
    return this.along(near, naturalSteps(near.surface, near.position, near.axes));
  }

  /** On a spike, it is brought back to the floor. */
  arrival(parameters: ParameterValues): Climb {
    const { structure } = this.likelihood;
    const next = climb(structure, parameters, { iterations: 1, tolerance: 0, varianceFloor: this.varianceFloor });
    return next.isDegenerate ? next : { ...next, parameters, logLikelihood: next.trace[0] };
  }

  /** Climbs until no axis leads higher, as one may from a probability that EM has put at 0, nor does Newton's step. */
  examine(start: ParameterValues): Omit<Summit, "starts"> {
    const { likelihood } = this;
    let parameters = this.from(start);
    for (let round = 1, lastGain = Infinity; ; round++) {
      const top = this.arrival(inAscendingOrder(likelihood.structure, parameters, likelihood.fields));
      if (top.isDegenerate || round > MOST_ROUNDS) return top;
      const near = likelihood.about(top.parameters);
      const found = curvatureAt(near.surface, near.position, near.axes);
      if (found instanceof Float64Array) {
        parameters = this.from(near.parametersAt(found));
        continue;
      }
      const { gain } = newtonMove(near.surface, near.position, found.basis);
      if (gain < FINISHED || (gain < CONVERGED && (gain > lastGain / 10 || round === MOST_ROUNDS)))
        return { ...top, converged: true, shape: { ...near, ...found } };
      [parameters, lastGain] = [this.along(near, found.basis), gain];
    }
  }

  private along({ surface, position, parametersAt }: Neighbourhood, steps: readonly Float64Array[]): ParameterValues {
    return parametersAt(climbAlong(surface, position, steps, (at) => this.arrival(parametersAt(at)).isDegenerate));
  }
}
