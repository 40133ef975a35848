/** Other programs that some reference tests need. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of `names` on the PATH, or undefined, with a word on what is skipped for want of it. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (!found) console.warn(`Skipping the tests that need ${names[0]}: it is not on the PATH.`);
  return found;
}
