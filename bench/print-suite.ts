/** Runs the bundled suite that its argument names, and prints each row as it comes. */
import { pathToFileURL } from "node:url";
import type { Row, Suite } from "./harness.js";

function formatMark({ measured, atLeast, atMost }: Row): string {
  if (atLeast !== undefined) return `at least ${atLeast}${measured >= atLeast ? "" : ": **missed**"}`;
  if (atMost !== undefined) return `at most ${atMost}${measured <= atMost ? "" : ": **missed**"}`;
  return "";
}

const suite: Suite = (await import(pathToFileURL(process.argv[2]).href)).default;
for await (const row of suite()) {
  const cells =
    typeof row === "string"
      ? [row, "skipped", "", ""]
      : [row.work, `${Number(row.measured.toPrecision(3))} ${row.unit}`, formatMark(row), row.detail ?? ""];
  console.log(`| ${cells.join(" | ")} |`);
}
