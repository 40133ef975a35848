/** New and future rows of a run with columns, covariates and known states. */
import { beforeAll, expect, test } from "vitest";
import { decode, forecast, score } from "../../index.js";
import { readFutureRows, readNewRows } from "../../node/new-data.js";
import { openWithSource } from "../../node/reopen.js";
import { createProject } from "../cli/project.js";

const MODEL = `import { family, hmm, linear } from "ergodic";
export default (data) => hmm({
  y: { size: data.numbers("size"), count: data.numbers("count") },
  sequence: data.symbols("id"), known: data.numbers("state"), states: 2,
  family: { size: family.normal(), count: family.poisson({ rate: linear({ x: { isWet: data.numbers("rain").map((mm) => mm > 1) } }) }) },
  transition: linear({ x: { site: data.symbols("site") } }),
});
`;
const DATA =
  "id,size,count,state,rain,site\na,1,0,1,0,u\na,2.5,3,,2,v\na,0.5,1,,0,u\nb,3,4,,3,v\nb,2,2,2,0,u\nb,1,1,,2,v\n";
const { ergodic, path, write } = createProject({ "model.ts": MODEL, "data.csv": DATA });
let [model, source, fit] = [];

beforeAll(async () => {
  await ergodic("run model.ts --data data.csv --out run --seed 1 --chains 1 --warmup 10 --draws 10");
  ({ model, source, fit } = await openWithSource(path("run"), {}));
});

function future(text, label?) {
  write("new.csv", text);
  return readFutureRows(path("run"), path("new.csv"), {}, { model, source }, label);
}
function fresh(text) {
  write("new.csv", text);
  return readNewRows(path("run"), path("new.csv"), {}, { run: { model, source } });
}

test.each([
  ["empty", "id,size,count,state,rain,site\nb,,,,2,v\nb,,,,2,v\n"],
  ["absent", "rain,site\n2,v\n2,v\n"],
])("a future's observations may be %s, and its covariates constant", async (_, text) => {
  const { covariates, notes, warnings } = await future(text);
  const direct = forecast(model, fit, { simulations: 20, x: { isWet: [true, true], site: ["v", "v"] } });
  expect(forecast(model, fit, { simulations: 20, ...covariates })).toEqual(direct);
  expect([...notes, ...warnings]).toEqual([]);
});

test("a future's notes and warnings are passed on by the command", async () => {
  write("next.csv", "date;id;size;rain;site\n2024-01-03;a;1;2,5;v\n2024-01-02;a;;0;v\n2024-01-01;a;;0;u\n");
  const { notes, warnings, steps } = JSON.parse((await ergodic("forecast run --data next.csv --json")).stdout);
  expect(steps.map(({ columns }) => Object.keys(columns).join())).toEqual(new Array(3).fill("size,count"));
  expect(notes.join()).toMatch(/decimal commas.*Only the covariates/);
  expect(warnings.join()).toMatch(/"date" runs backwards.*follow the sequence "b", but their labels are \["a"\]/);
});

test("a covariate's column must be there, even if the model file would make something of its absence", async () => {
  await expect(future("id,site\nb,v\n")).rejects.toThrow(/new\.csv has no column "rain"/);
  await expect(fresh("id,size,rain,site\nb,1,0,v\n")).rejects.toThrow(/new\.csv has no column "count"/);
});

test("a bad cell is not blamed on a column that may be absent", async () => {
  const message = /new\.csv, line 3, column "rain": "wet" is not a number/;
  await expect(future("rain,site\n2,v\nwet,v\n")).rejects.toThrow(message);
  await expect(fresh("id,size,count,rain,site\nb,1,1,0,u\nb,2,0,wet,v\n")).rejects.toThrow(message);
});

test("a future with no rows is refused by its name", async () => {
  await expect(future("rain,site\n")).rejects.toThrow(/new\.csv has no rows/);
});

test.each([
  [
    "w",
    /"site" of transition is "w" for observation 2 \(.*new\.csv, line 3, column "site"\), a level that was not seen/,
  ],
  ["", /"site" of transition is missing for observation 2 \(.*new\.csv, line 3, column "site"\)/],
])("the level %j is refused by its place in the file", async (level, message) => {
  const text = `id,size,count,rain,site\nb,1,1,0,u\nb,2,0,2,${level}\n`;
  const [{ data }, { covariates }] = [await fresh(text), await future(text)];
  expect(() => forecast(model, fit, covariates)).toThrow(message);
  for (const tool of [score, decode]) expect(() => tool(model, fit, data, { continue: true })).toThrow(message);
});
