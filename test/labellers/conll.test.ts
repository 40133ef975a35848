import { expect, test } from "vitest";
import { crf, formatConll, parseConll, textFeatures, train } from "../../labellers/index.js";

const TEXT = "café NN B-NP\n# # I-NP\n\nruns VB B-VP\n";
const SEQUENCES = [
  {
    tokens: [
      ["café", "NN"],
      ["#", "#"],
    ],
    labels: ["B-NP", "I-NP"],
  },
  { tokens: [["runs", "VB"]], labels: ["B-VP"] },
];

test.each([
  ["plain text", TEXT],
  ["Windows line ends and a byte-order mark", `\uFEFF${TEXT.replaceAll("\n", "\r\n")}`],
  ["tabs, with some left over", TEXT.replaceAll(" ", "\t").replaceAll("\n", "\t\n")],
  ["aligned columns and no last line end", `\n\n ${TEXT.replaceAll(" ", "   ").trimEnd()}`],
  ["document markers and comments", `-DOCSTART- -X- -X- O\n\n# sent_id = 1\n# a longer remark\n${TEXT}`],
  ["UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["what the writer writes", formatConll(SEQUENCES)],
])("reads %s", (_, input) => expect(parseConll(input)).toMatchObject(SEQUENCES));

test("keeps # as a first token, and spaces within a cell between tabs", () => {
  expect(parseConll("#tag X\nis Y\n")[0].tokens).toEqual([["#tag"], ["is"]]);
  expect(parseConll("New York\tLOC\n")[0].tokens).toEqual([["New York"]]);
});

test("takes labels and tokens from any columns", () => {
  expect(parseConll(TEXT, { labelColumns: [3, 2] })[1]).toMatchObject({ tokens: [["runs"]], labels: ["B-VP/VB"] });
  expect(parseConll(TEXT, { labelColumns: [], tokenColumns: [2, 1] })[1]).toMatchObject({
    tokens: [["VB", "runs"]],
    labels: [],
  });
  expect(parseConll(Buffer.from(TEXT, "latin1"), { encoding: "windows-1252" })).toMatchObject(SEQUENCES);
});

test.each([
  [`${TEXT}far B-NP\n`, {}, "a.conll, line 5: this row has 2 columns between spaces, but line 1 has 3."],
  ["a\t\tX\n", { labelColumns: [2] }, "a.conll, line 1: the label is empty."],
  ["\n \n", {}, "a.conll has no tokens."],
  ["a,X\n", {}, "leaves none for the tokens"],
  [TEXT, { labelColumns: [4] }, "from 1 to 3, but is 4"],
  [TEXT, { tokenColumns: [1, 3] }, "Column 3 cannot be both"],
  [Buffer.from(TEXT, "latin1"), {}, "a.conll is not UTF-8"],
])("names the fault in %j", (input, options, message) => {
  expect(() => parseConll(input, { name: "a.conll", ...options })).toThrow(message);
});

test("an unknown label is named with its line, in training and in scoring", () => {
  const [examples, others] = [TEXT, `${TEXT}up RP B-PRT\n`].map((text) => parseConll(text, { name: "a.conll" }));
  const message = 'a.conll, line 5: the label "B-PRT" is unknown.';
  expect(() => train(crf({ examples })).evaluate(others)).toThrow(message);
  expect(() => crf({ examples: others, labels: ["B-NP", "I-NP", "B-VP"] })).toThrow(message);
});

test("the writer refuses what could not be read back", () => {
  expect(() => formatConll([{ tokens: ["a\tb"], labels: ["X"] }])).toThrow(/Example 1, token 1/);
  expect(() => formatConll([{ tokens: ["a", ["b", "c"]], labels: ["X", "Y"] }])).toThrow(/token 2/);
});

test("the built-in features read both spellings of an accent alike", () => {
  expect(textFeatures(["cafe\u0301"], 0)).toEqual(textFeatures(["caf\u00e9"], 0));
});

test("the ranges and empty nodes of CoNLL-U are no tokens, though such words elsewhere are", () => {
  const rows = ["# text = del mar", "1-2\tdel\t_", "1\tde\tADP", "2\tel\tDET", "2.1\tes\tAUX", "3\tmar\tNOUN"];
  const [{ tokens, labels, origin }] = parseConll(rows.join("\n"), { tokenColumns: [2] });
  expect([tokens.flat(), labels, origin.lines]).toEqual([
    ["de", "el", "mar"],
    ["ADP", "DET", "NOUN"],
    [3, 4, 6],
  ]);
  expect(parseConll("Won V O\n1-2 N O\n3.5 N O")[0].tokens).toHaveLength(3);
});
