/** What the evidence of a model with an unknown count needs beyond that of one count. */
import { mcseMean } from "../diagnostics/mcse.js";
import { rhat } from "../diagnostics/rhat.js";
import { Chain } from "../src/chain.js";
import { InputError } from "../src/errors.js";
import { type Model, requireCapability } from "../src/model.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { sharesOf } from "../src/varying-draws.js";
import { jumpClampWarnings } from "./support/clamp.js";
import { checkDraws, LARGEST_RHAT, type Source } from "./support/posterior.js";
import { warnIf } from "./support/warn-if.js";

export function checkProper(model: Model): void {
  if (!model.improper?.length) return;
  throw new InputError(
    `The prior of ${model.improper.join(", ")} is improper, so the evidence is not defined: it would depend on an ` +
      "arbitrary constant. Give a proper prior, or compare by leave-one-out. One that is cut by dist.bounded is not " +
      "normalised, and counts as improper: write dist.halfNormal or its like.",
  );
}

export interface CommonestCount {
  /** The model with that count. */
  readonly member: Model;
  /** Such as "components = 3". */
  readonly name: string;
  /** log [p(k) / p(k | y)]. */
  readonly logOdds: number;
  readonly error: number;
  readonly warnings: string[];
}

export function commonestCount(model: Model, { draws, settings }: Source): CommonestCount {
  requireCapability(model, "varying", "Averaging over a count");
  const { variable, at, logPrior, most } = model.varying;
  if (draws) checkDraws(model, draws);
  const column = 1 + model.variables.indexOf(variable);
  const chains =
    draws?.[variable] ??
    arrayOf(settings.chains, (index) => {
      const [chain, counts] = [new Chain(model, settings, index + 1), [] as number[]];
      while (!chain.done) counts.push(...(chain.advance()?.slice(column, column + 1) ?? []));
      return Float64Array.from(counts);
    });
  const shares = sharesOf(chains);
  for (const [count] of shares) checkProper(at(count));
  const [[count, share]] = shares;
  const visits = chains.map((chain) => chain.map((value) => Number(value === count)));
  const isStill = share === 1 && logPrior(count) < 0;
  const isMixed = share === 1 || (rhat(visits) ?? Infinity) <= LARGEST_RHAT;
  return {
    member: at(count),
    name: `${variable} = ${count}`,
    logOdds: logPrior(count) - Math.log(share),
    error: (mcseMean(visits) ?? 0) / share,
    warnings: [
      ...jumpClampWarnings(at(most)),
      ...warnIf(
        isStill,
        `The chains never left ${variable} = ${count}. If that is because their jumps fail, the estimate is too low.`,
      ),
      ...warnIf(
        !isMixed,
        `The chains disagree about ${variable}, so the estimate has not converged. Run longer chains.`,
      ),
    ],
  };
}
