import { expect, test } from "vitest";
import { initModel } from "../../../node/index.js";
import { createProject } from "../../cli/project.js";
import {
  between,
  counts,
  csvOf,
  daily,
  itemsNamed,
  normal,
  oneOf,
  rowNumber,
  SURVEY,
  skewed,
  sometimes,
  subject,
  TRACK,
} from "./tables.js";

const { path, write } = createProject({});

function init(columns, options = {}) {
  write("data.csv", csvOf(columns));
  return initModel(path("made.js"), { data: path("data.csv"), force: true, ...options });
}

const namesOf = ({ columns }) => columns.map(({ name }) => name).join(" ");
const familiesOf = ({ columns }) => columns.map(({ family }) => family).join(" ");
const inTurn = (one, other) => (random, row) => (row % 40 < 20 ? one : other)(random);

test.each([
  ["skewed positive values", "y", skewed, "gamma", "normal"],
  ["the same with a few zeros", "y", sometimes(0.02, 0, skewed), "zeroInflated(gamma)", "normal"],
  ["the same with a few below 0", "y", sometimes(0.02, -0.1, skewed), "normal", "normal"],
  ["a heap of zeros beside measurements", "y", sometimes(0.3, 0, normal(20, 2)), "zeroInflated(gamma)", "normal"],
  ["two groups of positive values", "y", inTurn(normal(2, 0.3), normal(9, 1)), "normal", "normal"],
  ["skewed values far from 0", "y", (random) => 50 + Number(skewed(random)), "normal", "normal"],
  ["counts", "y", counts(3), "poisson", "poisson"],
  ["rare counts", "y", counts(0.3), "poisson", "poisson"],
  ["counts whose zeros a quiet state explains", "y", inTurn(counts(0.5), counts(8)), "poisson", "poisson"],
  ["counts with extra zeros", "y", sometimes(0.4, 0, counts(4)), "zeroInflated(poisson)", "poisson"],
  ["codes", "state", oneOf(1, 2, 3), "categorical", "categorical"],
  ["radians", "turnAngle", between(0, 6.28), "vonMises", "normal"],
  ["whole degrees", "wind_dir", (random) => Math.floor(360 * random.uniform()), "vonMises", "normal"],
  ["a narrow arc", "knee angle", between(20, 110), "normal", "normal"],
  ["the same range under another name", "y", between(-3.14, 3.14), "normal", "normal"],
])("%s get their family", async (_, name, cell, family, basic) => {
  expect(await init({ [name]: cell })).toMatchObject({ columns: [{ name, family }], column: name, family: basic });
});

const yesNo = oneOf("yes", "no");
const binary = oneOf(0, 1);
const atRandomTimes = (random, row) => new Date(1.6e12 + (row + random.uniform() ** 3) ** 2 * 1e6).toISOString();

test.each([
  ["a track", TRACK, "hmm", "step angle"],
  ["a nearly straight track", { ...TRACK, angle: between(-1, 1) }, "hmm", "step angle"],
  ["a counter beside an angle", { step: (_, row) => row % 50, angle: TRACK.angle }, "hmm", "step"],
  ["trials", { series: subject, rt: normal(6, 0.4), corr: oneOf("cor", "inc"), pay: skewed }, "hmm", "rt corr"],
  ["a survey", SURVEY, "mixture", "MORAL CARES KNOWS LEADS"],
  ["items by letter", itemsNamed("RSTU", oneOf(1, 2)), "mixture", "R S T U"],
  ["items beside sex", { ...itemsNamed("ABC", binary), sex: binary }, "mixture", "A B C"],
  [
    "an item that lacks an answer",
    { ...itemsNamed(["q1", "q2", "q3"], oneOf(1, 2, 3)), q4: oneOf(1, 2) },
    "mixture",
    "q1 q2 q3 q4",
  ],
  [
    "numbered items after a measurement",
    { took: skewed, ...itemsNamed(["q1", "q2", "q3"], yesNo) },
    "mixture",
    "q1 q2 q3",
  ],
  ["the answers to a form", { Timestamp: atRandomTimes, ...itemsNamed("ABC", yesNo) }, "mixture", "A B C"],
  ["items each day", { date: daily, ...itemsNamed("ABC", yesNo) }, "hmm", "A B C"],
  ["items of subjects who return", { subject, ...itemsNamed("ABC", yesNo) }, "hmm", "A B C"],
  [
    "indicators after a measurement",
    { wage: skewed, ...itemsNamed(["south", "union", "urban"], binary) },
    "hmm",
    "wage",
  ],
  ["indicators after y", itemsNamed(["y", "x1", "x2", "x3"], binary), "hmm", "y"],
  ["two items", { id: rowNumber, ...itemsNamed("AB", yesNo) }, "hmm", "A"],
  ["several counts", { a: counts(1), b: counts(2), c: counts(4) }, "hmm", "a"],
])("%s: the model and its columns", async (_, columns, model, names) => {
  const chosen = await init(columns);
  expect([chosen.model, namesOf(chosen)]).toEqual([model, names]);
});

test.each([
  [TRACK, { column: "step" }, "hmm", "step", "zeroInflated(gamma)"],
  [TRACK, { column: ["water", "angle"] }, "hmm", "water angle", "normal vonMises"],
  [TRACK, { family: "normal" }, "hmm", "step", "normal"],
  [TRACK, { family: "wrappedCauchy" }, "hmm", "angle", "wrappedCauchy"],
  [TRACK, { family: "zeroInflated" }, "hmm", "step", "zeroInflated(gamma)"],
  [TRACK, { model: "mixture" }, "mixture", "step angle", "zeroInflated(gamma) vonMises"],
  [SURVEY, { model: "hmm" }, "hmm", "MORAL CARES KNOWS LEADS", "categorical categorical categorical categorical"],
  [
    SURVEY,
    { column: ["MORAL", "VOTE", "GENDER"] },
    "mixture",
    "MORAL VOTE GENDER",
    "categorical categorical categorical",
  ],
  [SURVEY, { column: "VOTE", family: "zeroInflated" }, "hmm", "VOTE", "zeroInflated(poisson)"],
])("the user's choice holds: case %#", async (columns, options, ...expected) => {
  const chosen = await init(columns, options);
  expect([chosen.model, namesOf(chosen), familiesOf(chosen)]).toEqual(expected);
});

test.each([
  ["geyser", "waiting"],
  ["faithful", "eruptions"],
  ["galaxies", "velocity"],
  ["sp500", "return_pct"],
])("the example %s gets a normal model of %s", async (file, name) => {
  const chosen = await initModel(path("made.js"), { data: `examples/data/${file}.csv`, force: true });
  expect(chosen).toMatchObject({ model: "hmm", columns: [{ name, family: "normal" }] });
});

test("the reason names what was not taken for an item", async () => {
  expect((await init(SURVEY)).reason).toContain('Left out: "AGE", "VOTE", "GENDER".');
});

test.each([
  ["angle", TRACK],
  ["CARES", SURVEY],
])("a stray word in %s is refused, and neither drops the column nor becomes an answer", async (name, columns) => {
  const spoilt = { ...columns, [name]: (random, row) => (row === 7 ? "oops" : columns[name](random, row)) };
  await expect(init(spoilt)).rejects.toThrow(`line 9, column "${name}"`);
});

test("columns that cannot go together are refused", async () => {
  await expect(init(TRACK, { column: ["step", "Step"] })).rejects.toThrow('--column names "step" twice');
  write("uneven.json", '{"a": [1.5, 2, 7], "b": [1, 2, 8, 4]}');
  await expect(initModel(path("uneven.js"), { data: path("uneven.json"), column: ["a", "b"] })).rejects.toThrow(
    '"a" has 3 values and "b" has 4',
  );
});
