/** The error and the time of each estimator of the evidence, at its default budget. */
import { type EvidenceMethod, evidence, METHODS } from "../../evidence/evidence.js";
import { sample } from "../../index.js";
import { isInputError } from "../../src/errors.js";
import { EXACT } from "../evidence/cases.js";
import { formatSeconds, type Row } from "../harness.js";

const CASES = ["pine, density", "Poisson mixture of 3", "identical binomials"];
const DEFAULT_WITHIN = 0.05;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export default async function* (): AsyncIterable<Row> {
  for (const name of CASES) {
    const [build, exact] = EXACT[name];
    const model = build();
    const fit = await sample(model, { seed: 1 });
    const standard = evidence(model, fit).method as EvidenceMethod;
    for (const method of METHODS) {
      const start = processorSeconds();
      try {
        const { logEvidence, standardError, converged } = evidence(model, fit, { method });
        yield {
          work: `Log evidence of ${name}, by ${method}`,
          measured: Math.abs(logEvidence - exact),
          unit: "from the exact value",
          atMost: method === standard ? DEFAULT_WITHIN : undefined,
          detail: `standard error ${standardError.toPrecision(2)}${converged ? "" : ", flagged"}, ${formatSeconds(processorSeconds() - start)}`,
        };
      } catch (error) {
        // The method does not apply to this model.
        if (!isInputError(error)) throw error;
      }
    }
  }
}
