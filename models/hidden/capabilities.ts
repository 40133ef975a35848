/** What a hidden-state model offers to the estimators of its evidence. Anything costly waits until it is asked for. */
import type { EvidenceCapabilities } from "../../evidence/capabilities.js";
import { clampedFields } from "../parameters/clamped.js";
import type { ParameterValues } from "../parameters/field.js";
import { allocationsOf, gibbsScanOf } from "./gibbs-scan.js";
import { pointwiseOf } from "./pointwise.js";
import type { Structure } from "./structure.js";

export function hiddenEvidence(structure: Structure): EvidenceCapabilities<ParameterValues> {
  return {
    gibbsScan: () => gibbsScanOf(structure),
    allocations: () => allocationsOf(structure),
    componentSwaps: () => structure.fields.flatMap((field) => field.swaps?.() ?? []),
    isRounded: (state) => structure.fields.some((field) => field.isRounded?.(state[field.key])),
    pointwise: pointwiseOf(structure),
    clampedPriors: clampedFields(structure.fields),
    data: structure.y,
  };
}
