/** Files, threads and queues: all that the command line does beyond the library that also runs in a browser. */
export type { ReadOptions } from "../src/data/reading.js";
export { compareRuns } from "./compare-runs.js";
export { readConll } from "./data/read-conll.js";
export { readData } from "./data/read-data.js";
export { type ExportOptions, exportDraws } from "./export/export-draws.js";
export { type Run, readRun } from "./folder/read-run.js";
export { type InitOptions, initModel } from "./init/init.js";
export { type LoadOptions, loadModel } from "./model/load.js";
export { readNewData } from "./new-data.js";
export { serveQueue, type WorkerOptions } from "./queue/serve-queue.js";
export type { RunFiles } from "./recorded-source.js";
export { openRun, relabelRun } from "./reopen.js";
export { type ResumeOptions, resume } from "./resume.js";
export { type RunOptions, run } from "./run.js";
export type { RunProgress, RunResult } from "./sample-run.js";
export { readDraws, type StoredDraws } from "./stored-draws.js";
export { type WriteReportOptions, writeReport } from "./write-report.js";
