/** Loads the WebAssembly kernels, once a thread, and hands out room in their memory. */
import type { Random } from "../../random.js";
import { KERNELS_BASE64 } from "./kernels.generated.js";

/** A byte offset into the module's memory. */
export type Address = number;

type Constant = { readonly value: number };

/** The exports of assembly/index.ts, where each is documented. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  heapBase(): Address;
  seed(a: number, b: number, c: number, d: number): void;
  resetLikelihood(): void;
  logLikelihood(): number;
  packProbabilities(rows: Address, steps: number, count: number): void;

  setNormal(parameters: Address, state: number, mean: number, sd: number, logHeight: number, bias: number): void;
  normalFactors(y: Address, steps: number, parameters: Address, states: number, out: Address): number;
  generalFactors(logDensities: Address, steps: number, bias: Address, states: number, out: Address): number;
  tabulate(logTable: Address, codes: number, bias: Address, states: number, table: Address, divisors: Address): void;
  tabulatedFactors(
    codes: Address,
    steps: number,
    table: Address,
    divisors: Address,
    states: number,
    out: Address,
  ): number;

  readonly TALLY_BLOCK: Constant;
  readonly TALLY_STATES: Constant;
  readonly tallyPath: Constant;
  readonly tallyValues: Constant;
  readonly tallyCentres: Constant;
  readonly tallyResults: Constant;
  tallyPairs(steps: number, stride: number, cells: number): void;
  tallyMoments(steps: number, states: number): void;

  filterIndependent(rows: Address, steps: number, states: number): void;
  sampleIndependent(rows: Address, steps: number, states: number, path: Address): void;

  filterDense(
    row: Address,
    steps: number,
    states: number,
    initial: Address,
    matrix: Address,
    starts: boolean,
    ends: boolean,
  ): number;
  sampleDense(alpha: Address, steps: number, states: number, transposed: Address, path: Address): void;
  smoothDense(
    alpha: Address,
    steps: number,
    states: number,
    matrix: Address,
    transposed: Address,
    ratio: Address,
    flow: Address,
  ): void;

  setMatrices(table: Address, entries: number, initial: Address, scratch: Address): void;
  filterVarying(row: Address, steps: number, codes: Address, states: number): number;
  sampleVarying(rows: Address, steps: number, codes: Address, states: number, path: Address): void;
  smoothVarying(rows: Address, steps: number, codes: Address, states: number, counts: Address): void;

  tabulateWords(
    count: number,
    states: number,
    prefix: Address,
    lastCode: Address,
    matrix: Address,
    factors: Address,
    logDivisors: Address,
    table: Address,
    transposed: Address,
    logScales: Address,
  ): void;
  filterWords(alpha: Address, words: Address, count: number): number;
  sampleWords(
    alpha: Address,
    words: Address,
    steps: number,
    length: number,
    into: Address,
    ending: Address,
    path: Address,
  ): void;

  setGraph(
    nodes: number,
    stateOf: Address,
    firstEdge: Address,
    source: Address,
    weight: Address,
    initial: Address,
    final: Address,
    scratch: Address,
  ): void;
  filterSparse(row: Address, steps: number, factors: Address, states: number, starts: boolean, ends: boolean): number;
  sampleSparse(alpha: Address, steps: number, path: Address): void;
  smoothSparse(alpha: Address, steps: number, counts: Address): void;

  setJumps(
    states: number,
    records: Address,
    jump: Address,
    logJump: Address,
    logInitial: Address,
    startsAnywhere: boolean,
  ): void;
  setSegmentTables(logFactor: Address, logEntry: Address, logExit: Address, oldest: Address): void;
  setCohorts(state: number, arrays: Address, capacity: number, logThreshold: number): void;
  setTabulated(state: number, ages: number): void;
  agesNeeded(state: number): number;
  filterSegments(from: number, to: number, start: number, end: number): number;
  segmentLogScale(): number;
  smoothSegments(
    start: number,
    end: number,
    exits: Address,
    out: Address,
    begins: Address,
    jumps: Address,
    lengths: Address,
    capacity: number,
  ): void;

  setBeam(
    states: number,
    logJump: Address,
    laws: Address,
    capacity: number,
    bulk: number,
    highest: number,
    logFactor: Address,
    logExit: Address,
    origin: Address,
  ): void;
  sampleBeam(start: number, end: number, logCeiling: Address, path: Address): number;
}

const PAGE_BYTES = 65_536;

/** The module's memory, which one pass owns at a time. It grows to the largest pass and is then reused. */
export class Arena {
  /** Changes whenever the memory is given to a new owner. */
  generation = 0;
  doubles: Float64Array;
  integers: Int32Array;
  private top = 0;

  constructor(readonly kernels: Kernels) {
    this.doubles = new Float64Array(kernels.memory.buffer);
    this.integers = new Int32Array(kernels.memory.buffer);
  }

  /** Frees everything. */
  reset(): number {
    this.top = this.kernels.heapBase();
    return ++this.generation;
  }

  /** Room for `count` doubles, on a cache line, holding whatever was there before. */
  allocate(count: number): Address {
    const address = Math.ceil(this.top / 64) * 64;
    this.top = address + 8 * Math.ceil(count);
    const shortfall = this.top - this.doubles.byteLength;
    if (shortfall > 0) {
      const { memory } = this.kernels;
      memory.grow(Math.ceil(shortfall / PAGE_BYTES));
      [this.doubles, this.integers] = [new Float64Array(memory.buffer), new Int32Array(memory.buffer)];
    }
    return address;
  }

  zeros(count: number): Address {
    const address = this.allocate(count);
    for (let index = 0; index < count; index++) this.doubles[address / 8 + index] = 0;
    return address;
  }

  /** A new array of doubles. */
  store(count: number, entry: (index: number) => number): Address {
    const address = this.allocate(count);
    for (let index = 0; index < count; index++) this.doubles[address / 8 + index] = entry(index);
    return address;
  }

  copyIntegers(values: Int32Array): Address {
    const address = this.allocate(values.length / 2);
    this.integers.set(values, address / 4);
    return address;
  }

  /** Starts the module's generator afresh from the chain's stream. */
  seed(random: Random): void {
    this.kernels.seed(random.uniform(), random.uniform(), random.uniform(), random.uniform());
  }

  storeIntegers(count: number, entry: (index: number) => number): Address {
    const address = this.allocate(count / 2);
    for (let index = 0; index < count; index++) this.integers[address / 4 + index] = entry(index);
    return address;
  }
}

/** The number of doubles in a row of `count`, padded to whole vectors. */
export function padded(count: number): number {
  return count + (count % 2);
}

let arena: Arena | null | undefined;

/** The thread's arena, or null where WebAssembly or its SIMD instructions are missing or forbidden. */
export function loadArena(): Arena | null {
  if (arena !== undefined) return arena;
  try {
    const binary = Uint8Array.from(atob(KERNELS_BASE64), (character) => character.charCodeAt(0));
    arena = new Arena(new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Kernels);
  } catch {
    arena = null;
  }
  return arena;
}

export function hasSimd(): boolean {
  return loadArena() !== null;
}

/** As `hasSimd`, but undefined if nothing on this thread has wanted the kernels yet. */
export function hadSimd(): boolean | undefined {
  return arena === undefined ? undefined : arena !== null;
}
