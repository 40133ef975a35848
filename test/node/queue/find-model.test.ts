import { realpathSync, symlinkSync } from "node:fs";
import { sep } from "node:path";
import { expect, test } from "vitest";
import { compileModel } from "../../../node/model/compile.js";
import { queueName } from "../../../node/queue/connection.js";
import { compileUnder } from "../../../node/queue/find-model.js";
import { createProject } from "../../cli/project.js";

const { path, write } = createProject({
  "root/fits/model.ts": 'export { default } from "./part.js";',
  "root/fits/part.ts": "export default 1;",
  "root/node_modules/package/other.js": "export default 2;",
  "other.js": "export default 2;",
});
const root = realpathSync(path("root"));

test("a model is found under the worker's folder wherever the run had it, if it and its imports are the same", async () => {
  const { hashes } = await compileModel(path("root/fits/model.ts"));
  const elsewhere = ["", "home", "project", "fits", "model.ts"];
  expect((await compileUnder(root, elsewhere, hashes)).hashes).toEqual(hashes);
  write("root/fits/part.ts", "export default 3;");
  await expect(compileUnder(root, elsewhere, hashes)).rejects.toThrow(/differs/);
});

test("no path leads out of the folder, or into a package", async () => {
  const { hashes } = await compileModel(path("other.js"));
  symlinkSync(path("other.js"), path("root/link.js"));
  const paths = [path("other.js").split(sep), ["..", "other.js"], ["../other.js"], ["link.js"]];
  for (const parts of [...paths, ["node_modules", "package", "other.js"]])
    await expect(compileUnder(root, parts, hashes)).rejects.toThrow(/no model file/);
});

test("messages leave the queue's password out", () => {
  expect(queueName("redis://user:secret@localhost:7000/2")).toBe("redis://localhost:7000/2");
});
