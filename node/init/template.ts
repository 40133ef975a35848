/** The text of a model file to start from. */
import { plainText } from "../../report/text.js";
import { sum } from "../../src/numerics/arrays.js";
import type { Guess } from "./guess.js";

export const KINDS = ["hmm", "mixture"] as const;
export type Kind = (typeof KINDS)[number];

export interface Template extends Guess {
  /** A column that seems to say which sequence each row belongs to. */
  readonly sequence?: string;
  readonly kind: Kind;
  readonly isTypeScript: boolean;
}

export function modelText(template: Template): string {
  const { kind, column, family, isTypeScript } = template;
  const count = kind === "hmm" ? "states" : "components";
  const lines = [
    ...(kind === "hmm" ? HMM_OPENING : MIXTURE_OPENING),
    `import { dist, family, ${kind}${isTypeScript ? ", type Table" : ""} } from "ergodic";`,
    "",
    `// The second argument holds the --set values: --set ${count}=3 tries another number.`,
    `export default (data${isTypeScript ? ": Table" : ""}, { ${count} = 2 }) =>`,
    `  ${kind}({`,
    ...[
      "// The observations. Missing values are allowed.",
      `y: data.${family === "categorical" ? "symbols" : "numbers"}(${literal(column)}),`,
      ...(kind === "hmm" ? sequenceLines(template) : []),
      `${count},`,
      ...familyLines(template),
      ...(kind === "hmm" ? HMM_PRIORS : MIXTURE_PRIORS),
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

const HMM_PRIORS = [
  "// The prior of each row of the transition matrix. 1 makes all rows equally likely.",
  "transition: dist.dirichlet(1),",
  '// The first state of a sequence: "uniform", "stationary", fixed probabilities, or a prior.',
  'initial: "uniform",',
];

const MIXTURE_PRIORS = [
  "// The prior of the weights. 1 is flat, and a smaller number lets spare components empty out.",
  "weight: dist.dirichlet(1),",
];

function sequenceLines({ sequence }: Template): string[] {
  const line = `sequence: data.symbols(${literal(sequence ?? "subject")}),`;
  return sequence === undefined
    ? ["// If the file holds several independent series, name the column that tells them apart:", `// ${line}`]
    : ["// Rows with the same label are one series. Remove this if all the rows are one.", line];
}

function familyLines({ family, numbers = [] }: Guess): string[] {
  const mean = numbers.length > 0 ? sum(numbers) / numbers.length : 0;
  const sd = Math.sqrt(sum(numbers.map((value) => (value - mean) ** 2)) / numbers.length) || 1;
  const [centre, spread] = [rounded(Math.round(mean / unit(sd)) * unit(sd), 12), rounded(sd, 1)];
  const example = {
    normal: `mean: dist.normal(${centre}, ${rounded(2 * spread, 2)}), sd: dist.halfNormal(${spread})`,
    poisson: `rate: dist.gamma(1, ${rounded(1 / (mean || 1), 1)})`,
    categorical: "probability: dist.dirichlet(0.5)",
  }[family];
  return [
    "// How an observation depends on its state. The run prints the default priors. To choose your own:",
    `// family: family.${family}({ ${example} }),`,
    `family: family.${family}(),`,
  ];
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
