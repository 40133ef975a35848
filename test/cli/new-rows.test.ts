/** A model file is run again on new data, which misleads if it computes a row from other rows. */
import { expect, test } from "vitest";
import { createProject } from "./project.js";

const MODEL = `import { family, hmm, linear } from "ergodic";
const centred = (values) => values.map((value) => value - values.reduce((a, b) => a + b) / values.length);
export default (data, { form }) => {
  const [y, x] = [data.numbers("y"), data.numbers("x")];
  const order = x.map((_, t) => t).sort((a, b) => x[a] - x[b]);
  const [own, covariate] = {
    centredX: [y, centred(x)],
    centredY: [centred(y), x],
    lagged: [y, [0, ...x.slice(0, -1)]],
    numbered: [y, x.map((_, t) => t)],
    differenced: [y.slice(1).map((value, t) => value - y[t]), x.slice(1).map((value) => value - 3)],
    sorted: [order.map((t) => y[t]), order.map((t) => x[t])],
  }[form];
  return hmm({ y: own, states: 2, family: family.normal({ mean: linear({ x: { dose: covariate } }) }) });
};`;
const rows = (count) =>
  Array.from({ length: count }, (_, t) => `${Math.sin(t) + (t % 10 < 5 ? 4 : 0)},${1 + ((7 * t) % 11)}`);
const { ergodic } = createProject({
  "model.ts": MODEL,
  "data.csv": ["y,x", ...rows(40)].join("\n"),
  "new.csv": ["y,x", ...rows(6)].join("\n"),
});

test.each([
  ["centredX", "score", ["dose"]],
  ["centredY", "decode", ["y"]],
  ["centredY", "forecast", []],
  ["lagged", "forecast", ["dose"]],
  ["numbered", "forecast", ["dose"]],
  ["differenced", "score", []],
  ["sorted", "score", []],
])("a file whose columns are %s makes %s warn of %j", async (form, command, names) => {
  await ergodic(
    `run model.ts --data data.csv --set form=${form} --out ${form} --force --seed 1 --chains 1 --warmup 5 --draws 10`,
  );
  const { warnings } = JSON.parse((await ergodic(`${command} ${form} --data new.csv --json`)).stdout);
  expect(warnings.flatMap((text) => text.match(/computes "(.*)" from other rows/)?.[1] ?? [])).toEqual(names);
});
