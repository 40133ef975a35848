/** Tests that run `check`, for the reference tests and the long studies. */
import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { check, dist, family } from "ergodic";
import { afterAll, expect, test } from "vitest";
import { list } from "./chain-oracle.js";
import { PLANTED } from "./planted-errors.js";

export const spread = dist.inverseGamma(4, 3);
export const normal = family.normal({ mean: dist.normal(0, 1.5), variance: spread });

/** Short data, where the ends of a sequence and the prior matter most. */
export const shaped = (example) => list(6, (t) => (t === 3 ? null : example));

/** The same jump as another planted error, with another wrong constant. */
export const SLOWEST_ERROR = "Skilogianni (2017): a jump with the stray factor m' / m";

/** Writes the rows of the table in docs/checking.md to `file` in the temporary folder. */
export function testModelsPass(cases, file) {
  const rows = [];
  afterAll(() => writeFileSync(join(tmpdir(), file), `${rows.join("\n")}\n`));

  test.each(cases)("%s passes", (name, build) => {
    const result = check(build(), { replicates: 100, warmup: 120, thin: 8 });
    const variables = Object.values(result.variables);
    const largest = (key) =>
      variables[0][key] === undefined ? "" : Math.max(...variables.map((own) => own[key])).toFixed(1);
    rows.push(
      `| ${name} | ${variables.length} | ${largest("calibrationZ")} | ${largest("jointZ")} | ${result.limit.toFixed(1)} | ${result.verdict} |`,
    );
    expect(result.verdict, String(result)).toBe("passed");
  });
}

export function testErrorsAreCaught(names) {
  test.each(names)("catches %s, and passes the correction", (name) => {
    const verdictOf = (isWrong) => check(PLANTED[name](isWrong), { replicates: 100, warmup: 0, only: "joint" }).verdict;
    expect([verdictOf(true), verdictOf(false)]).toEqual(["failed", "passed"]);
  });
}
