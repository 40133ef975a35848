/** Sampling until every variable has a given effective sample size. */
import { summary } from "../diagnostics/summary.js";
import type { Fit } from "../src/draws.js";
import { checkInteger, InputError } from "../src/errors.js";
import type { EssTarget } from "./folder/record.js";

export interface EssOptions {
  /** Go on beyond `draws` until the bulk and tail ESS of every variable reach this. */
  readonly untilEss?: number;
  /** The most draws per chain that `untilEss` may lead to. */
  readonly maxDraws?: number;
}

const DEFAULT_MAX_DRAWS = 100_000;

export function essTarget(
  { untilEss, maxDraws }: EssOptions,
  draws: number,
  partOfRun: boolean,
): EssTarget | undefined {
  if (untilEss === undefined) {
    if (maxDraws !== undefined) throw new InputError("--max-draws is the cap of --until-ess. Use --draws without it.");
    return undefined;
  }
  if (partOfRun) throw new InputError("--until-ess needs every chain at once, so it cannot go with --chain-ids.");
  return {
    ess: checkInteger("--until-ess", untilEss, 1),
    maxDraws: checkInteger("--max-draws", maxDraws ?? Math.max(DEFAULT_MAX_DRAWS, draws), draws),
  };
}

/**
 * How many draws per chain to have next, which is `fit`'s own number if it is time to stop. This depends on the draws
 * alone, so a resumed run takes the same steps. `limit` is the most that the run could hold.
 */
export function nextDraws(fit: Fit, target: EssTarget, limit: number): { draws: number; warnings: string[] } {
  const { draws } = fit.settings;
  const [ess, maxDraws] = [target.ess, Math.min(target.maxDraws, limit)];
  let [least, slowest] = [Infinity, ""];
  for (const [name, { essBulk, essTail, sd, present }] of Object.entries(summary(fit).variables)) {
    // A parameter that only some draws have may never get an ESS. The count that decides its presence has one.
    if (present !== undefined) continue;
    // A constant has no ESS and needs none. Anything else that has none has too few draws.
    const size = Math.min(essBulk ?? (sd === 0 ? Infinity : 0), essTail ?? Infinity);
    if (size < least) [least, slowest] = [size, name];
  }
  if (least >= ess) return { draws, warnings: [] };
  if (draws >= maxDraws) {
    const cap = `Stopped at the cap of ${maxDraws} draws per chain, with the ESS of ${slowest} at ${Math.floor(least)}`;
    const advice =
      draws < limit
        ? `Resume with --until-ess ${ess} and a higher --max-draws.`
        : "A run can hold no more, so start one with --thin.";
    return { draws, warnings: [`${cap}, short of ${ess}. ${advice}`] };
  }
  // An ESS from few draws is a rough guide, so aim a little beyond it and never leap.
  const growth = Math.min(Math.max((1.1 * ess) / least, 1.25), 4);
  return { draws: Math.min(maxDraws, 100 * Math.ceil((draws * growth) / 100)), warnings: [] };
}
