/** Convergence warnings in plain words: one for each kind of trouble, with what to try. */
import { type Draws, isSamplerColumn, LOG_POSTERIOR } from "../src/draws.js";
import { type Chains, FEWEST_DRAWS, REASONS, withoutAbsent } from "./chains.js";
import { hamiltonianWarnings } from "./hamiltonian.js";
import type { VariableSummary } from "./summarise.js";

export const LARGEST_RHAT = 1.01;
const ESS_PER_CHAIN = 100;
const AMPLE_ESS = 400;

export function convergenceWarnings(variables: Record<string, VariableSummary>, draws: Draws): string[] {
  const names = Object.keys(variables).filter((name) => isJudged(name, variables[name], draws[name]));
  const measured = names.filter((name) => variables[name].essBulk !== null);
  // Where the ESS exists, R-hat is null only because it is infinite.
  const rhat = (name: string): number => variables[name].rhat ?? Infinity;
  const ess = (name: string): number =>
    Math.min(variables[name].essBulk ?? Infinity, variables[name].essTail ?? Infinity);
  const wantedEss = Math.min(AMPLE_ESS, ESS_PER_CHAIN * (draws[names[0]]?.length ?? 0));

  const short = names.filter(
    (name) =>
      variables[name].reason === REASONS.empty ||
      variables[name].reason === REASONS.short ||
      (variables[name].essBulk !== null && draws[name].some((chain) => chain.every(Number.isNaN))),
  );
  const notFinite = names.filter(
    (name) => variables[name].reason === REASONS.notFinite || (name === LOG_POSTERIOR && "present" in variables[name]),
  );
  const stuck = names.filter((name) => variables[name].reason === REASONS.stuck);
  const unmixed = measured.filter((name) => rhat(name) > LARGEST_RHAT).sort((a, b) => rhat(b) - rhat(a));
  const slow = measured.filter((name) => ess(name) < wantedEss).sort((a, b) => ess(a) - ess(b));
  const showRhat = (name: string): string => `${name} (${rhat(name) < Infinity ? rhat(name).toFixed(3) : "infinite"})`;
  const showEss = (name: string): string =>
    `${name} (${ess(name) === variables[name].essBulk ? "bulk" : "tail"} ${Math.floor(ess(name))})`;

  return [
    ...warnAbout(
      short,
      (list) =>
        `There are too few draws to judge convergence for ${list}. The diagnostics need ${FEWEST_DRAWS} in every ` +
        "chain, and reliable estimates need hundreds: take more draws.",
    ),
    ...warnAbout(
      notFinite,
      (list) =>
        `Some draws of ${list} are not finite. Look for an overflow, a division by zero or the logarithm of zero ` +
        "in the model, or tighten a very wide prior.",
    ),
    ...warnAbout(
      stuck,
      (list) =>
        `The chains are stuck at different constant values of ${list}, so the draws show only where they started. ` +
        "Check that the kernel updates them and that its proposals are accepted; try smaller steps.",
    ),
    ...warnAbout(
      unmixed.map(showRhat),
      (list) =>
        `R-hat is above ${LARGEST_RHAT} for ${list}: the chains disagree, still drift or are too short, so the ` +
        "estimates are not yet reliable. Try more warm-up and more draws. If the trace shows chains at different " +
        "levels, look for several modes or switched labels.",
    ),
    ...warnAbout(
      slow.map(showEss),
      (list) =>
        `The effective sample size (ESS) is below ${wantedEss} for ${list}: means (bulk) or intervals (tail) rest ` +
        "on little information. Take more draws; if the ESS does not grow with them, try another kernel or " +
        "parameterisation.",
    ),
    ...hamiltonianWarnings(draws),
    ...temperingWarnings(draws),
  ];
}

/** One warning that names the first few of `items`, or none if there are none. */
export function warnAbout(items: readonly string[], message: (list: string) => string): string[] {
  if (items.length === 0) return [];
  const shown = items.length > 4 ? [...items.slice(0, 3), `${items.length - 3} more`] : items;
  return [message(shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0])];
}

/** Leaves out what would raise false alarms: sampler settings, and variables that are mostly absent or settled. */
export function isJudged(
  name: string,
  { present = 1, probabilities, essBulk }: VariableSummary,
  chains: Chains,
): boolean {
  if (isSamplerColumn(name)) return name === LOG_POSTERIOR;
  if (present < 0.5) return false;
  // A few short excursions of a count give a poor R-hat and ESS, though every chain tells the same story.
  const usual = Object.entries(probabilities ?? {}).find(([, share]) => share >= 0.95);
  if (!usual || essBulk === null) return true;
  return chains
    .map(withoutAbsent)
    .some((chain) => chain.filter((value) => value === Number(usual[0])).length < 0.8 * chain.length);
}

function temperingWarnings({ roundTrips__: chains = [] }: Draws): string[] {
  const idle = chains.filter((trips) => !trips.some((count) => count > 0)).length;
  if (idle === 0) return [];
  return [
    `In ${idle} of ${chains.length} chains no replica made a round trip of the tempering ladder, so tempering did ` +
      "little to help them between modes. Take more draws; if a pair of rungs seldom swaps, use more warm-up or rungs.",
  ];
}
