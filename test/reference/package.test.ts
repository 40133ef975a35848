/** The package as a user gets it: installed in an empty folder, from a tarball and from git. This needs the registry. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { createProject, DATA } from "../cli/project.js";

const { path, read, write } = createProject({});
// The settings that "npm run" passes down are for this repository, not for the user's folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(config_local_|package|life)/.test(key)),
);

function execute(folder, program, ...words) {
  const { status, stdout, stderr } = spawnSync(program, words, { cwd: path(folder), env, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const SCRIPT = `import { dist, model, sample, summary } from "ergodic";
import { run } from "ergodic/node";
const normal = model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(1) });
const { mean } = summary(await sample(normal, { seed: 1 })).variables.mu;
const { complete, simd } = await run("model.ts", { data: "data.csv", chains: 2, warmup: 20, draws: 20 });
console.log(JSON.stringify({ mean, complete, simd }));
`;

/** If the types had decayed to `any`, these would not be errors. */
const MISTAKES = `import { dist, family, hmm, model } from "ergodic";
// @ts-expect-error
hmm({ y: [1], states: "two", family: family.normal() });
// @ts-expect-error
model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ nu }) => nu });
`;

/** The working tree's files, with nothing built, as a repository of their own. */
beforeAll(() => {
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    encoding: "utf8",
  });
  for (const file of files.split("\0")) if (file && existsSync(file)) cpSync(file, path(`source/${file}`));
  execute("source", "git", "init", "--quiet");
  execute("source", "git", "add", ".");
  execute("source", "git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Source");
});

function tarball() {
  symlinkSync(resolve("node_modules"), path("source/node_modules"));
  return path(`source/${execute("source", "npm", "pack", "--silent").trim().split("\n").at(-1)}`);
}

describe.each([
  ["tarball", tarball],
  ["git", () => `git+${pathToFileURL(path("source"))}`],
])("installed from %s", (folder, specifier) => {
  const ergodic = (...words) => execute(folder, path(`${folder}/node_modules/.bin/ergodic`), ...words);

  beforeAll(() => {
    write(`${folder}/package.json`, '{ "type": "module" }');
    write(`${folder}/data.csv`, DATA);
    execute(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifier());
    ergodic("init", "--data", "data.csv");
  });

  test("it takes under 30 MB with its dependencies", () => {
    const modules = path(`${folder}/node_modules`);
    const sizes = readdirSync(modules, { recursive: true }).map((file) => lstatSync(join(modules, file)).size);
    expect(sizes.reduce((total, size) => total + size)).toBeLessThan(30e6);
  });

  test("the command runs, and says what a queue needs", () => {
    expect(ergodic("run", "model.ts", "--data", "data.csv", "--draws", "50")).toMatch(/WebAssembly SIMD.*mean\[2\]/s);
    expect(() => ergodic("worker", "--queue", "redis://127.0.0.1:0")).toThrow(/npm install bullmq ioredis/);
  });

  test("a JavaScript program runs", () => {
    write(`${folder}/plain.js`, SCRIPT);
    const result = JSON.parse(execute(folder, process.execPath, "plain.js"));
    expect(result).toEqual({ mean: expect.closeTo(0.5, 1), complete: true, simd: true });
  });

  test("every import path loads, with strict types that need no other package", () => {
    const { exports } = JSON.parse(read(`${folder}/node_modules/ergodic/package.json`));
    const paths = Object.keys(exports).filter((key) => !key.endsWith(".json"));
    write(
      `${folder}/typed.ts`,
      paths.map((key, at) => `export * as path${at} from "ergodic${key.slice(1)}";\n`).join("") + SCRIPT,
    );
    write(`${folder}/mistakes.ts`, MISTAKES);
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--outDir", "out"];
    execute(
      folder,
      process.execPath,
      resolve("node_modules/typescript/bin/tsc"),
      ...flags,
      "typed.ts",
      "mistakes.ts",
      "model.ts",
    );
    expect(JSON.parse(execute(folder, process.execPath, "out/typed.js")).complete).toBe(true);
  });
});
