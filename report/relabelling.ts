/** What relabelling did, and the method's own estimate if it has one. */
import type { Relabelling } from "../src/draws.js";
import { significant } from "./numbers.js";
import { formatTable, paragraphs, wrap } from "./text.js";

export function formatRelabelling({ method, description, kept, estimate }: Relabelling): string {
  const heading = ["variable", kept === undefined ? "estimate" : "mean of kept draws"];
  const rows = Object.entries(estimate ?? {}).map(([name, value]) => [name, significant(value, 4)]);
  return paragraphs([wrap(`Relabelling (${method}): ${description}`), estimate ? formatTable([heading, ...rows]) : ""]);
}
