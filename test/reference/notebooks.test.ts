import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

// Debian's packages are installed for its own Python, which need not be the first on the path.
const python = ["python3", "/usr/bin/python3"].find(
  (program) => spawnSync(program, ["-c", "import nbclient"]).status === 0,
);
if (!python) console.warn("Skipping the notebooks: no python3 has the package nbclient.");

test.skipIf(!python)("every notebook runs in Deno's kernel, where fits and figures display themselves", () => {
  const { status, stdout, stderr } = spawnSync(python, ["scripts/run-notebooks.py"], { encoding: "utf8" });
  expect(status, stderr).toBe(0);
  const kinds = JSON.parse(stdout.trim().split("\n").at(-1));
  expect(Object.keys(kinds)).toHaveLength(4);
  expect(kinds["1-first-model.ipynb"]).toContain("text/html");
  for (const [name, own] of Object.entries(kinds)) {
    expect(own).toContain("image/svg+xml");
    expect(readFileSync(`notebooks/${name}`, "utf8")).toContain("<svg");
  }
});
