/** The classical convergence diagnostics of every variable, side by side. */
import { type Draws, type Fit, isSamplerColumn } from "../src/draws.js";
import { checkKeys } from "../src/errors.js";
import { type Chains, equalLengths, REASONS, whyUndefined, withoutAbsent } from "./chains.js";
import { gelmanRubin } from "./gelman-rubin.js";
import { geweke } from "./geweke.js";
import { type HeidelbergerWelch, heidelbergerWelch } from "./heidelberger-welch.js";
import { hpdInterval } from "./hpd.js";
import { multivariatePsrf } from "./multivariate-psrf.js";
import { type RafteryLewis, rafteryLewis } from "./raftery-lewis.js";
import { type Selection, selectChains } from "./select.js";
import { essSpectral } from "./spectral.js";
import { summary } from "./summary.js";
import { isJudged, LARGEST_RHAT, warnAbout } from "./warnings.js";

/** A statistic that is undefined is null, and `reason` says why. The three tests have one entry per chain. */
export interface VariableDiagnosis {
  readonly psrf: number | null;
  readonly psrfUpper: number | null;
  readonly essSpectral: number | null;
  readonly gewekeZ: (number | null)[];
  readonly heidelbergerWelch: (HeidelbergerWelch | null)[];
  readonly rafteryLewis: (RafteryLewis | null)[];
  /** The shortest interval that holds 95% of the draws. */
  readonly hpd: [number, number] | null;
  readonly reason?: string;
}

export interface Diagnosis {
  readonly variables: Record<string, VariableDiagnosis>;
  /** Over the selected variables of the model that are present and finite in every draw. */
  readonly multivariatePsrf: number | null;
  /** Why `multivariatePsrf` is null. */
  readonly reason?: string;
  readonly warnings: string[];
}

const ONE_CHAIN = "Gelman-Rubin needs two chains";
/** Far beyond 1.96, because there are many tests and the variance of a short window is itself uncertain. */
const ALARMING_GEWEKE_Z = 5;

export function diagnose(source: Fit | Draws, options: Selection = {}): Diagnosis {
  checkKeys("diagnose", options, ["vars"]);
  const selected = selectChains(source, options.vars);
  const summarised = summary(source, options);
  const variables = Object.fromEntries(
    selected.map(([name, chains]) => [name, diagnoseVariable(chains, summarised.variables[name].present)]),
  );
  // Among many variables some Geweke score is always extreme, so it only explains an R-hat that is high already.
  const drifting = selected.filter(
    ([name, chains]) =>
      isJudged(name, summarised.variables[name], chains) &&
      (summarised.variables[name].rhat ?? 1) > LARGEST_RHAT &&
      variables[name].gewekeZ.some((z) => Math.abs(z ?? 0) > ALARMING_GEWEKE_Z),
  );
  const driftWarnings = warnAbout(
    drifting.map(([name]) => name),
    (list) =>
      `The start of a chain differs from its end (Geweke's z is beyond ±${ALARMING_GEWEKE_Z}) for ${list}. ` +
      "Try more warm-up.",
  );
  const joint = selected.filter(
    ([name, chains]) => !isSamplerColumn(name) && whyUndefined(chains) !== REASONS.notFinite,
  );
  return {
    variables,
    ...diagnoseJointly(joint.map(([, chains]) => chains)),
    warnings: [...summarised.warnings, ...driftWarnings],
  };
}

function diagnoseVariable(all: Chains, present = 1): VariableDiagnosis {
  const chains = all.map(withoutAbsent);
  const result = {
    ...(gelmanRubin(chains) ?? { psrf: null, psrfUpper: null }),
    essSpectral: essSpectral(chains),
    gewekeZ: geweke(chains),
    heidelbergerWelch: heidelbergerWelch(chains),
    rafteryLewis: rafteryLewis(chains),
    hpd: hpdInterval(chains),
  };
  const remarks = [
    present < 1 && REASONS.partlyAbsent,
    result.psrf === null && (equalLengths(chains).length < 2 ? ONE_CHAIN : "too little variance within chains"),
    [...result.gewekeZ, ...result.heidelbergerWelch].includes(null) &&
      "a chain is empty, or constant for too long to test",
    result.rafteryLewis.includes(null) && "Raftery-Lewis needs 400 draws per chain that cross the 2.5% quantile",
  ];
  const reason = present === 0 ? REASONS.absent : (whyUndefined(chains) ?? remarks.filter(Boolean).join("; "));
  return { ...result, ...(reason && { reason }) };
}

function diagnoseJointly(variables: readonly Chains[]): Pick<Diagnosis, "multivariatePsrf" | "reason"> {
  const value = multivariatePsrf(variables);
  if (value !== null) return { multivariatePsrf: value };
  const moving = variables.filter((chains) => whyUndefined(chains) !== REASONS.constant);
  const reason =
    moving.map(whyUndefined).find(Boolean) ??
    (moving.length === 0
      ? "no variable of the model is finite and varies"
      : equalLengths(moving[0]).length < 2
        ? ONE_CHAIN
        : "a combination of the variables varies only between chains, or there are too few draws for so many");
  return { multivariatePsrf: null, reason };
}
