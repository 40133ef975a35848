/** What a hidden-state model offers to the estimators of its evidence. Anything costly waits until it is asked for. */

import type { EvidenceCapabilities } from "../../evidence/capabilities.js";
import { range } from "../../src/numerics/arrays.js";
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
    data: rowsOf(structure),
  };
}

/** Each row's values in the order of the columns' names, and then what is known of its state. Rows are made on demand. */
function rowsOf({ frame: { y, known }, columns }: Structure): ArrayLike<unknown> {
  if (y.length === 1 && !known) return y[0];
  const order = range(y.length).sort((a, b) => (String(columns[a].name) < String(columns[b].name) ? -1 : 1));
  const all = [...order.map((c) => y[c]), ...(known ? [known] : [])];
  return new Proxy([] as unknown[], {
    get: (_, key) => (key === "length" ? y[0].length : all.map((values) => values[Number(String(key))])),
  });
}
