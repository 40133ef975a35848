/**
 * Runs every code sample of the manual that is fenced as `ts`, against the built package. A model file is run by the
 * command in its first line, if it has one. Samples that are not whole programs are fenced as `ts excerpt`.
 */
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { typeErrors } from "../support/type-errors.js";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];
const samples = pages.flatMap((page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```ts\n(.*?)^```$/gms), ([, code], index) => [
    `${page}, sample ${index + 1}`,
    code,
  ]),
);

const folder = mkdtempSync(join(tmpdir(), "ergodic-docs-"));
mkdirSync(join(folder, "node_modules"));
symlinkSync(resolve("."), join(folder, "node_modules/ergodic"));
symlinkSync(resolve("examples"), join(folder, "examples"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(samples)("%s", (_, code) => {
  const [, command, modelFile] = /^\/\/ ergodic ((?:run|mle) (\S+).*)/.exec(code) ?? [];
  writeFileSync(join(folder, modelFile ?? "sample.mjs"), command ? code : transformSync(code, { loader: "ts" }).code);
  const args = command ? [resolve("dist/cli/main.js"), ...command.split(/ +/)] : ["sample.mjs"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(status, stderr).toBe(0);
});

test("every sample passes the strict type checker", () => {
  expect(
    typeErrors(Object.fromEntries(samples.map(([name, code]) => [`${name.replace(/\W+/g, "-")}.ts`, code]))),
  ).toEqual([]);
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const links = Array.from(readFileSync(page, "utf8").matchAll(/\]\((?!https?:|#)([^)#\s]+)/g), ([, target]) => target);
  expect(links.filter((target) => !existsSync(resolve(page, "..", target)))).toEqual([]);
});
