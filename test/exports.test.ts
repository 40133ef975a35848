import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";

const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports).filter(
  (path) => !path.endsWith(".json"),
);
const load = (path) => import(/* @vite-ignore */ resolve(path, "index.ts"));

// So that nothing is exported by accident, or dropped unnoticed.
test.each(paths)("the manual lists every export of %s", async (path) => {
  const page = readFileSync(path === "./math" ? "docs/gradients.md" : "docs/api.md", "utf8");
  const names = Object.keys(await load(path));
  expect(names.filter((name) => !page.includes(`\`${name}\``) && !page.includes(`\`${name}(`))).toEqual([]);
});

test("everything that the reference lists is exported", async () => {
  const all = (await Promise.all(paths.map(load))).flatMap(Object.keys);
  const firstCells = Array.from(readFileSync("docs/api.md", "utf8").matchAll(/^\| (`.*?) +\| /gm), ([, cell]) => cell);
  const listed = firstCells.flatMap((cell) => Array.from(cell.matchAll(/`(\w+)[`(]/g), ([, name]) => name));
  expect(listed.length).toBeGreaterThan(100);
  expect(listed.filter((name) => !all.includes(name))).toEqual([]);
});
