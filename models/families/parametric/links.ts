/** The link of a parameter that has a linear predictor, and the scale of that predictor's default priors. */

import { type Distribution, isDistribution } from "../../../src/distributions/distribution.js";
import { vonMises } from "../../../src/distributions/index.js";
import { InputError } from "../../../src/errors.js";
import { createRandom } from "../../../src/random.js";
import type { Linear, Link } from "../../linear/linear.js";
import type { DataSummary } from "../observations.js";
import { domainOf, onCircle } from "./priors.js";
import { linearTerm, type Term } from "./term.js";

/** On the log or the logit scale, where nothing more is known. */
const WIDE = 2.5;

const DRAWS = 2000;

const LINKS: Readonly<Record<Link, { lower: number; upper: number; of(value: number): number }>> = {
  identity: { lower: -Infinity, upper: Infinity, of: (value) => value },
  log: { lower: 0, upper: Infinity, of: Math.log },
  logit: { lower: 0, upper: 1, of: (value) => Math.log(value / (1 - value)) },
};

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
  const { link: given } = option.linear;
  const suited = (Object.keys(LINKS) as Link[]).find((own) => LINKS[own].lower === lower && LINKS[own].upper === upper);
  if (suited && given !== undefined && given !== suited)
    throw new InputError(`The link of ${name} is ${suited} in this family. For another, write it with family.custom.`);
  const link = suited ?? given;
  if (!link)
    throw new InputError(
      `${name} lies from ${lower} to ${upper}, and no link keeps a predictor in that range. Make it a function of a ` +
        "parameter that is unbounded, positive or a probability, or name a link in linear.",
    );
  const [centre, sd] = scaleOf(usual, link);
  return linearTerm(name, option, link, { intercept: { centre, sd }, effect: sd }, size);
}

/** The centre and spread of a normal prior on the scale of the link that covers this one. */
function scaleOf(usual: Distribution, link: Link): readonly number[] {
  if (usual.name === "normal" || usual.name === "logNormal") return usual.parameters as number[];
  const random = createRandom(0);
  const draws = Float64Array.from({ length: DRAWS }, () => LINKS[link].of(usual.sample(random)))
    .filter(Number.isFinite)
    .sort();
  const [low, median, high] = [0.16, 0.5, 0.84].map((share) => draws[Math.floor(share * draws.length)] ?? 0);
  const sd = Math.max((high - low) / 2, link === "identity" ? 0 : WIDE);
  // Rounded to the size of the spread, so that the draws leave little mark.
  const unit = 10 ** Math.floor(Math.log10(sd));
  return [Math.round(median / unit) * unit || 0, Number(sd.toPrecision(2))];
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
  const direction = [option.linear.intercept]
    .flat()
    .find((own) => isDistribution(own) && domainOf([own.support], "").isCircular);
  if (direction) return termUnder(name, option, direction as Distribution, size);
  const link = option.linear.link ?? linkByTrial(accepts);
  const range = y.greatest - y.least || 1;
  // On the log scale it may be a shape, a scale or a rate, which are near 1, the data's size and its reciprocal.
  const logSize = Math.abs(Math.log(Math.hypot(y.mean, y.sd) || 1));
  const [centre, sd] = { identity: [y.least + range / 2 || 0, range], log: [0, WIDE + logSize], logit: [0, WIDE] }[
    link
  ];
  return linearTerm(name, option, link, { intercept: { centre, sd }, effect: link === "identity" ? sd : WIDE }, size);
}
