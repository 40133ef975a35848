/** Tells the covariates of a chain's start from those of its moves. */
import { covariateKey, covariatesOf, nameInKey } from "../parameters/covariates.js";
import type { Process } from "./process.js";

/** The keys of the covariates that are read only where a sequence starts, and of those that are read at every step. */
export function splitCovariates(process: Pick<Process, "covariates">): { ofStart: string[]; ofSteps: string[] } {
  const keys = Object.keys(covariatesOf(process));
  const ofStart = keys.filter((key) => key === covariateKey("initial", nameInKey(key)));
  return { ofStart, ofSteps: keys.filter((key) => !ofStart.includes(key)) };
}
