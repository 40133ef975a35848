/** Files and threads: all that the command line does beyond the library that also runs in a browser. */
export type { ReadOptions } from "../src/data/reading.js";
export { readData } from "./data/read-data.js";
export { type Run, readRun } from "./folder/read-run.js";
export { type LoadOptions, loadModel } from "./model/load.js";
export { openRun, relabelRun } from "./reopen.js";
export { type ResumeOptions, resume } from "./resume.js";
export { type RunOptions, run } from "./run.js";
export type { RunProgress, RunResult } from "./sample-run.js";
export { readDraws, type StoredDraws } from "./stored-draws.js";
