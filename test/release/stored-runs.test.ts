/** Each fixtures/release-* folder was stored by that release, and is never made again. Later ones must open it as it is. */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as ergodic from "../../index.js";
import { openRun, readRun, relabelRun, resume } from "../../node/index.js";
import { createProject } from "../cli/project.js";
import { answersOf, releases } from "./observe.js";

const { path } = createProject({});

/** Numbers may differ in their last digits, as when a sum is taken in another order. */
function closeTo(value) {
  if (typeof value === "number") return expect.closeTo(value, 8);
  if (typeof value !== "object" || value === null) return value;
  return Array.isArray(value)
    ? value.map(closeTo)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, closeTo(item)]));
}

/** Answers that a release got wrong. 0.1.0 averaged these states over both labellings, and gave 0.5 for every row. */
const CORRECTED = { "test/fixtures/release-0.1.0/traced-exchangeable-hmm": { states: expect.any(Array) } };

describe.each(releases())("the runs of %s", (fixture) => {
  const answers = JSON.parse(readFileSync(`${fixture}/answers.json`, "utf8"));
  const copy = path(fixture);
  cpSync(fixture, copy, { recursive: true });

  test("every one has its answers", () => {
    for (const state of ["finished", "interrupted"])
      expect(readdirSync(`${fixture}/${state}`).sort()).toEqual(Object.keys(answers).sort());
  });

  test.each(Object.keys(answers))("%s opens under its priors, and gives the same evidence", async (kind) => {
    const { evidence, ...expected } = answers[kind];
    const opened = await openRun(`${copy}/finished/${kind}`);
    expect(opened.fit).toMatchObject({ complete: true, warnings: [] });
    expect(answersOf(opened, ergodic)).toEqual({ ...closeTo(expected), ...CORRECTED[`${fixture}/${kind}`] });
    const found = ergodic.evidence(opened.model, opened.fit);
    const error = Math.hypot(found.standardError, evidence.standardError);
    expect(Math.abs(found.logEvidence - evidence.logEvidence)).toBeLessThan(3 * error + 1e-8);
  });

  test.each(Object.keys(answers))("%s resumes, and keeps the draws that it had", async (kind) => {
    const folder = `${copy}/interrupted/${kind}`;
    const before = readRun(folder);
    expect(before.complete).toBe(false);
    const resumed = await resume(folder, { threads: 1 });
    expect(resumed).toMatchObject({ complete: true, failures: [], priors: answers[kind].priors });
    const { draws } = await relabelRun(folder, { method: "none" });
    for (const [name, [chain]] of Object.entries(before.draws)) expect(draws[name][0].slice(0, 5), name).toEqual(chain);
  });
});
