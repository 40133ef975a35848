/** The classical diagnostics as a table. */
import type { Diagnosis, VariableDiagnosis } from "../diagnostics/diagnose.js";
import { fixed, formatNumber, UNDEFINED } from "./numbers.js";
import { formatReasons, formatTable, paragraphs, wrap } from "./text.js";

const KEY = [
  "PSRF: Gelman-Rubin's factor and its 97.5% limit; both should be near 1.",
  "Geweke z: the start of a chain against its end, for the most extreme chain.",
  "H-W: chains that pass Heidelberger-Welch's tests of stationarity and of a mean known to within 10%.",
  "R-L draws: the longest chain that Raftery-Lewis asks for, to place the 2.5% quantile within 0.005.",
];

/** The warnings are left to the caller. */
export function formatDiagnosis({ variables, multivariatePsrf, reason }: Diagnosis): string {
  const entries = Object.entries(variables);
  return paragraphs([
    formatTable([
      ["", "", "PSRF", "spectral", "Geweke", "H-W", "H-W", "R-L"],
      ["variable", "PSRF", "upper", "ESS", "z", "stationary", "precise", "draws"],
      ...entries.map(([name, variable]) => [name, ...testCells(variable)]),
    ]),
    wrap(`Multivariate PSRF: ${multivariatePsrf === null ? `undefined (${reason})` : fixed(multivariatePsrf, 3)}`),
    formatTable([["95% HPD interval", "from", "to"], ...entries.map(([name, { hpd }]) => [name, ...hpdCells(hpd)])]),
    formatReasons(variables),
    KEY.map((line) => wrap(line)).join("\n"),
  ]);
}

function testCells(variable: VariableDiagnosis): string[] {
  const scores = variable.gewekeZ.filter((z) => z !== null).sort((a, b) => Math.abs(b) - Math.abs(a));
  const tests = variable.heidelbergerWelch.filter((test) => test !== null);
  const stationary = tests.filter((test) => test.stationary);
  const passed = ({ length }: readonly unknown[]): string => (tests.length ? `${length}/${tests.length}` : UNDEFINED);
  const lengths = variable.rafteryLewis.flatMap((run) => run?.total ?? []);
  return [
    fixed(variable.psrf, 3),
    fixed(variable.psrfUpper, 3),
    fixed(variable.essSpectral, 0),
    fixed(scores[0] ?? null, 2),
    passed(stationary),
    passed(stationary.filter((test) => test.precise)),
    lengths.length > 0 ? String(Math.max(...lengths)) : UNDEFINED,
  ];
}

function hpdCells(hpd: VariableDiagnosis["hpd"]): string[] {
  return hpd ? hpd.map((end) => formatNumber(end, hpd[1] / 100 - hpd[0] / 100)) : [UNDEFINED, UNDEFINED];
}
