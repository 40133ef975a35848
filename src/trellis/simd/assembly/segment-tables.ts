/** What the passes over a semi-Markov chain share: its jumps, its cohorts, and the tables of ../../segments/filter.ts. */
import { Cohorts } from "./cohorts";

export let states: i32 = 0;
let records: usize = 0;
/** Row j holds the probabilities of jumping into j. */
export let jump: usize = 0;
export let logJump: usize = 0;
export let logInitial: usize = 0;
export let startsAnywhere: bool = false;
export let logFactor: usize = 0;
export let logEntry: usize = 0;
export let logExit: usize = 0;
export let oldest: usize = 0;

@inline export function cohortsOf(state: i32): Cohorts {
  return changetype<Cohorts>(records + ((<usize>state) << 7));
}

export function setJumps(count: i32, room: usize, into: usize, logInto: usize, logFirst: usize, isCut: bool): void {
  states = count;
  records = room;
  jump = into;
  logJump = logInto;
  logInitial = logFirst;
  startsAnywhere = isCut;
}

export function setSegmentTables(factors: usize, entries: usize, exits: usize, ages: usize): void {
  logFactor = factors;
  logEntry = entries;
  logExit = exits;
  oldest = ages;
}
