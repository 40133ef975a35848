/**
 * Splits a state in two, or merges two (Richardson and Green 1997; for HMMs, Cappé, Robert and Rydén 2003). The hidden
 * states are summed out, so nothing is reallocated. Any two states may merge, and near ones are tried more often.
 */
import type { Move } from "../../src/move.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { logAddExp, logLogistic } from "../../src/numerics/log-space.js";
import type { Value } from "../../src/transforms.js";
import { type Field, isFree, type ParameterValues } from "../parameters/field.js";
import { type Anatomy, changeVectors, entries, type HiddenLeg, type Ladder, orImpossible } from "./anatomy.js";
import { drawLogOdds, logOddsDensity, logShareSlope } from "./log-odds.js";
import { inserted, removed } from "./splice.js";
import type { Entries, Splitter } from "./splitter.js";

export interface Split {
  /** The state to split. The first of the two takes its place among the others. */
  readonly parent: number;
  /** The number of the second. */
  readonly place: number;
  /** The first one's share of the parent's probability, in each vector over the states. */
  readonly logOdds: readonly number[];
  /** What each splitter drew. */
  readonly drawn: readonly number[][];
}

/** The numbers of the first and the second state. */
export type Pair = readonly [number, number];

/** The splitters that lead to this many states. Between them they have every free field with an entry for each state. */
export type SplittersAt = (count: number) => readonly Splitter[];

const SHARE_SHAPE = 2;
/** Rows of the transition matrix are divided evenly, since a merge learns the true share only from the merged row. */
const SHARE_OF_A_ROW = 0.5;

export function splitMerge(ladder: Ladder, splittersAt: SplittersAt): Move<ParameterValues, Split, Pair> {
  return { forward: split(ladder, splittersAt), reverse: merge(ladder, splittersAt) };
}

function entriesAt({ fields }: Splitter, parameters: ParameterValues, state: number): Entries {
  return fields.map((field) => entries(parameters, field)[state]);
}

/** The first state's share of the pair: that of the weights, or in an HMM that of the parent's moves to itself. */
function leadingShare({ across }: Anatomy, parent: number, logOdds: readonly number[]): number {
  return Math.exp(logLogistic(logOdds[across[0].stateAxes === 2 ? parent : 0]));
}

function isOfRows({ fields }: Splitter): boolean {
  return fields[0].stateAxes === 2;
}

function fixedFields({ own }: Anatomy): Field[] {
  return own.filter((field) => !isFree(field));
}

function split(ladder: Ladder, splittersAt: SplittersAt): HiddenLeg<Split, Pair> {
  return {
    name: "split",
    when: (state) => ladder.of(state).count < ladder.most,
    auxiliary(state) {
      const anatomy = ladder.of(state);
      const { count, across } = anatomy;
      const splitters = splittersAt(count + 1);
      const vectors = sum(across.map(({ stateAxes }) => (stateAxes === 2 ? count : 1)));
      return {
        sample(random) {
          const [parent, place] = [random.integer(count), random.integer(count + 1)];
          const logOdds = arrayOf(vectors, () => drawLogOdds(random, SHARE_SHAPE, SHARE_SHAPE));
          const share = leadingShare(anatomy, parent, logOdds);
          return { parent, place, logOdds, drawn: splitters.map((splitter) => splitter.draw(random, share)) };
        },
        logDensity({ parent, logOdds, drawn }) {
          const share = leadingShare(anatomy, parent, logOdds);
          let total = -Math.log(count * (count + 1));
          for (const x of logOdds) total += logOddsDensity(x, SHARE_SHAPE, SHARE_SHAPE);
          for (const [index, splitter] of splitters.entries()) total += splitter.logDensity(drawn[index], share);
          return orImpossible(total);
        },
      };
    },
    map(state, { parent, place, logOdds, drawn }) {
      const larger = ladder.of(state, 1);
      const next = { ...state, ...larger.fixed, [ladder.variable]: larger.count };
      const first = parent < place ? parent : parent + 1;
      const divide = <Item extends Value>(items: readonly Item[], ofFirst: Item, ofSecond: Item): Item[] => {
        const divided = inserted(items, place, ofSecond);
        divided[first] = ofFirst;
        return divided;
      };

      let [logJacobian, vectors] = [0, 0];
      changeVectors(larger, next, (vector) => {
        const x = logOdds[vectors++];
        logJacobian += vector[parent] + logShareSlope(x);
        return divide(vector, vector[parent] + logLogistic(x), vector[parent] + logLogistic(-x));
      });
      const share = leadingShare(larger, parent, logOdds);
      for (const [index, splitter] of splittersAt(larger.count).entries()) {
        const whole = entriesAt(splitter, next, parent);
        const parts = splitter.split(whole, isOfRows(splitter) ? SHARE_OF_A_ROW : share, drawn[index]);
        logJacobian += parts.logJacobian;
        for (const [at, field] of splitter.fields.entries())
          next[field.key] = divide(entries(next, field), parts.first[at], parts.second[at]);
      }
      for (const field of fixedFields(larger)) next[field.key] = [...entries(next, field), entries(next, field)[0]];
      return { state: next, auxiliary: [first, place], logJacobian: orImpossible(logJacobian) };
    },
  };
}

/** The relative chance of each state as the partner of `first`. */
function affinities(splitters: readonly Splitter[], state: ParameterValues, count: number, first: number): number[] {
  // Two states that should merge need not have like rows in the transition matrix.
  const compared = splitters.filter((splitter) => !isOfRows(splitter));
  const ofFirst = compared.map((splitter) => entriesAt(splitter, state, first));
  return arrayOf(count, (second) => {
    if (second === first) return 0;
    let separation = 0;
    for (let index = 0; index < compared.length; index++)
      separation += compared[index].separation(ofFirst[index], entriesAt(compared[index], state, second));
    return 1e-9 + (1 / (1 + separation) ** 2 || 0);
  });
}

function merge(ladder: Ladder, splittersAt: SplittersAt): HiddenLeg<Pair, Split> {
  return {
    name: "merge",
    when: (state) => ladder.of(state).count > ladder.least,
    auxiliary(state) {
      const { count } = ladder.of(state);
      const known: number[][] = [];
      const partnersOf = (first: number): number[] => {
        known[first] ??= affinities(splittersAt(count), state, count, first);
        return known[first];
      };
      return {
        sample(random) {
          const first = random.integer(count);
          return [first, random.index(partnersOf(first))];
        },
        logDensity([first, second]) {
          const weights = partnersOf(first);
          return Math.log(weights[second] / sum(weights) / count);
        },
      };
    },
    map(state, [first, place]) {
      const smaller = ladder.of(state, -1);
      const next = { ...state, ...smaller.fixed, [ladder.variable]: smaller.count };
      const parent = first < place ? first : first - 1;
      const join = <Item extends Value>(items: readonly Item[], whole: Item): Item[] => {
        const joined = removed(items, place);
        joined[parent] = whole;
        return joined;
      };

      let logJacobian = 0;
      const splitters = splittersAt(smaller.count + 1);
      const [logOdds, drawn] = [[] as number[], [] as number[][]];
      const mergeWith = (splitter: Splitter, share: number): void => {
        const merged = splitter.merge(entriesAt(splitter, state, first), entriesAt(splitter, state, place), share);
        logJacobian -= merged.logJacobian;
        drawn[splitters.indexOf(splitter)] = merged.drawn;
        for (const [at, field] of splitter.fields.entries())
          next[field.key] = join(entries(state, field), merged.whole[at]);
      };

      for (const splitter of splitters) if (isOfRows(splitter)) mergeWith(splitter, SHARE_OF_A_ROW);
      changeVectors(smaller, next, (vector) => {
        const [x, logTotal] = [vector[first] - vector[place], logAddExp(vector[first], vector[place])];
        logOdds.push(x);
        logJacobian -= logTotal + logShareSlope(x);
        return join(vector, logTotal);
      });
      const share = leadingShare(smaller, parent, logOdds);
      for (const splitter of splitters) if (!isOfRows(splitter)) mergeWith(splitter, share);
      for (const field of fixedFields(smaller)) next[field.key] = entries(next, field).slice(1);
      return { state: next, auxiliary: { parent, place, logOdds, drawn }, logJacobian: orImpossible(logJacobian) };
    },
  };
}
