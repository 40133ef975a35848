/** ergodic check: whether a model's kernel draws from its posterior. */
import type { Command } from "commander";
import { type CheckSamplerOptions, check } from "../../inference/check/check.js";
import { type LoadOptions, loadModel } from "../../node/model/load.js";
import { formatSamplerCheck } from "../../report/check.js";
import type { ReadOptions } from "../../src/data/reading.js";
import { addModelArgument, addReadOptions, gatherReadOptions } from "../data-options.js";
import { addExamples, parseNumber } from "../options.js";
import { printResult, STATUS, tellNotes } from "../output.js";
import { createProgressBar } from "../progress-bar.js";
import { addSvgOptions, type SvgFlags, svgWriter } from "../svg.js";

type Flags = CheckSamplerOptions & LoadOptions & ReadOptions & SvgFlags & { readonly json?: boolean };

export function define(command: Command): void {
  addModelArgument(command)
    .description("test a model's sampler on data simulated from its prior, in the shape of its own")
    .option("--replicates <n>", "how many data sets and chains (default: 200)", parseNumber)
    .option("--warmup <n>", "the warm-up of each run (default: 200)", parseNumber)
    .option("--thin <n>", "iterations between the draws that are ranked (default: 20)", parseNumber)
    .option("--only <test>", '"calibration" or "joint"')
    .option("--seed <n>", "decides the simulations (default: 1)", parseNumber)
    .option("--json", "print the result as JSON");
  addReadOptions(addSvgOptions(command)).action(async (path: string, flags: Flags) => {
    const { data, set, read, json, svg, force, ...options } = gatherReadOptions(flags);
    const [writeSvg, model, bar] = [
      svgWriter({ svg, force }),
      await loadModel(path, { data, set, read }),
      createProgressBar(),
    ];
    try {
      const result = check(model, {
        ...options,
        onProgress: (progress) => bar.update({ ...progress, stage: "sampling" }),
      });
      bar.clear();
      printResult(json, result, () => formatSamplerCheck(result));
      await writeSvg?.((figure) => figure.calibration(result));
      tellNotes(result.notes);
      if (result.verdict !== "passed")
        process.exitCode = result.verdict === "failed" ? STATUS.failed : STATUS.notConverged;
    } finally {
      bar.clear();
    }
  });
  addExamples(command, "check model.ts --data data.csv", "check model.ts --replicates 1000 --svg ranks.svg");
}
