import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTable } from "../../../src/data/parse-table.js";
import { createRandom } from "../../../src/random.js";

const Y = [2.5, 3.5, 4.5, 1.5];
const NUMBERED = "id,y\n1,2.5\n2,3.5\n3,4.5\n4,1.5\n";
const NAMED = "id,y\na,2.5\nb,3.5\nc,4.5\nd,1.5\n";
const DATED = NUMBERED.replace(/^\d/gm, "2023-01-0$&");

test.each([
  `${NUMBERED}Total:,12\nStd. Dev.,1.29\nn,4\nMode,\n`,
  `${NUMBERED}Mean,99\n`,
  `${NUMBERED},12\n,3.0\n,4.5\n`,
  `${NUMBERED}\n,4.5\n,1.5\n`,
  `${NUMBERED}\nSummary\nMean,3\nSource: our own,\n`,
  `${NUMBERED}count,4\nmean,3\nmin,1.5\n25%,2.25\n50%,3\nmax,4.5\n`,
  `${NAMED}count,4\nmean,3\nmin,1.5\n25%,2.25\n50%,3\nmax,4.5\n`,
  `${NAMED}Min,1.5\nMax,4.5\nMedian,3\n`,
  `${NAMED}Total rainfall,12\n`,
  `${NAMED}\nAverage,3\nTrimmed,3.1\n`,
  `${DATED}Average (4 days),3\n`,
  `${DATED},12\n`,
  `${DATED}Kontostand,5749.20\n`,
  `${DATED.replaceAll(",", ",shop,")},Closing balance,5749.20\n`,
  `${DATED.replaceAll(",", ",shop,")}2023-01-04,Total,12.0\n`,
  "id;y\na;2,5\nb;3,5\nc;4,5\nd;1,5\nSumme;12,0\n",
  "id,y\na,$2.50\nb,$3.50\nc,$4.50\nd,$1.50\n,$12.00\n",
  "y,remark\n2.5,\n3.5,\n4.5,\n1.5,\n3,mean\n",
  "id,y,z\n1,2.5,1\n2,3.5,0\n3,4.5,1\n4,1.5,1\nMean,3\n",
  "y,z\n2.5,10\n3.5,11\n4.5,13\n1.5,10\n12,44\n",
  "y\n2.5\n3.5\n4.5\n1.5\n\n12\n",
  "y\n2.5\n3.5\n4.5\n1.5\nMean\n3\n",
])("the foot of %j is left out, with a note", (text) => {
  const table = parseTable(text);
  expect(table.numbers("y")).toEqual(Y);
  expect(table.notes.join()).toMatch(/line \d.*left out.*--footer/);
});

test.each([
  [`${NAMED}Max,3.7\n`, 3.7],
  [`${NAMED}SD,8\n`, 8],
  [`${NUMBERED}5,12\n`, 12],
  [`${DATED}2023-01-05,12\n`, 12],
  [`${NUMBERED},2.2\n`, 2.2],
  ["id,y\nGood,2.5\nAverage,3.5\nPoor,4.5\nGood,1.5\nAverage,3\n", 3],
  ["wind,y\nN,2.5\nS,3.5\nN,4.5\nS,1.5\nSE,1\n", 1],
  ["y\n2.5\n3.5\n4.5\n1.5\n3\n", 3],
])("the last row of %j is an observation", (text, last) => {
  const table = parseTable(text);
  expect([table.numbers("y"), table.notes]).toEqual([[...Y, last], []]);
});

test.each([`${NAMED}Total,13\n`, "y\n2.5\n3.5\n4.5\n1.5\n12\n", `${NUMBERED},4.5\n`])(
  "%j is in doubt, so it is kept with a note, and --footer settles it",
  (text) => {
    expect(parseTable(text).numbers("y")).toHaveLength(5);
    expect(parseTable(text).notes.join()).toMatch(/line 6 may be a total.*kept as data.*--footer/);
    expect(parseTable(text, { footer: 1 }).numbers("y")).toEqual(Y);
  },
);

test("a bad last value is reported, even if it is the name of a statistic", () => {
  expect(() => parseTable(`${NUMBERED}5,max\n`).numbers("y")).toThrow('line 6, column "y": "max" is not a number');
});

test("subtotals among the rows are kept, but not in silence", () => {
  const block = `${Array.from({ length: 25 }, (_, at) => `${at},${at % 7}\n`).join("")}Mean,2.76\n`;
  expect(parseTable(`t,y\n${block}${block}`).notes.join()).toContain('kept as data: line 27 ("Mean")');
});

test("--footer 0 keeps a summary, and too many rows are refused", () => {
  expect(parseTable(`${NAMED}Max,4.5\n`, { footer: 0 }).numbers("y")).toEqual([...Y, 4.5]);
  expect(() => parseTable(NAMED, { footer: 4 })).toThrow("leaves nothing");
});

test("any run of summaries comes off any table", () => {
  const total = (values) => values.reduce((sum, value) => sum + value);
  const mean = (values) => total(values) / values.length;
  const statistics = {
    Total: total,
    Average: mean,
    SD: (values) => Math.sqrt(total(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1)),
    Min: (values) => Math.min(...values),
    Max: (values) => Math.max(...values),
    Count: (values) => values.length,
  };
  const layout = fc.record({
    seed: fc.nat(),
    length: fc.integer({ min: 8, max: 40 }),
    names: fc.shuffledSubarray(Object.keys(statistics), { minLength: 1 }),
    key: fc.constantFrom("", "site ", "2023-03-"),
    // Unlabelled rows are set off by an empty line.
    form: fc.constantFrom(["", true], ["\n", true], ["\n", false]),
  });
  const property = fc.property(layout, ({ seed, length, names, key, form: [gap, isLabelled] }) => {
    const random = createRandom(seed);
    const y = Array.from({ length }, () => Math.round(1000 * random.uniform()) / 10);
    const foot = names.map((name) => `${isLabelled ? name : ""},${statistics[name](y).toFixed(2)}\n`);
    const rows = y.map((value, at) => `${key}${(at % 31) + 1},${value}\n`);
    expect(parseTable(`k,y\n${rows.join("")}${gap}${foot.join("")}`).numbers("y")).toEqual(y);
  });
  fc.assert(property, { seed: 8, numRuns: 200 });
});

test("plain observations are left whole", () => {
  const random = createRandom(9);
  const laws = [
    () => random.poisson(0.3),
    () => random.poisson(20),
    () => Math.round(100 * random.normal()) / 100,
    () => Math.round(10 / random.uniform()),
  ];
  for (let round = 0; round < 600; round++) {
    const y = Array.from({ length: 3 + (round % 37) }, laws[round % 4]).map((value) => value + 0);
    expect(parseTable(`y\n${y.join("\n")}`).numbers()).toEqual(y);
  }
});

test.each([
  [`${DATED}Übertrag,5749.2\n`, 5749.2],
  [`${DATED.replaceAll(",", ",shop,")},Carried over,5749.2\n`, 5749.2],
  ["country,y\nDE,3.1\nFR,2.2\nIT,4.5\nNL,1.9\nSE,0.6\n", 0.6],
  ["state,y\nCA,3.1\nNY,2.2\nTX,4.5\nFL,1.9\nSD,1.2\n", 1.2],
])("the last row of %j is kept, and named in a note", (text, last) => {
  const table = parseTable(text);
  expect(table.numbers("y").at(-1)).toBe(last);
  expect(table.notes.join()).toMatch(/line 6 may be a total.*\(".+"\), but was kept/);
});

const year = (name) =>
  `${["Jan", "Feb", "Mar", "Apr"].map((it, at) => `${name},${it},${Y[at]}\n`).join("")}${name},Annual,12\n`;

test.each([
  [DATED.replace("\n", "\nTotal,12\n"), 'line 2 ("Total")', 5],
  [NAMED.replace("\n", "\nAll sites,12\n"), 'line 2 ("All sites")', 5],
  [`year,month,y\n${year(2021)}${year(2022)}`, 'line 6 ("Annual"), line 11 ("Annual")', 10],
  [
    "g,y\nA,1.5\nA,2.5\nA Total,4\nB,3.5\nB,4.25\nB Total,7.75\nGrand Total,11.75\n",
    'line 4 ("A Total"), line 7 ("B Total")',
    6,
  ],
])("the totals within %j are named", (text, named, length) => {
  const table = parseTable(text);
  expect(table.numbers("y")).toHaveLength(length);
  expect(table.notes.join()).toContain(`kept as data: ${named}. Delete`);
  expect(table.notes.join()).not.toContain("may be a total");
});

test("a category that is called Average, and a dated row that is no sum, are observations", () => {
  const random = createRandom(3);
  const rows = Array.from(
    { length: 300 },
    (_, at) => `${["Good", "Poor", "Average", "Good"][at % 4]},${random.poisson(20)}\n`,
  );
  expect(parseTable(`grade,y\n${rows.join("")}`).notes).toEqual([]);
  expect(parseTable(`${DATED.replaceAll(",", ",Shell,")}2023-01-05,Total,3.7\n`).numbers("y")).toEqual([...Y, 3.7]);
});

test("a statement loses its closing balance, and its opening one is named", () => {
  const rows = DATED.replaceAll(",", ",shop,").replace("\n", "\n,Opening balance,500\n");
  const table = parseTable(`${rows},Closing balance,512\n`);
  expect(table.numbers("y")).toEqual([500, ...Y]);
  expect(table.notes.join()).toContain('line 2 ("Opening balance")');
});

test("a foot that is in doubt as a whole is pointed to --footer", () =>
  expect(parseTable(`${NAMED}Mean,3\n95% CI lower,1.6\n95% CI upper,4.4\n`).notes).toEqual([
    expect.stringMatching(/line 6 may be a total.*--footer/),
  ]));
