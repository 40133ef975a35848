/** The CODA format of BUGS and JAGS: an index of the variables, and a file for each chain with one after another. */
import type { Draws, RunSettings } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { formatForR, inertText } from "./tidy-csv.js";

export const CODA_FILE = /^CODA(index|chain\d+)\.txt$/;

/** Each file's name and lines. The chains must be of one length. */
export function codaFiles(draws: Draws, settings?: RunSettings): [string, Iterable<string>][] {
  const columns = Object.values(draws);
  const { length } = columns[0][0];
  const { warmup = 0, thin = 1 } = settings ?? {};
  const index = codaNames(Object.keys(draws)).map((name, at) => `${name} ${at * length + 1} ${(at + 1) * length}\n`);
  // coda works the warm-up and the thinning out from the iteration numbers.
  function* lines(chain: number): Generator<string> {
    for (const column of columns)
      for (let draw = 0; draw < length; draw++)
        yield `${warmup + (draw + 1) * thin} ${formatForR(column[chain][draw])}\n`;
  }
  return [
    ["CODAindex.txt", index],
    ...columns[0].map((_, chain): [string, Iterable<string>] => [`CODAchain${chain + 1}.txt`, lines(chain)]),
  ];
}

/** R splits the index at spaces, and gives quotes and # their usual meanings. */
function codaNames(names: readonly string[]): string[] {
  const owners = new Map<string, string>();
  for (const name of names) {
    const safe = inertText(name).replace(/[\s"'#\\\p{Cc}]/gu, "_");
    if (owners.has(safe))
      throw new InputError(
        `${show(owners.get(safe))} and ${show(name)} would share a name in CODA. Select one with --vars.`,
      );
    owners.set(safe, name);
  }
  return [...owners.keys()];
}
