/**
 * The birth of a state drawn from its prior, and the death of one. Richardson and Green (1997) do this for empty
 * components only. With the hidden states summed out any state can die, as in Cappé, Robert and Rydén (2003).
 */
import type { Move } from "../../src/move.js";
import { sum } from "../../src/numerics/arrays.js";
import { logLogistic, logSumExp } from "../../src/numerics/log-space.js";
import type { Value } from "../../src/transforms.js";
import { type Field, type ParameterValues, type Prior, priorsOf } from "../parameters/field.js";
import { logStationary } from "../processes/stationary.js";
import {
  type Anatomy,
  changeVectors,
  concentrationOf,
  entries,
  type HiddenLeg,
  type Ladder,
  orImpossible,
} from "./anatomy.js";
import { drawLogOdds, logOddsDensity, logShareSlope } from "./log-odds.js";
import { inserted, removed } from "./splice.js";

export interface Newborn {
  /** Its number among the states. */
  readonly place: number;
  /** Its entry of each field that has one for every state. */
  readonly own: ParameterValues;
  /** Its share of each of the probability vectors that were there before. */
  readonly logOdds: readonly number[];
}

export function birthDeath(ladder: Ladder): Move<ParameterValues, Newborn, number> {
  return { forward: birth(ladder), reverse: death(ladder) };
}

/** The Beta law that the prior gives to the share of the state at `place`, in each vector but that state's own row. */
function shareShapes({ across, count }: Anatomy, place: number): [number, number][] {
  const shapes: [number, number][] = [];
  for (const field of across) {
    for (let row = 0; row < (field.stateAxes === 2 ? count : 1); row++) {
      if (field.stateAxes === 2 && row === place) continue;
      const concentration = concentrationOf(field, row);
      shapes.push([concentration[place], sum(removed(concentration, place))]);
    }
  }
  return shapes;
}

/** Adds a state's entries from the last field back, since a prior may depend on the fields after its own. */
function withEntries(
  larger: Anatomy,
  state: ParameterValues,
  place: number,
  entryOf: (field: Field, prior: Prior, soFar: ParameterValues) => Value,
): ParameterValues {
  const next = { ...state };
  for (let index = larger.own.length - 1; index >= 0; index--) {
    const field = larger.own[index];
    next[field.key] = inserted(entries(state, field), place, entryOf(field, priorsOf(field)[place], next));
  }
  return next;
}

/** For a vector of `count` probabilities, which shrink together to make room. */
function logJacobianOfRoom(logOdds: readonly number[], count: number): number {
  return sum(logOdds.map((x) => (count - 1) * logLogistic(-x) + logShareSlope(x)));
}

function birth(ladder: Ladder): HiddenLeg<Newborn, number> {
  return {
    name: "birth",
    when: (state) => ladder.of(state).count < ladder.most,
    auxiliary(state) {
      const larger = ladder.of(state, 1);
      return {
        sample(random) {
          const [place, own] = [random.integer(larger.count), {} as ParameterValues];
          withEntries(larger, state, place, ({ key }, prior, soFar) => {
            own[key] = prior.draw(random, soFar, place);
            return own[key];
          });
          return { place, own, logOdds: shareShapes(larger, place).map(([a, b]) => drawLogOdds(random, a, b)) };
        },
        logDensity({ place, own, logOdds }) {
          let total = -Math.log(larger.count);
          withEntries(larger, state, place, ({ key }, prior, soFar) => {
            total += prior.logDensity(own[key], soFar, place);
            return own[key];
          });
          for (const [index, [a, b]] of shareShapes(larger, place).entries())
            total += logOddsDensity(logOdds[index], a, b);
          return orImpossible(total);
        },
      };
    },
    map(state, { place, own, logOdds }) {
      const larger = ladder.of(state, 1);
      const widened = { ...state, ...larger.fixed, [ladder.variable]: larger.count };
      let next = 0;
      changeVectors(larger, widened, (vector) => {
        const x = logOdds[next++];
        const logRest = logLogistic(-x);
        return inserted(
          vector.map((entry) => entry + logRest),
          place,
          logLogistic(x),
        );
      });
      return {
        state: withEntries(larger, widened, place, ({ key }) => own[key]),
        auxiliary: place,
        logJacobian: orImpossible(logJacobianOfRoom(logOdds, larger.count - 1)),
      };
    },
  };
}

/** The fewer observations a state is expected to hold, the likelier its death is to be accepted, and to be tried. */
function frailties({ structure, count }: Anatomy, state: ParameterValues): number[] {
  const transitions = structure.process.transitions(state);
  if (transitions.kind !== "dense" && transitions.kind !== "independent") return new Array<number>(count).fill(1);
  const logShares = transitions.kind === "dense" ? logStationary(transitions.logMatrix) : transitions.logWeight;
  return logShares.map((logShare) => 1 / (1 + structure.length * Math.exp(logShare)));
}

function death(ladder: Ladder): HiddenLeg<number, Newborn> {
  return {
    name: "death",
    when: (state) => ladder.of(state).count > ladder.least,
    auxiliary(state) {
      const weights = frailties(ladder.of(state), state);
      return {
        sample: (random) => random.index(weights),
        logDensity: (place) => Math.log(weights[place] / sum(weights)),
      };
    },
    map(state, place) {
      const smaller = ladder.of(state, -1);
      const next = { ...state, ...smaller.fixed, [ladder.variable]: smaller.count };
      const [own, logOdds] = [{} as ParameterValues, [] as number[]];
      for (const field of smaller.own) {
        own[field.key] = entries(state, field)[place];
        next[field.key] = removed(entries(state, field), place);
      }
      changeVectors(smaller, next, (vector) => {
        const rest = removed(vector, place);
        const logRest = logSumExp(rest);
        logOdds.push(vector[place] - logRest);
        return rest.map((entry) => entry - logRest);
      });
      return {
        state: next,
        auxiliary: { place, own, logOdds },
        logJacobian: orImpossible(-logJacobianOfRoom(logOdds, smaller.count)),
      };
    },
  };
}
