/** What a program written against a release may use: exports, types, flags and JSON. More may be added, none taken away. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { createProject } from "../cli/project.js";
import { exportedNames, flagsOf, jsonShapeOf, releases } from "../release/observe.js";
import { typeErrors } from "../support/type-errors.js";

const { path, write } = createProject({});
mkdirSync(path("node_modules"));
symlinkSync(resolve("."), path("node_modules/ergodic"));

describe.each(releases())("%s", (fixture) => {
  const { exports, flags, json } = JSON.parse(readFileSync(`${fixture}/surface.json`, "utf8"));
  const program = readFileSync(`${fixture}/program.ts`, "utf8");
  cpSync(fixture, path(fixture), { recursive: true });

  test("every export is still there", () => {
    const now = exportedNames();
    for (const [entry, names] of Object.entries(exports)) expect(now[entry]).toEqual(expect.arrayContaining(names));
  });

  test.each(Object.keys(flags))("%s still takes its flags", (command) => {
    expect(flagsOf(command)).toEqual(expect.arrayContaining(flags[command]));
  });

  test.each(Object.keys(json))("%s still prints its JSON", (line) => {
    expect(jsonShapeOf(line, path(fixture))).toEqual(expect.arrayContaining(json[line]));
  });

  test("its program passes the strict type checker", () => {
    expect(typeErrors({ "program.ts": program })).toEqual([]);
  });

  test("its program runs", () => {
    write(`${fixture}/program.mjs`, transformSync(program, { loader: "ts" }).code);
    const { stdout, stderr } = spawnSync(process.execPath, ["program.mjs"], { cwd: path(fixture), encoding: "utf8" });
    expect(stderr).toBe("");
    const { numbers, texts } = JSON.parse(stdout);
    expect(numbers.filter((value) => !Number.isFinite(value))).toEqual([]);
    expect(texts).not.toContain(0);
  });
});
