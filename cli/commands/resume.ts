/** ergodic resume: finish a run that was stopped, or extend one. */
import type { Command } from "commander";
import { type ResumeOptions, resume } from "../../node/resume.js";
import { addExamples, parseNumber, type ResultFlags } from "../options.js";
import { addSamplingOptions, sampleAndPrint } from "../sampling.js";
import { addRunArgument } from "../stored-run.js";

export function define(command: Command): void {
  addRunArgument(command)
    .description("finish a run that was stopped, or give it more draws")
    .option("--draws <n>", "draws per chain to have in all, counting those already made", parseNumber);
  addSamplingOptions(command).action((folder: string, flags: ResumeOptions & ResultFlags) => {
    const { json, vars, strict, ...options } = flags;
    return sampleAndPrint(flags, (controls) => resume(folder, { ...options, ...controls }));
  });
  addExamples(command, "resume runs/first", "resume runs/first --draws 5000", "resume runs/first --until-ess 2000");
}
