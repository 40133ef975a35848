import { expect, test } from "vitest";
import { dist, duration, family, hhmm, hmm, hsmm, mixture, parseTable } from "../../../index.js";
import { buildModel, readSource } from "../../../node/model/load.js";
import { checkOrder } from "../../../node/model/row-order.js";
import { createRandom } from "../../../src/random.js";
import { createProject } from "../../cli/project.js";

const random = createRandom(12);
const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at));
const shuffled = (list) =>
  list
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
const csv = (names, lines) =>
  `${names},y\n${lines.map((line) => `${line},${(5 + random.normal()).toFixed(3)}\n`).join("")}`;
const day = (at, hours = 24) => new Date(Date.UTC(2023, 0, 1, at * hours)).toISOString();
const normal = { states: 2, family: family.normal() };
const plain = (data) =>
  hmm({ ...normal, y: data.numbers("y"), sequence: data.has("id") ? data.symbols("id") : undefined });

function warningsOf(text, build = plain) {
  const table = parseTable(text, { name: "f" });
  const model = build(table);
  const { notes } = table;
  const { warnings, notes: unchecked } = checkOrder(table, model, String(build));
  expect(table.notes).toEqual(notes);
  return [...warnings, ...unchecked].join("\n");
}

const DAYS = rows(40, (at) => day(at).slice(0, 10));
const BACKWARDS = csv("date", DAYS.toReversed());
const PANEL = rows(60, (at) => `s${Math.floor(at / 10)},${(at % 10) + 1}`);
const MONTHS = rows(40, (at) => `${2000 + Math.floor(at / 12)},${(at % 12) + 1}`);
const UNEVEN = rows(60, (at) => `s${Math.floor(at / 6)},${at % 6 && ((at % 6) + 0.8 * random.uniform()).toFixed(3)}`);

test.each([
  ['"date" runs backwards', BACKWARDS],
  [
    '"when" runs backwards',
    csv(
      "when",
      rows(9, (at) => `0${9 - at}/03/2023`),
    ),
  ],
  ['"when" is out of order', csv("when", ["01/02/2023", "03/04/2023", "02/03/2023", "05/06/2023"])],
  [
    '"date" runs backwards',
    csv(
      "t,date",
      DAYS.toReversed().map((date, at) => `${at},${date}`),
    ),
  ],
  [
    '"date" runs backwards',
    csv(
      "date",
      DAYS.toReversed().map((date) => date.replaceAll("-", "")),
    ),
  ],
  [
    '"at" runs backwards',
    csv(
      "at",
      DAYS.toReversed().map((date) => `${date} 16:00 EST`),
    ),
  ],
  ['"row names" runs backwards', csv("", DAYS.toReversed())],
  ['"date" is out of order, and goes back once', csv("date", DAYS.with(20, "2023-01-19"))],
  ['"year" runs backwards', csv("year,month", MONTHS.toReversed())],
  ['"month" runs backwards', csv("month", ["Jun", "May", "Apr", "Mar"])],
  [
    '"month" is out of order',
    csv(
      "year,month",
      [0, 12, 24].flatMap((at) => shuffled(MONTHS.slice(at, at + 12))),
    ),
  ],
  [
    '"time" runs backwards',
    csv(
      "date,time",
      rows(20, (at) => `2023-01-01,${22 - at}:30`),
    ),
  ],
  [
    '"Time (s)" runs backwards',
    csv(
      "Time (s)",
      rows(20, (at) => 100 - 1.7 * at),
    ),
  ],
  [
    '"time" is out of order',
    csv(
      "time",
      rows(30, () => 1000 * random.uniform()),
    ),
  ],
  ...["time", "t", "day", "wave", "period", "Visit No", "study_week"].map((name) => [
    `"${name}" is out of order within a sequence`,
    csv(`id,${name}`, shuffled(PANEL)),
  ]),
  [
    '"visit" is out of order within',
    csv(
      "id,visit",
      shuffled(PANEL).map((line) => line.replace(",", ",V")),
    ),
  ],
  ['"years" is out of order within', csv("id,years", shuffled(UNEVEN))],
  ['"time" is out of order', csv("herd,time", shuffled(PANEL))],
  ['"time" starts again where "herd" changes', csv("herd,time", PANEL)],
  ['sequence: data.symbols("subject")', csv("subject,day", PANEL)],
  [
    '"t" starts again:',
    csv(
      "t",
      rows(30, (at) => at % 10),
    ),
  ],
  ['"day" starts again where "herd" changes', csv("herd,day", PANEL)],
  ['"week" runs backwards', csv("id,week", ["a,4", "a,0", "b,4", "b,0"])],
])("a warning says %s", (expected, text) => expect(warningsOf(text)).toContain(expected));

test.each([
  ["a sorted panel", csv("id,time", PANEL)],
  [
    "a panel sorted by time first",
    csv(
      "id,time",
      rows(60, (at) => `s${at % 6},${Math.floor(at / 6)}`),
    ),
  ],
  ["dates that are in order one way", csv("date", ["01/02/2023", "01/03/2023", "02/01/2023"])],
  ["months under years", csv("year,month", MONTHS)],
  [
    "days under months under years",
    csv(
      "day,month,year",
      rows(400, (at) => day(at).slice(0, 10).split("-").reverse()),
    ),
  ],
  [
    "months alone",
    csv(
      "month",
      rows(40, (at) => (at % 12) + 1),
    ),
  ],
  [
    "months written as decimals",
    csv(
      "date",
      MONTHS.map((line) => line.replace(",", ".")),
    ),
  ],
  [
    "hours of the day",
    csv(
      "hour",
      rows(60, (at) => (5 * at) % 24),
    ),
  ],
  [
    "hours at random",
    csv(
      "hour",
      rows(60, () => Math.floor(24 * random.uniform())),
    ),
  ],
  [
    "times under dates",
    csv(
      "date,time",
      rows(60, (at) => day(at, 5).slice(0, 16).split("T")),
    ),
  ],
  [
    "the end of summer time",
    csv(
      "time",
      ["01:30", "02:00", "02:30", "02:00", "02:30"].map((it) => `2023-10-29 ${it}`),
    ),
  ],
  [
    "a second date beside one in order",
    csv(
      "date,expiry",
      shuffled(DAYS).map((date, at) => `${DAYS[at]},${date}`),
    ),
  ],
  ["dates of birth", csv("birth_date", shuffled(DAYS))],
  [
    "a temperature called T",
    csv(
      "T",
      rows(80, () => Math.round(15 + 4 * random.normal())),
    ),
  ],
  [
    "the period of a wave",
    csv(
      "period",
      rows(80, () => (9 + random.normal()).toFixed(2)),
    ),
  ],
  [
    "the time that each trial took",
    csv(
      "trial,time",
      rows(30, (at) => `${at},${random.uniform()}`),
    ),
  ],
  ["gaps and ties", csv("date", ["2023-01-01", "", "2023-01-01", "2023-03-01"])],
])("no warning for %s", (_, text) => expect(warningsOf(text)).toBe(""));

test("every sequential model is warned, and a mixture is not", () => {
  const y = (data) => data.numbers("y");
  for (const build of [
    (data) => hsmm({ ...normal, duration: duration.poisson(), y: y(data) }),
    (data) => hhmm({ family: normal.family, states: [2, 2], y: y(data) }),
    (data) => hmm({ ...normal, y: y(data), states: dist.poisson(1) }),
    (data) => hmm({ ...normal, y: y(data).slice(0, 30).map(Math.log) }),
    (data) => hmm({ ...normal, y: y(data).flatMap((value, at, all) => (at > 0 ? value - all[at - 1] : [])) }),
    (data) =>
      hmm({ states: 2, family: family.multivariateNormal(), y: y(data).map((value) => [value, Math.sin(9 * value)]) }),
  ])
    expect(warningsOf(BACKWARDS, build)).toContain("runs backwards");
  expect(warningsOf(BACKWARDS, (data) => mixture({ components: 2, family: normal.family, y: y(data) }))).toBe("");
});

test("a model that observes the time, or puts the rows in order itself, is not warned", () => {
  const on = (y) => hmm({ ...normal, y });
  const times = csv(
    "time",
    rows(30, (at) => 900 - 7 * at),
  );
  expect(warningsOf(times, (data) => on(data.numbers("time").map(Math.log)))).toBe("");
  expect(warningsOf(BACKWARDS, (data) => on(data.numbers("y").reverse()))).toBe("");
  expect(warningsOf(BACKWARDS, (data) => on(data.numbers("y").map((_, at, all) => all[39 - at])))).toBe("");
  expect(
    warningsOf(BACKWARDS, (data) =>
      on(
        data
          .numbers("y")
          .toReversed()
          .flatMap((value, at, all) => (at > 0 ? value - all[at - 1] : [])),
      ),
    ),
  ).toBe("");
  const sorting = (data) =>
    on(
      data
        .dates("date")
        .map((date, at) => [date, data.numbers("y")[at]])
        .sort(([a], [b]) => a - b)
        .map(([, y]) => y),
    );
  expect(warningsOf(csv("date", shuffled(DAYS)), sorting)).toBe("");
  const oneHerd = (data) => on(data.numbers("y").filter((_, at) => data.symbols("herd")[at] === "s2"));
  expect(warningsOf(csv("herd,time", PANEL), oneHerd)).toBe("");
  expect(warningsOf(csv("date", shuffled(DAYS)), (data) => on(data.numbers("y").reverse()))).toContain("out of order");
});

const french = (at) => new Date(day(9 * at)).toLocaleDateString("fr-FR", { dateStyle: "medium", timeZone: "UTC" });
const utc = (at) => new Date(day(3 * at)).toUTCString().split(/,? /);

test.each([
  ...["p", "*", " (p)"].map((flag) => ["Year", (at) => `${1990 + at}${at === 39 ? flag : ""}`]),
  ["Year", (at) => `${1983 + at}/${String(1984 + at).slice(2)}`],
  ["Year", (at) => `FY${1983 + at}`],
  ["Date", (at) => `${utc(at)[1]}-${utc(at)[2]}`],
  ["Date", (at) => `${utc(at)[2]} ${utc(at)[1]}`],
  ["Date", (at) => (at === 7 ? "soon" : `${utc(at)[2]} ${utc(at)[1]} 2023`)],
  ["Date", french],
  ["Date", (at) => `${utc(at)[1]}-${utc(at)[2].toUpperCase()}-23 10.00.00.000000 AM`],
  ["created_at", (at) => `${utc(at)[0]} ${utc(at)[2]} ${utc(at)[1]} 10:00:00 +0000 2023`],
  ["open_time", (at) => Date.parse(day(at))],
  ["ts", (at) => Date.parse(day(at)) / 1000],
  ...["Jahr", "Année", "Zeit", "trial"].map((name) => [name, (at) => 1983 + at]),
  ["TIME_PERIOD", (at) => `${2000 + (at >> 1)}-S${1 + (at % 2)}`],
  ["period", (at) => `H${1 + (at % 2)} ${2000 + (at >> 1)}`],
  ["week", (at) => `${2022 + Math.floor(at / 20)}-${String(1 + (at % 20)).padStart(2, "0")}`],
])("the order of %s is told from %s", (name, spell) => {
  expect(warningsOf(csv(name, rows(40, spell)))).toBe("");
  expect(warningsOf(csv(name, rows(40, spell).reverse()))).toContain(`"${name}" runs backwards`);
});

test("a time in no known form gets a note, and a column that only looks like one gets nothing", () => {
  const finnish = rows(20, (at) => `${1 + (at % 10)}. ${at < 10 ? "tammikuuta" : "helmikuuta"} 2023`);
  expect(warningsOf(csv("Date", finnish))).toMatch(/^The order of the rows could not be checked against "Date"/);
  expect(
    warningsOf(
      csv(
        "block",
        rows(20, (at) => `Set ${30 - at}`),
      ),
    ),
  ).toBe("");
  expect(
    warningsOf(
      csv(
        "Ts",
        rows(20, (at) => 30 - at),
      ),
    ),
  ).toBe("");
  expect(
    warningsOf(
      csv(
        "block,trial",
        rows(40, (at) => `${Math.floor(at / 10)},${at % 10}`),
      ),
    ),
  ).toBe("");
});

test("interleaved series are told from the parts of a period", () => {
  const each = (...labels) => rows(12, (at) => labels.map((label) => `${2000 + at},${label}`)).flat();
  const panel = csv("year,geo", each("AT", "BE"));
  expect(warningsOf(panel)).toMatch(/once for each value of "geo".*sequence: data.symbols\("geo"\)/);
  expect(warningsOf(csv("year,geo,sex", each("AT,F", "AT,M", "BE,F", "BE,M")))).toContain('join "geo" and "sex"');
  expect(warningsOf(csv("year,id,sex", each("AT,F", "AT,M", "BE,F", "BE,M")))).toContain('add "sex" to the labels');
  expect(warningsOf(panel, (data) => hmm({ ...normal, y: data.numbers("y"), sequence: data.symbols("geo") }))).toBe("");
  expect(warningsOf(panel, (data) => hmm({ ...normal, y: data.numbers("y").filter((_, at) => at % 2) }))).toBe("");
  for (const parts of [
    ["Spring", "Fall"],
    ["Q1", "Q2", "Q3", "Q4"],
    [1, 2, 3, 4],
  ])
    expect(warningsOf(csv("year,part", each(...parts)))).toBe("");
});

test.each([
  ["measurements", () => random.normal().toFixed(3)],
  ["counts", () => random.poisson(3)],
])("%s that the model sorts by subject alone are still out of order", (_, draw) => {
  const text = `id,time,y\n${shuffled(PANEL)
    .map((line) => `${line},${draw()}\n`)
    .join("")}`;
  const sorting = (byTime) => (data) => {
    const [y, id, time] = [data.numbers("y"), data.symbols("id"), data.numbers("time")];
    const order = y.map((_, at) => at).sort((a, b) => id[a].localeCompare(id[b]) || (byTime ? time[a] - time[b] : 0));
    return hmm({ ...normal, y: order.map((at) => y[at]), sequence: order.map((at) => id[at]) });
  };
  expect(warningsOf(text, sorting(false))).toContain('"time" is out of order within a sequence');
  expect(warningsOf(text, sorting(true))).toBe("");
});

test("quarters are not put out of order by a model that drops some rows", () => {
  const text = csv(
    "quarter",
    rows(60, (at) => (at % 4) + 1),
  );
  const dropping = (data) => hmm({ ...normal, y: data.numbers("y").filter((_, at) => at !== 7 && at !== 8) });
  expect(warningsOf(text, dropping)).toBe("");
});

test("a model that has its sequences is told to sort visits that were sorted as text", () => {
  const visits = ["a", "b"].flatMap((id) => rows(12, (at) => `${id},${at + 1}`).sort());
  expect(warningsOf(csv("id,visit", visits))).toMatch(/Sort the rows of each sequence by "visit", earliest first\.$/);
});

const { path } = createProject({
  "backwards.csv": BACKWARDS,
  "panel.csv": csv("id,time", PANEL),
  "traced.js": `import { dist, model } from "ergodic";
    import { hmmLikelihood, logDensities } from "ergodic/math";
    export default (data, { by }) => model({
      prior: { mean: dist.normal(5, 1).repeat(2) },
      likelihood: ({ mean }) => hmmLikelihood({
        transition: [[0.9, 0.1], [0.1, 0.9]],
        emission: [0, 1].map((k) => logDensities(data.numbers("y"), dist.normal(mean[k], 1))),
        sequence: by && data.symbols(by),
      }),
    });`,
});

test.each([
  ["backwards.csv", {}, [expect.stringContaining("runs backwards")]],
  ["panel.csv", {}, [expect.stringContaining("starts again")]],
  ["panel.csv", { by: "id" }, []],
])("a traced likelihood on %s with %j", async (data, set, expected) => {
  expect((await buildModel(await readSource(path("traced.js"), { data: path(data), set }))).warnings).toEqual(expected);
});

test("any column of y shows the order of the rows, and one that is constant does not hide a reversal", () => {
  const text = csv(
    "date,same",
    DAYS.toReversed().map((date) => `${date},a`),
  );
  const families = { same: family.categorical(), y: family.normal() };
  const inOrder = (order) => (data) =>
    hmm({ states: 2, y: { same: data.symbols("same"), y: order(data.numbers("y")) }, family: families });
  expect(
    warningsOf(
      text,
      inOrder((y) => y),
    ),
  ).toContain('"date" runs backwards');
  expect(
    warningsOf(
      text,
      inOrder((y) => y.toReversed()),
    ),
  ).toBe("");
});
