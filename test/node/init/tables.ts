/** Simulated files in the shapes that people bring. */
import { createRandom, dist } from "../../../index.js";

/** Each of `columns` makes a cell from the generator and the row's number. */
export function csvOf(columns, rows = 200) {
  const random = createRandom(1);
  const entries = Array.isArray(columns) ? columns : Object.entries(columns);
  const header = entries.map(([name]) => `"${name.replaceAll('"', '""')}"`);
  const body = Array.from({ length: rows }, (_, row) => entries.map(([, cell]) => cell(random, row)));
  return `${[header, ...body].join("\n")}\n`;
}

export const normal = (mean, sd) => (random) => (mean + sd * random.normal()).toFixed(3);
export const skewed = (random) => dist.gamma(1.5, 2).sample(random).toPrecision(4);
export const counts = (rate) => (random) => dist.poisson(rate).sample(random);
export const between = (least, most) => (random) => (least + (most - least) * random.uniform()).toFixed(2);
export const oneOf =
  (...levels) =>
  (random) =>
    levels[Math.floor(random.uniform() * levels.length)];
export const sometimes = (share, value, other) => (random, row) =>
  random.uniform() < share ? value : other(random, row);
export const rowNumber = (_, row) => row + 1;
export const subject = (_, row) => `s${Math.floor(row / 50)}`;
export const daily = (_, row) => new Date(Date.UTC(2020, 0, 1 + row)).toISOString().slice(0, 10);
export const itemsNamed = (names, cell) => Object.fromEntries([...names].map((name) => [name, cell]));

export const TRACK = {
  id: subject,
  step: sometimes(0.02, 0, skewed),
  angle: sometimes(0.05, "NA", between(-3.14, 3.14)),
  depth: sometimes(0.05, "NA", normal(5, 1)),
  water: normal(0, 1),
};

export const SURVEY = {
  respondent: rowNumber,
  AGE: counts(45),
  ...itemsNamed(["MORAL", "CARES", "KNOWS", "LEADS"], sometimes(0.1, "NA", oneOf(1, 2, 3, 4))),
  VOTE: oneOf(1, 2, 3),
  GENDER: oneOf(1, 2),
};

const ODD = ['a"); throw 1; //\u2028`$*/', "__proto__", "constructor", "2", "größe (cm)"];

/** A name, the file's columns, the options of `initModel`, and some variables of the model once it is `uncommented`. */
export const CASES = [
  ["a track", TRACK, {}, ["step_zero[1]", "angle_direction[2]", "transition_water[1,2]"]],
  ["a survey", SURVEY, {}, ["LEADS_probability[2,4]", "weight_AGE[1]"]],
  ["skewed values", { y: skewed }, {}, ["mean[1]"]],
  ["counts with extra zeros", { y: sometimes(0.4, 0, counts(4)) }, {}, ["zero[1]", "rate[1]"]],
  ["odd items", ODD.map((name) => [name, oneOf("a", "b")]), {}, ["proto_probability[1,1]"]],
  [
    "odd names in several families",
    [
      [ODD[1], skewed],
      [ODD[2], counts(2)],
      ["heading", between(0, 360)],
      [ODD[0], normal(0, 1)],
    ],
    { column: [ODD[1], ODD[2], "heading"] },
    ["proto_mean[1]", "constructor_rate[1]"],
  ],
];

/** A model file with each option that a comment offers in place of the line below it. */
export const uncommented = (text) => text.replace(/\/\/ ((?:family|transition|weight): .*\n).*\n/g, "$1");
