import { expect, test } from "vitest";
import { initModel } from "../../node/index.js";
import { createProject } from "../cli/project.js";
import { CASES, csvOf, uncommented } from "../node/init/tables.js";
import { typeErrors } from "../support/type-errors.js";

const { path, read, write } = createProject({});

test("the files that init writes, and a program that reads its released result, pass the strict type checker", async () => {
  const sources = {
    "released.ts": `import { initModel } from "ergodic/node";
      const chosen: { column: string; family: "normal" | "poisson" | "categorical" } = await initModel("model.ts");`,
  };
  for (const [at, [, columns, options]] of CASES.entries()) {
    write("data.csv", csvOf(columns));
    await initModel(path("made.ts"), { data: path("data.csv"), force: true, ...options });
    sources[`made-${at}.ts`] = read("made.ts");
    sources[`offered-${at}.ts`] = uncommented(read("made.ts"));
  }
  expect(typeErrors(sources)).toEqual([]);
});
