/** The densities of the normal family's conjugate updates. */
import { gamma, inverseGamma, normalLogDensity } from "../../../src/distributions/continuous.js";
import { sum } from "../../../src/numerics/arrays.js";
import { type EntryDensity, type Scan, stepByEntry } from "../../parameters/scan.js";
import { parametersIf } from "../../parameters/value-prior.js";
import { gammaParameters } from "../poisson.js";
import { type Moments, scatterAbout } from "./moments.js";
import { type NormalParameters, type NormalPriors, sdOf } from "./priors.js";
import { membersOf } from "./updates.js";

type Density = EntryDensity<NormalParameters, Moments[]> | undefined;

export function normalScan(priors: NormalPriors): Scan<NormalParameters, Moments[]> {
  const [mean, sd, varianceScale] = priors.fields;
  return {
    steps: {
      sd: stepByEntry(sd, (_, group) => sdDensity(priors, group)),
      mean: stepByEntry(mean, (_, k) => meanDensity(priors, k)),
      varianceScale: varianceScale && stepByEntry(varianceScale, () => scaleDensity(priors)),
    },
    isJoint: priors.conjugate && !priors.hierarchy,
  };
}

function meanDensity(priors: NormalPriors, k: number): Density {
  const [{ conjugate }, plain] = [priors, parametersIf("normal", priors.mean[k])];
  if (!conjugate && !plain) return undefined;
  return (entry, moments, given) => {
    const [{ count, mean }, sd] = [moments[k], sdOf(given, k)];
    const [centre, spread] = conjugate ? [conjugate.centre, sd / Math.sqrt(conjugate.weight)] : (plain as number[]);
    const kept = 1 / (1 + count * (spread / sd) ** 2);
    return normalLogDensity(entry as number, mean + kept * (centre - mean), spread * Math.sqrt(kept));
  };
}

/** Under the conjugate prior the means are integrated out, so this and theirs after it are the joint law. */
function sdDensity(priors: NormalPriors, group: number): Density {
  const [{ conjugate }, parametersOf] = [priors, priors.sd[group].inverseGamma];
  if (!parametersOf) return undefined;
  return (entry, all, given) => {
    let [shape, scale] = parametersOf(given);
    for (const k of membersOf(priors, group)) {
      const moments = all[k];
      const count = conjugate ? (conjugate.weight * moments.count) / (conjugate.weight + moments.count) : moments.count;
      shape += moments.count / 2;
      scale += scatterAbout({ ...moments, count }, conjugate?.centre ?? given.mean[k]) / 2;
    }
    return inverseGamma(shape, scale).logDensity((entry as number) ** 2) + Math.log(2 * (entry as number));
  };
}

function scaleDensity({ hierarchy, sd }: NormalPriors): Density {
  const parameters = hierarchy && gammaParameters(hierarchy.scale);
  if (!parameters) return undefined;
  return (entry, _, given) => {
    const precision = sum(sd.map((_, group) => sdOf(given, group) ** -2));
    return gamma(parameters[0] + hierarchy.shape * sd.length, parameters[1] + precision).logDensity(entry as number);
  };
}
