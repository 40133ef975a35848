/** The link of a parameter that has a linear predictor, and the scale of that predictor's default priors. */

import type { Distribution } from "../../../src/distributions/distribution.js";
import { vonMises } from "../../../src/distributions/index.js";
import { InputError } from "../../../src/errors.js";
import type { Linear, Link } from "../../linear/linear.js";
import type { DataSummary } from "../observations.js";
import { domainOf, onCircle } from "./priors.js";
import { linearTerm, type Term } from "./term.js";

/** On the log or the logit scale, where nothing more is known. */
const WIDE = 2.5;

type Size = Parameters<typeof linearTerm>[4];

/** The link that suits a parameter with this default prior, which the predictor at the covariates' means then takes. */
export function termUnder(name: string, option: Linear, usual: Distribution, size: Size): Term {
  const { lower, upper, isCircular } = domainOf([usual.support], "");
  if (isCircular) {
    const intercept = onCircle(`${name}_intercept`, option.linear.intercept ?? vonMises(0, 0)) as Distribution;
    const domain = domainOf([usual.support], "dist.vonMises(0, 1)");
    return linearTerm(
      name,
      { linear: { ...option.linear, intercept } },
      "identity",
      { intercept: { centre: 0, sd: 1, domain }, effect: 1 },
      size,
    );
  }
  const link = lower === -Infinity ? "identity" : upper === 1 ? "logit" : "log";
  if (option.linear.link !== undefined && option.linear.link !== link)
    throw new InputError(`The link of ${name} is ${link} in this family. For another, write it with family.custom.`);
  const [centre, sd] =
    usual.name === "normal" || usual.name === "logNormal" ? (usual.parameters as number[]) : [0, WIDE];
  return linearTerm(name, option, link, { intercept: { centre, sd }, effect: sd }, size);
}

/** The widest link whose values are accepted. */
export function linkByTrial(accepts: (value: number) => boolean): Link {
  return accepts(-0.5) ? "identity" : accepts(1.5) || !accepts(0.5) ? "log" : "logit";
}

/** Where there is no default prior, `accepts` says whether the distribution takes a value of the parameter. */
export function termByTrial(
  name: string,
  option: Linear,
  accepts: (value: number) => boolean,
  y: DataSummary,
  size: Size,
): Term {
  const link = option.linear.link ?? linkByTrial(accepts);
  const range = y.greatest - y.least || 1;
  // On the log scale it may be a shape, a scale or a rate, which are near 1, the data's size and its reciprocal.
  const logSize = Math.abs(Math.log(Math.hypot(y.mean, y.sd) || 1));
  const [centre, sd] = { identity: [y.least + range / 2 || 0, range], log: [0, WIDE + logSize], logit: [0, WIDE] }[
    link
  ];
  return linearTerm(name, option, link, { intercept: { centre, sd }, effect: link === "identity" ? sd : WIDE }, size);
}
