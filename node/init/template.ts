/** The text of a model file to start from. */
import { plainText } from "../../report/text.js";
import { sum } from "../../src/numerics/arrays.js";
import type { FamilyName } from "./families.js";
import type { Guess, Observed } from "./guess.js";

/** The room for code inside the call. */
const WIDTH = 114;

export function modelText(guess: Guess, isTypeScript: boolean): string {
  const { kind, observed, covariate } = guess;
  const count = kind === "hmm" ? "states" : "components";
  const imports = ["dist", "family", kind, covariate === undefined ? [] : "linear", isTypeScript ? "type Table" : []];
  const lines = [
    ...(kind === "hmm" ? HMM_OPENING : MIXTURE_OPENING),
    `import { ${imports.flat().join(", ")} } from "ergodic";`,
    "",
    ...(isListed(observed) ? [...listLines(observed), ""] : []),
    `// The second argument holds the --set values: --set ${count}=3 tries another number.`,
    `export default (data${isTypeScript ? ": Table" : ""}, { ${count} = 2 }) =>`,
    `  ${kind}({`,
    ...[
      ...observationLines(observed),
      ...(kind === "hmm" ? sequenceLines(guess) : []),
      `${count},`,
      ...familyLines(observed),
      ...(kind === "hmm" ? chainLines(guess) : weightLines(guess)),
    ].map((line) => `    ${line}`),
    "  });",
  ];
  return `${lines.join("\n")}\n`;
}

const HMM_OPENING = [
  "// A hidden Markov model: each row is in one of a few hidden states, which depends on that of the row before.",
  '// If the order of the rows means nothing, use a mixture: "ergodic init --model mixture".',
];

const MIXTURE_OPENING = [
  "// A mixture: each row belongs to one of a few hidden components, whatever its neighbours do.",
  '// If the rows are a series in time, use a hidden Markov model: "ergodic init --model hmm".',
];

function chainLines({ covariate }: Guess): string[] {
  return [
    "// The prior of each row of the transition matrix. 1 makes all rows equally likely.",
    ...covariateLines("transition", "the switching", covariate),
    "transition: dist.dirichlet(1),",
    '// The first state of a sequence: "uniform", "stationary", fixed probabilities, or a prior.',
    'initial: "uniform",',
  ];
}

function weightLines({ covariate }: Guess): string[] {
  return [
    "// The prior of the weights. 1 is flat, and a smaller number lets spare components empty out.",
    ...covariateLines("weight", "the weights", covariate),
    "weight: dist.dirichlet(1),",
  ];
}

function covariateLines(option: string, what: string, covariate?: string): string[] {
  if (covariate === undefined) return [];
  return [
    `// To let ${what} depend on a covariate, use this in its place:`,
    `// ${option}: linear({ x: { ${key(covariate)}: data.numbers(${literal(covariate)}) } }),`,
  ];
}

/** Columns that are all read alike are written as a list of names, once there are more than a few. */
function isListed(observed: readonly Observed[]): boolean {
  return observed.length > 3 && new Set(observed.map((own) => `${own.family} ${reader(own, "")}`)).size === 1;
}

function listLines(observed: readonly Observed[]): string[] {
  const rows = [""];
  for (const { column } of observed) {
    const entry = ` ${literal(column)},`;
    if (rows[rows.length - 1] && rows[rows.length - 1].length + entry.length > WIDTH) rows.push("");
    rows[rows.length - 1] += entry;
  }
  return ["const columns = [", ...rows.map((row) => ` ${row}`), "];"];
}

function observationLines(observed: readonly Observed[]): string[] {
  const read = (own: Observed): string => reader(own, literal(own.column));
  const radians = observed.some(({ inDegrees }) => inDegrees) ? " Angles must be in radians." : "";
  if (observed.length === 1)
    return [`// The observations. Missing values are allowed.${radians}`, `y: ${read(observed[0])},`];
  return [
    `// The observations, which are independent given the state. Each may have missing values.${radians}`,
    ...(isListed(observed)
      ? [`y: Object.fromEntries(columns.map((name) => [name, ${reader(observed[0], "name")}])),`]
      : objectLines("y", observed, read)),
  ];
}

/** The code that reads a column, given the code for its name. */
function reader({ family, inDegrees }: Observed, name: string): string {
  if (family === "categorical") return `data.symbols(${name})`;
  return `data.numbers(${name})${inDegrees ? ".map((degrees) => (degrees * Math.PI) / 180)" : ""}`;
}

/** An option with a value for each column, on one line if it fits. */
function objectLines(option: string, observed: readonly Observed[], code: (own: Observed) => string): string[] {
  const entries = observed.map((own) => `${key(own.column)}: ${code(own)}`);
  const line = `${option}: { ${entries.join(", ")} },`;
  return line.length <= WIDTH ? [line] : [`${option}: {`, ...entries.map((entry) => `  ${entry},`), "},"];
}

function sequenceLines({ sequence }: Guess): string[] {
  const line = `sequence: data.symbols(${literal(sequence ?? "subject")}),`;
  return sequence === undefined
    ? ["// If the file holds several independent series, name the column that tells them apart:", `// ${line}`]
    : ["// Rows with the same label are one series. Remove this if all the rows are one.", line];
}

function familyLines(observed: readonly Observed[]): string[] {
  const [{ family }] = observed;
  const opening = "// How an observation depends on its state. The run prints the default priors.";
  if (observed.some((own) => own.family !== family))
    return [opening, ...objectLines("family", observed, (own) => familyCode(own.family))];
  const priors = observed.length === 1 || family === "categorical" ? examplePriors(observed[0]) : undefined;
  return [
    ...(priors ? [`${opening} To choose your own:`, `// family: ${familyCode(family, `{ ${priors} }`)},`] : [opening]),
    `family: ${familyCode(family)},`,
  ];
}

/** `options` go to the innermost family. */
function familyCode(family: FamilyName, options = ""): string {
  const [, inner] = /^zeroInflated\((.*)\)$/.exec(family) ?? [];
  return inner ? `family.zeroInflated(family.${inner}(${options}))` : `family.${family}(${options})`;
}

/** Priors on the scale of the data, for the families that are guessed most. */
function examplePriors({ family, numbers: all = [] }: Observed): string | undefined {
  const numbers = family.startsWith("zeroInflated") ? all.filter((value) => value !== 0) : all;
  const mean = numbers.length > 0 ? sum(numbers) / numbers.length : 0;
  const sd = Math.sqrt(sum(numbers.map((value) => (value - mean) ** 2)) / numbers.length) || 1;
  const [centre, spread] = [rounded(Math.round(mean / unit(sd)) * unit(sd), 12), rounded(sd, 1)];
  const positive = `dist.gamma(1, ${rounded(1 / (mean || 1), 1)})`;
  switch (family) {
    case "normal":
      return `mean: dist.normal(${centre}, ${rounded(2 * spread, 2)}), sd: dist.halfNormal(${spread})`;
    case "poisson":
    case "zeroInflated(poisson)":
      return `rate: ${positive}`;
    case "gamma":
    case "zeroInflated(gamma)":
      return `mean: ${positive}, sd: dist.halfNormal(${spread})`;
    case "categorical":
      return "probability: dist.dirichlet(0.5)";
    default:
      return undefined;
  }
}

/** The power of ten of a number's first digit. */
function unit(value: number): number {
  return 10 ** Math.floor(Math.log10(value));
}

function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A name from the user's file as a string of code, on one line, whatever it holds. */
function literal(text: string): string {
  return plainText(JSON.stringify(text));
}

/** A name as the key of an object. Unless it is computed, the key __proto__ would set the prototype. */
function key(name: string): string {
  if (name === "__proto__") return `[${literal(name)}]`;
  return /^[A-Za-z_]\w*$/.test(name) ? name : literal(name);
}
