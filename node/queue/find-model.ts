/** Finds a job's model among a worker's own files. Nothing is run until it is known to be one of them, unchanged. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError, show } from "../../src/errors.js";
import { contentHash } from "../hashes.js";
import { type CompiledModel, compileModel } from "../model/compile.js";

/** The project may be anywhere on each machine, so every tail of `path` is tried under `root`, the longest first. */
export async function compileUnder(
  root: string,
  path: readonly string[],
  hashes: Readonly<Record<string, string>>,
): Promise<CompiledModel> {
  const files = path.flatMap((_, start) => fileUnder(root, join(root, ...path.slice(start))) ?? []);
  const name = show(path.at(-1));
  if (files.length === 0)
    throw new InputError(`The worker has no model file ${name} under ${root}, and it runs no code from elsewhere.`);
  for (const file of files) {
    if (contentHash(readFileSync(file)) !== hashes[basename(file)]) continue;
    const compiled = await compileModel(file);
    if (isDeepStrictEqual(compiled.hashes, hashes)) return compiled;
  }
  throw new InputError(
    `The worker's copy of ${name}, or of a file that it imports, differs from this run's. Update it.`,
  );
}

/** The real path, unless it leads out of `root`, as ".." or a link may, or into an installed package. */
function fileUnder(root: string, path: string): string | undefined {
  try {
    const real = realpathSync(path);
    const inside = relative(root, real);
    const isOutside = isAbsolute(inside) || inside.split(sep).some((part) => part === ".." || part === "node_modules");
    return isOutside || !statSync(real).isFile() ? undefined : real;
  } catch {
    return undefined;
  }
}
