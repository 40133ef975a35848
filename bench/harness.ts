/** What a benchmark suite is, and the clocks and processes that suites measure with. */
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** One figure. Timings of two machines do not compare, so only a ratio within the run, or a size, has a mark. */
export interface Row {
  readonly work: string;
  readonly measured: number;
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** The raw figures behind a ratio. */
  readonly detail?: string;
}

/** The default export of each file in suites/. It yields a sentence where it has to skip something. */
export type Suite = () => AsyncIterable<Row | string> | Iterable<Row | string>;

/** Workloads, compiled peers and scratch files. Git ignores it. */
export const CACHE = "bench/.cache";
mkdirSync(CACHE, { recursive: true });

/** Stan takes many minutes, so it runs only under `npm run bench -- --stan`. */
export const withStan = process.argv.includes("--stan");

export function secondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** The least of several timings: noise only ever adds. The first also warms the compiler up. */
export function bestSeconds(work: () => unknown, repeats = 5): number {
  return Math.min(...Array.from({ length: repeats }, () => secondsOf(work)));
}

/** The least result of each of several timings, taken in turns, so that a slow spell of the machine falls on all alike. */
export function bestInTurns(timings: readonly (() => number)[], rounds = 3): number[] {
  const results = Array.from({ length: rounds }, () => timings.map((timing) => timing()));
  return timings.map((_, index) => Math.min(...results.map((round) => round[index])));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`;
}

export function execute(command: string, args: readonly string[]): { stdout: string; stderr: string } {
  const { status, error, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

export interface ProcessCost {
  readonly seconds: number;
  readonly peakMegabytes: number;
  readonly stdout: string;
}

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

function runNode(args: readonly string[]): ProcessCost {
  const start = performance.now();
  const { stdout, stderr } = execute(process.execPath, ["--import", REPORT_MEMORY, ...args]);
  const kilobytes = Math.max(...Array.from(stderr.matchAll(/peak (\d+)/g), ([, peak]) => Number(peak)));
  return { seconds: (performance.now() - start) / 1000, peakMegabytes: kilobytes / 1024, stdout };
}

/** The built command, from start-up to exit. */
export function runErgodic(...args: string[]): ProcessCost {
  return runNode(["dist/cli/main.js", ...args]);
}

/** A TypeScript script in a process of its own, so that the peak memory is its alone. */
export function runScript(path: string, ...args: string[]): ProcessCost {
  return runNode([bundle(path), ...args]);
}

/** Compiles as the build does. Under tsx, every closure would pay for keeping its name. */
export function bundle(path: string): string {
  const outfile = join(CACHE, `${path.replaceAll("/", "-").replace(/\.ts$/, "")}.mjs`);
  buildSync({
    entryPoints: [path],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["esbuild"],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  return outfile;
}
