/** The programs in peers/, and the workloads that they and Ergodic share. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, execute } from "./harness.js";

export type Workload = "hmm-3x1e4.csv" | "mixture-3x1e4.csv" | "hmm-3x1e5.csv" | "hmm-8x1e5.csv" | "dna-1e6.fasta";

/** The path of a simulated data set, which R writes on first use. */
export function workload(name: Workload): string {
  const path = join(CACHE, name);
  if (!existsSync(path)) execute("Rscript", ["bench/peers/workloads.R", CACHE]);
  return path;
}

/** The one column of a CSV workload. */
export function readWorkload(name: Workload): Float64Array {
  return Float64Array.from(readFileSync(workload(name), "utf8").trim().split("\n").slice(1), Number);
}

/** The best of five timings of one sweep of ffbs.c, compiled for this processor and this number of states. */
export function ffbsSeconds(states: number, name: Workload): number {
  const isDna = name.endsWith(".fasta");
  const program = join(CACHE, `ffbs-${states}${isDna ? "-dna" : ""}`);
  const flags = ["-O3", "-march=native", `-DK=${states}`, ...(isDna ? ["-DDNA"] : [])];
  execute("cc", [...flags, "bench/peers/ffbs.c", "-lm", "-o", program]);
  const time = (): number => JSON.parse(execute(program, [workload(name), isDna ? "3" : "40"]).stdout).secondsPerSweep;
  return Math.min(...Array.from({ length: 5 }, time));
}

/** Runs an R script whose last line of output is JSON. */
export function runR<Result>(...args: string[]): Result {
  return JSON.parse(execute("Rscript", args).stdout.trim().split("\n").at(-1) ?? "");
}
