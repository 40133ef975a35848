/**
 * The open segments of one state, by age. Each weight is kept twice: as a number, so that the weight of ending is a
 * dot product with the pmf, and as a logarithm, which takes over whenever that product is too small to be trusted.
 */
import { exponential, UNITS_PER_NAT } from "./exp";
import { addLanes, get, set } from "./memory";

/** Weights stay below 1e30, and they and the pmf are flushed to 0 below 1e-150: a term that is lost is under 1e-120. */
const LOG_LARGEST: f64 = 69;
const LOG_SMALLEST: f64 = -345;
export const TRUSTED_ABOVE: f64 = 1e-100;
/** Vector loops read this many empty cells past the oldest cohort. */
export const OVERRUN: i32 = 4;

@inline export function flushedExp(x: f64): f64 {
  return x > LOG_SMALLEST ? f64x2.extract_lane(exponential(f64x2.splat(x * UNITS_PER_NAT)), 0) : 0;
}

@unmanaged export class Cohorts {
  /** The log of the factor that all the weights share. An emission changes only this. */
  level: f64;
  logThreshold: f64;
  /** The weight of ending at the last step, and its logarithm. */
  exit: f64;
  logExit: f64;
  /** Arrays by age. Those of the weights slide down by a cell at each step, from `home`, so that nothing is moved. */
  pmf: usize;
  logPmf: usize;
  logSurvival: usize;
  weight: usize;
  logWeight: usize;
  home: usize;
  tabulated: i32;
  /** The ages of the live cohorts. There are none if `oldest` is 0. */
  youngest: i32;
  oldest: i32;

  clear(): void {
    this.slideTo(this.home - ((<usize>(OVERRUN + 1)) << 3));
    for (let age = 1; age <= OVERRUN; age++) this.put(age, -Infinity);
    this.oldest = 0;
    this.level = -Infinity;
  }

  /** Ages every cohort by a step, and opens one with the given weight. */
  @inline enter(logEntry: f64): void {
    if (this.oldest === 0) {
      if (logEntry === -Infinity) return;
      this.level = logEntry;
    } else if (logEntry - this.level > LOG_LARGEST) this.rebase(logEntry);
    if (<i32>((this.home - this.weight) >> 3) > 2 * this.oldest + 256) this.goHome();
    this.slideTo(this.weight - 8);
    this.put(1, logEntry - this.level);
    this.youngest = logEntry > -Infinity ? 1 : this.youngest + 1;
    this.oldest++;
  }

  /** Finds the weight of ending now. `opening` is the age, or 0, of a cohort that may have begun before the data. */
  @inline leave(isCensored: bool, opening: i32): void {
    const logLaw = isCensored ? this.logSurvival : this.logPmf;
    const mass = isCensored || opening === this.oldest ? 0 : this.dot();
    if (mass > TRUSTED_ABOVE) {
      this.logExit = this.level + Math.log(mass);
      const exit = mass * flushedExp(this.level);
      this.exit = exit > 1e-150 ? exit : 0;
    } else {
      this.logExit = this.sumInLogs(logLaw, opening);
      this.exit = flushedExp(this.logExit);
    }
    const logNegligible = this.logExit - this.level + this.logThreshold;
    let age = this.oldest;
    while (age >= this.youngest && get(this.logWeight, age) + get(age === opening ? this.logSurvival : logLaw, age) < logNegligible)
      this.put(age--, -Infinity);
    while (age >= this.youngest && get(this.logWeight, age) + get(this.logSurvival, age + 1) === -Infinity) this.put(age--, -Infinity);
    this.oldest = age;
    if (age < this.youngest) this.clear();
  }

  @inline private dot(): f64 {
    const weight = this.weight;
    const pmf = this.pmf;
    let even = f64x2.splat(0);
    let odd = even;
    // The youngest weight has only just been stored, and a vector load of it would wait.
    for (let at = (<usize>(this.youngest + 1)) << 3, last = (<usize>this.oldest) << 3; at <= last; at += 32) {
      even = f64x2.add(even, f64x2.mul(v128.load(weight + at), v128.load(pmf + at)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(weight + at, 16), v128.load(pmf + at, 16)));
    }
    return addLanes(f64x2.add(even, odd)) + get(weight, this.youngest) * get(pmf, this.youngest);
  }

  private sumInLogs(logLaw: usize, opening: i32): f64 {
    const last = opening === this.oldest ? opening - 1 : this.oldest;
    const logOpening = last < this.oldest ? get(this.logWeight, opening) + get(this.logSurvival, opening) : -Infinity;
    let largest = logOpening;
    let heaviest = get(this.logWeight, this.oldest);
    for (let age = this.youngest; age <= last; age++) {
      const logWeight = get(this.logWeight, age);
      if (logWeight > heaviest) heaviest = logWeight;
      if (logWeight + get(logLaw, age) > largest) largest = logWeight + get(logLaw, age);
    }
    if (largest === -Infinity) return largest;
    let totals = f64x2(flushedExp(logOpening - largest), 0);
    for (let age = this.youngest; age <= last; age += 2) {
      const at = (<usize>age) << 3;
      let terms = f64x2.add(v128.load(this.logWeight + at), v128.load(logLaw + at));
      if (age === last) terms = f64x2.replace_lane(terms, 1, -Infinity);
      totals = f64x2.add(totals, exponential(f64x2.mul(f64x2.sub(terms, f64x2.splat(largest)), f64x2.splat(UNITS_PER_NAT))));
    }
    const logTotal = this.level + largest + Math.log(addLanes(totals));
    if (heaviest < -LOG_LARGEST) this.rebase(this.level + heaviest);
    return logTotal;
  }

  private rebase(level: f64): void {
    const shift = f64x2.splat(this.level - level);
    for (let age = this.youngest; age <= this.oldest; age += 2) {
      const at = (<usize>age) << 3;
      const logWeights = f64x2.add(v128.load(this.logWeight + at), shift);
      const weights = exponential(f64x2.mul(logWeights, f64x2.splat(UNITS_PER_NAT)));
      v128.store(this.logWeight + at, logWeights);
      v128.store(this.weight + at, v128.and(weights, f64x2.gt(logWeights, f64x2.splat(LOG_SMALLEST))));
    }
    this.level = level;
  }

  /** Keeps the sliding arrays within a few pages of memory. */
  private goHome(): void {
    const bytes = (<usize>(this.oldest + OVERRUN + 1)) << 3;
    const distance = this.home - bytes - this.weight;
    memory.copy(this.weight + distance, this.weight, bytes);
    memory.copy(this.logWeight + distance, this.logWeight, bytes);
    this.slideTo(this.weight + distance);
  }

  @inline private slideTo(weight: usize): void {
    this.logWeight += weight - this.weight;
    this.weight = weight;
  }

  @inline private put(age: i32, logWeight: f64): void {
    set(this.logWeight, age, logWeight);
    set(this.weight, age, flushedExp(logWeight));
  }
}
