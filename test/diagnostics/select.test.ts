import { expect, test } from "vitest";
import { selectVariables } from "../../diagnostics/select.js";

const names = ["lp__", "label1__", "mean[1]", "mean[2]", "meanest", "transition[1,1]", "transition[1,2]"];
const draws = Object.fromEntries(names.map((name) => [name, []]));

test("a base name selects its entries, once each and in the order asked for", () => {
  expect(selectVariables(draws, ["transition[1, 2]", "mean", "mean[1]"])).toEqual([names[6], "mean[1]", "mean[2]"]);
  expect(selectVariables(draws)).toEqual(names.filter((name) => name !== "label1__"));
});

test("an unknown name is refused with the real ones", () => {
  expect(() => selectVariables(draws, ["constructor"])).toThrow(/no variable "constructor".*mean\[1\], mean\[2\]/);
  expect(() => selectVariables(draws, "mean")).toThrow(/array of names/);
});
