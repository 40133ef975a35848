/** Files that the project may not ship are read from the folder that ERGODIC_REFERENCE names. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** The path of a reference file, or undefined, with a word on what is skipped for want of it. */
export function referenceFile(path) {
  const folder = process.env.ERGODIC_REFERENCE;
  if (folder && existsSync(resolve(folder, path))) return resolve(folder, path);
  console.warn(`Skipping the tests that read ${path}: ERGODIC_REFERENCE does not name a folder that holds it.`);
  return undefined;
}
