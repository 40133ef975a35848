/** The labellers on the data of their papers. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { referenceFile } from "../../test/support/reference.js";

const [cora, ocr] = ["data/cora_citations.csv", "data/ocr_letters.csv"].map(referenceFile);
const run = (...args) => JSON.parse(execFileSync(process.execPath, ["--import", "tsx", ...args], { encoding: "utf8" }));

test.skipIf(!cora)("the second-order semi-CRF reaches the F1 of Cuong et al. on Cora", () => {
  expect(run("examples/cora.ts", cora).f1).toBeGreaterThan(0.8667);
});

test.skipIf(!ocr)("on handwriting the error falls with the order, and the infinite order beats the first", () => {
  const { errorByOrder: errors } = run("examples/ocr.ts", ocr);
  for (const order of [1, 2, 3]) expect(errors[order]).toBeLessThan(errors[order - 1]);
  // Chatzis and Demiris report 12.99% against 16.39%.
  expect(errors.infinite / errors[1]).toBeLessThan(12.99 / 16.39);
});
