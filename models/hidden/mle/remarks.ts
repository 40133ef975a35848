/** What the user should know about a maximum. A warning is a reason to doubt it. */
import type { Climb } from "../climb.js";
import type { Uncertainty } from "./standard-errors.js";
import { MOST_PARAMETERS, type Summit } from "./summit.js";

/** A spike on one or two observations gains less than this, in nats. One that gains more may be a real, tight cluster. */
const TALL_SPIKE = 15;
const MOST_NAMED = 8;

interface Remark {
  readonly note?: string;
  readonly warning?: string;
}

/** `climbs` are all those that were made, short or long, from `restarts` starts. */
export function searchRemarks(best: Summit, climbs: readonly Climb[], restarts: number): Remark[] {
  const lowerFloor = "If a normal or Student-t state really is that narrow, lower varianceFloor (--variance-floor).";
  if (best.isDegenerate)
    return [
      {
        warning:
          "In every climb a state shrank on to a few values, where the likelihood has no maximum, so this result " +
          `means little and has no standard errors. Try fewer states. ${lowerFloor}`,
      },
    ];
  const remarks: Remark[] = [];
  const spike = Math.max(...climbs.filter(({ isDegenerate }) => isDegenerate).map((own) => own.logLikelihood));
  if (spike > best.logLikelihood)
    remarks.push({
      [spike > best.logLikelihood + TALL_SPIKE ? "warning" : "note"]:
        `A spike, where a state shrinks on to a few values, reached a log-likelihood of ${spike.toFixed(2)} and was ` +
        `passed over. ${lowerFloor}`,
    });
  if (!best.converged)
    remarks.push({
      warning: "The search did not converge, so this may be no maximum, and it has no standard errors.",
    });
  if (best.starts === 1)
    remarks.push({
      warning:
        `Only 1 of ${restarts} start${restarts === 1 ? "" : "s"} reached this maximum, so there may be a higher ` +
        "one. Raise restarts (--restarts).",
    });
  return remarks;
}

export function errorRemarks(
  names: readonly string[],
  errors: readonly Uncertainty[],
  parameterCount: number,
): Remark[] {
  if (parameterCount > MOST_PARAMETERS)
    return [
      { note: `Standard errors are computed for up to ${MOST_PARAMETERS} parameters, and here are ${parameterCount}.` },
    ];
  const listed = (cause: Uncertainty): string => {
    const all = names.filter((_, v) => errors[v] === cause);
    const more = all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : "";
    return all.slice(0, MOST_NAMED).join(", ") + more;
  };
  const [onEdge, unidentified] = [listed("edge"), listed("unidentified")];
  const remarks: Remark[] = [];
  if (onEdge)
    remarks.push({
      note: `These estimates lie on the edge of their range, and so have no standard error: ${onEdge}. The other errors take them as known.`,
    });
  if (unidentified)
    remarks.push({
      warning:
        `The data do not identify ${unidentified}: other values have the same likelihood. These have no standard ` +
        "error, and AIC and BIC count too many parameters. Try fewer states, or fix or drop a parameter.",
    });
  return remarks;
}
