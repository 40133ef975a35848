import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { tableFromBytes } from "../../../node/data/read-data.js";
import { buildModel, readSource } from "../../../node/model/load.js";
import { underRules } from "../../../node/model/under-rules.js";
import { isInputError } from "../../../src/errors.js";
import { CURRENT_RULES } from "../../../src/rules.js";
import { createProject } from "../../cli/project.js";

const fixture = (name) => `test/fixtures/files/${name}`;
/** What release 0.1 read from each file, right or wrong. */
const RELEASED = JSON.parse(readFileSync(fixture("first-rules.json"), "utf8"));

async function contents(file, rules) {
  const table = await underRules(rules ?? CURRENT_RULES, () => tableFromBytes(readFileSync(fixture(file)), file, {}));
  const attempt = (method, name) => {
    try {
      return table[method](name).map((value) => (Number.isNaN(value) ? null : value));
    } catch (error) {
      if (isInputError(error)) return "refused";
      throw error;
    }
  };
  return table.columns.map((name) => ({ name, numbers: attempt("numbers", name), symbols: attempt("symbols", name) }));
}

test.each(Object.keys(RELEASED))("the first rules read %s as release 0.1 did", async (file) => {
  expect(await contents(file, 1)).toEqual(RELEASED[file]);
});

const { path } = createProject({
  "model.js": `import { family, hmm } from "ergodic";
    export default (data) => hmm({ y: data.numbers("y"), states: 2, family: family.normal() });`,
});

test("a model's source says which rules hold, and those of a later release are refused", async () => {
  const source = await readSource(path("model.js"), { data: fixture("footer.csv") });
  const observed = async (rules) => (await buildModel({ ...source, rules })).model.hidden.observations();
  expect(await observed(1)).toEqual([2.5, 3.5, 4.5, 1.5, 3]);
  expect(await observed(undefined)).toEqual([2.5, 3.5, 4.5, 1.5]);
  await expect(observed(3)).rejects.toThrow("version 3 of the rules");
});

test.each([
  ['k,y\na,="2.5"\nb,="07"\n', "symbols", ['="2.5"', '="07"'], ["2.5", "07"]],
  ["k,y\n2023-01-01,1.5\n2023-01-02,2\n2023-01-03,7\nSaldo,90\n", "numbers", [1.5, 2, 7, 90], [1.5, 2, 7]],
])("%j keeps its values under the first rules", async (text, method, first, current) => {
  const read = async (rules) =>
    (await underRules(rules, () => tableFromBytes(Buffer.from(text), "f.csv", {})))[method]("y");
  expect([await read(1), await read(CURRENT_RULES)]).toEqual([first, current]);
});
