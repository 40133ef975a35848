import { expect, test } from "vitest";
import { initModel, readData } from "../../../node/index.js";
import { buildModel, readSource } from "../../../node/model/load.js";
import { createProject } from "../../cli/project.js";
import { scratchFile } from "../data/scratch.js";
import { workbook } from "../data/workbook.js";

const { path, read, write, ergodic } = createProject({ "deep.json": `{"y": ${"[".repeat(1e5)}${"]".repeat(1e5)}}` });
const fixture = (name) => `test/fixtures/files/${name}`;

async function init(data, options = {}) {
  const chosen = await initModel(path("made.js"), { data, force: true, ...options });
  return { ...chosen, sequence: /^ {4}sequence: data\.symbols\("(.*)"\)/m.exec(read("made.js"))?.[1] };
}

function initOn(text, options) {
  write("input", text);
  return init(path("input"), options);
}

test.each([
  ["oldest_first.csv", "y", 120, undefined, undefined],
  ["newest_first.csv", "y", 120, undefined, '"date" runs backwards'],
  ["panel_sorted.csv", "y", 1200, "subject", undefined],
  ["panel_shuffled.csv", "y", 1200, "subject", '"time" is out of order within a sequence'],
  ["investing.csv", "Price", 60, undefined, '"Date" runs backwards'],
  ["nasdaq.csv", "Close/Last", 60, undefined, '"Date" runs backwards'],
  ["yfinance.csv", "Close", 60, undefined, undefined],
  // Two of its cranes go from 23:10 to 00:10 of the same day.
  ["movebank.csv", "ground-speed", 60, "individual-local-identifier", '"timestamp"'],
  ["merged.xlsx", "y", 40, "subject", undefined],
])(
  "%s gets a model of the measurements in %s, and the run the same warning as init",
  async (name, column, length, sequence, warning) => {
    const chosen = await init(fixture(name));
    expect(chosen).toMatchObject({
      column,
      family: "normal",
      sequence,
      warnings: warning ? [expect.stringContaining(warning)] : [],
    });
    const { model, warnings } = await buildModel(await readSource(path("made.js"), { data: fixture(name) }));
    expect([model.hidden.length, warnings]).toEqual([length, chosen.warnings]);
  },
);

test.each([
  ["investing.csv", "Change %", [-0.99, -1.6], '"-0.99%" is read as -0.99'],
  ["nasdaq.csv", "Open", [106.58, 106.26], '"$106.58" is read as 106.58'],
  ["acct.csv", "pnl", [1200.5, -300.25], '"(300.25)" is read as -300.25'],
])("%s has numbers in %s", async (name, column, first, note) => {
  expect(await init(fixture(name), { column })).toMatchObject({
    family: "normal",
    notes: expect.arrayContaining([expect.stringContaining(note)]),
  });
  expect((await readData(fixture(name))).numbers(column).slice(0, 2)).toEqual(first);
});

test.each(["investing.csv", "nasdaq.csv"])("%s has its month first", async (name) => {
  expect((await readData(fixture(name))).dates("Date")[0]).toEqual(new Date("2023-03-02"));
});

test.each(["footer.csv", "footer2.csv", "avg.csv"])("%s has four observations, and a note", async (name) => {
  const table = await readData(fixture(name));
  expect([table.numbers("y"), table.notes]).toEqual([[2.5, 3.5, 4.5, 1.5], [expect.stringContaining("left out")]]);
});

test.each([
  "<0.5\n<0.5\n<0.5\n0.7",
  "12 kg\n13 kg\n12 kg",
  "1.5\nlost\n2.5",
  "ND\nND\nND\nND\n0.7\n0.9\nND",
  "1.2*\n3.4*\n1.1",
  "5%\n0.06\n7%",
  "3 ± 1\n4 ± 1\n3 ± 2",
])("%j looks numeric, so it is refused with the line and not made categories", async (cells) => {
  const text = `site,y\n${cells.replace(/^/gm, (_, at) => `${at % 2 ? "a" : "b"},`)}\n`;
  await expect(initOn(text)).rejects.toThrow(/line \d, column "y".*--family categorical/);
  expect((await initOn(text, { column: "y", family: "categorical" })).family).toBe("categorical");
});

test.each([
  ["y\n1.2M\n900K\n1.1M\n", { family: "normal" }],
  ["y\n0%\n1%\n1%\n", { family: "normal" }],
  ["y\n1st\n2nd\n1st\n", { family: "categorical" }],
  ["y\n18-25\n26-40\n18-25\n", { family: "categorical" }],
  ["when,sky\n2 Jan 2023,wet\n3 Jan 2023,dry\n4 Jan 2023,wet\n", { column: "sky" }],
  ["PTNUM,years,y\n7,0,1.5\n7,1.1,2\n9,0,7\n9,0.9,1\n", { column: "y", sequence: "PTNUM" }],
  ["Participant ID,y\n7,1.5\n7,2\n9,7\n9,1\n", { column: "y", sequence: "Participant ID" }],
  ["herd,t,y\na,1,1.5\na,2,2\na,3,2\nb,1,7\nb,2,1\nb,3,1\n", { sequence: "herd", warnings: [] }],
  ["year,country,y\n2000,a,1.5\n2000,b,2\n2001,a,7\n2001,b,1\n", { sequence: "country" }],
  ["year,site,y\n2000,a,1.5\n2001,b,2\n2002,a,7\n2003,b,1\n", { sequence: undefined }],
  [
    "subject,y\na,1.5\n,2\nb,7\n,1\n",
    { sequence: undefined, warnings: [expect.stringContaining("empty in some rows")] },
  ],
  ["year,fish\n2000,3\n2001,0\n2002,3\n2003,0\n", { column: "fish", sequence: undefined }],
  ["y,student\n1.5,no\n2,yes\n7,no\n1,yes\n", { sequence: undefined }],
  [
    "TIME_PERIOD,geo,y\n1983,AT,2\n1983,BE,9.5\n1984,AT,1\n1984,BE,8\n1985,AT,3\n1985,BE,7\n",
    { sequence: "geo", warnings: [] },
  ],
  ['date,y\n1983,="1.29"\n1984,="1.45"\n1985,="0.07"\n', { column: "y", family: "normal" }],
  ["Date,y\nLent,1.5\nEaster,7\nAdvent,2\n", { notes: [expect.stringContaining("could not be checked")] }],
  ["mouse,y\nm1,1.5\nm1,2\nm2,7\nm2,1\n", { sequence: "mouse" }],
  ["id,years,y\n7,1.1,2\n9,0,7\n9,0.9,1\n7,0,1.5\n", { column: "y", warnings: [expect.stringContaining("years")] }],
  ['{"prior": [1, 10], "y": [1.5, 7, 2]}', { column: "y" }],
  ['month,pnl\nJan,"1,200.50"\nFeb,(300.25)\nMar,#N/A\n', { column: "pnl", family: "normal" }],
  [">chr1\nACGT\n", { column: "sequence", sequence: "record" }],
])("init on %j", async (text, expected) => expect(await initOn(text)).toMatchObject(expected));

test("init says why a column of formulas cannot be modelled", async () => {
  await expect(init(fixture("formula_nocache.xlsx"))).rejects.toThrow("never calculated");
});

test("the command prints the warning, but not for a mixture, and passes its flags on", async () => {
  write("back.csv", "date,y\n03/01/2023,1.5\n02/01/2023,4\n01/01/2023,2\n");
  const { stdout, stderr } = await ergodic("init a.ts --data back.csv --date-order dmy --footer 0");
  expect(stdout).toContain("--date-order dmy --footer 0");
  expect(stderr).toContain('Warning: The column "date" runs backwards');
  expect((await init(path("back.csv"), { model: "mixture" })).warnings).toEqual([]);
});

test("JSON that is nested too deeply is bad input", async () => {
  expect(await ergodic("init b.ts --data deep.json", { status: 2 })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("limit of 100 deep"),
  });
  write("quoted.json", JSON.stringify({ y: [1.5], s: `"${"[".repeat(200)}` }));
  expect((await readData(path("quoted.json"))).numbers("y")).toEqual([1.5]);
});

test("a hidden column is taken only by name, and with a note", async () => {
  const rows = [
    ["old", "y"],
    [250.5, 2.5],
    [370.5, 3.7],
    [110.5, 1.2],
  ];
  const hide = (xml) => xml.replace("<sheetData>", '<cols><col hidden="1" min="1" max="1"/></cols>$&');
  const file = scratchFile("f.xlsx", workbook({ A: rows }, hide));
  expect(await init(file)).toMatchObject({ column: "y", notes: [] });
  expect((await init(file, { column: "old" })).notes).toEqual([expect.stringContaining("hidden column")]);
});
