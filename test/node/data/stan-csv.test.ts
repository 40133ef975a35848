import fc from "fast-check";
import { expect, test } from "vitest";
import { fromStanName, parseStanCsv, toStanName } from "../../../node/data/stan-csv.js";

test.each([
  ["A[1,2]", "A.1.2"],
  ["mean[10]", "mean.10"],
  ["sepal.length", "sepal.length"],
  ["lp__", "lp__"],
])("%s is %s in Stan", (ours, stans) => {
  expect([toStanName(ours), fromStanName(stans)]).toEqual([stans, ours]);
});

test.each([
  ["# num_warmup = 2\n#   save_warmup = 1\n", [3, 4, 5]],
  ["# num_warmup = 2 (Default)\n# save_warmup = true\n", [3, 4, 5]],
  ["# num_warmup = 5\n# save_warmup = 1\n# thin = 2\n", [4, 5]],
  ["# warmup=1\n# save_warmup=1\n", [2, 3, 4, 5]],
  ["# num_warmup = 9\n# save_warmup = 1\n", []],
  ["# num_warmup = 2\n# save_warmup = false\n", [1, 2, 3, 4, 5]],
  ["# num_warmup = 2\n# save_warmup = 1\n# algorithm = fixed_param\n", [1, 2, 3, 4, 5]],
])("saved warm-up under %j", (comments, draws) => {
  expect([...parseStanCsv(`${comments}x\n1\n2\n3\n4\n5\n`, "f").rows]).toEqual(draws);
});

test("a file cut anywhere gives its whole rows, bit for bit", () => {
  const value = fc.oneof(fc.double(), fc.constant(1 / 3));
  const property = fc.property(fc.array(fc.tuple(value, value)), fc.nat(), (rows, cut) => {
    const body = rows.map((row) => `${row.map((it) => (Object.is(it, -0) ? "-0" : it))}\n`).join("");
    const written = body.slice(0, cut % (body.length + 1));
    const whole = rows.slice(0, written.split("\n").length - 1);
    expect([...parseStanCsv(`# id = 1\nlp__,x\n${written}`, "f").rows]).toEqual(whole.flat());
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test.each([
  ["a,b\n1,\n", 'f, line 2, column "b": "" is not a number'],
  ["a,b\n1,0x10\n", '"0x10" is not a number'],
  ["a,b\n#DIV/0!,2\n", '"#DIV/0!" is not a number'],
  ["a,b\n1\n2,3\n", "f, line 2 has 1 cells"],
  ["a,a\n", 'two columns named "a"'],
  ["# id = 1\nlp", "no line of column names"],
])("%j is refused", (text, message) => expect(() => parseStanCsv(text, "f")).toThrow(message));
