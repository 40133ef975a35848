/** Tests whether a model's kernel draws from its posterior, on data simulated from its prior. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { checkModel, type RunControls } from "../../src/driver.js";
import { checkInteger, checkKeys, InputError, isInputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { createRandom } from "../../src/random.js";
import { calibration } from "./calibration.js";
import { jointDistribution } from "./joint-distribution.js";
import { Simulator } from "./world.js";

export interface CheckSamplerOptions extends Pick<RunControls, "onProgress"> {
  /** The data sets of the calibration, and the chains of the joint-distribution test. 200 by default. */
  readonly replicates?: number;
  /** The warm-up of each run. 200 by default. */
  readonly warmup?: number;
  /** The iterations between the 19 draws of a calibration run. 20 by default. */
  readonly thin?: number;
  /** One test in place of both. */
  readonly only?: "calibration" | "joint";
  /** 1 by default. */
  readonly seed?: number;
}

export interface CheckedVariable {
  /** How often the true value fell in each tenth of the posterior draws. */
  readonly ranks?: readonly number[];
  /** The departures, in standard errors, from what a right sampler gives. */
  readonly calibrationZ?: number;
  readonly jointZ?: number;
  readonly passed: boolean;
}

export interface Check {
  /** "inconclusive" if only the calibration failed, and only where its chains mixed too slowly to be judged. */
  readonly verdict: "passed" | "failed" | "inconclusive";
  readonly explanation: string;
  /** A right sampler has any |z| above this in about one check of a thousand. */
  readonly limit: number;
  readonly variables: Readonly<Record<string, CheckedVariable>>;
  readonly notes: readonly string[];
}

const FALSE_ALARMS = 0.001;

export function check<State>(model: Model<State>, options: CheckSamplerOptions = {}): Check {
  checkModel("check", model);
  checkKeys("check", options, ["replicates", "warmup", "thin", "only", "seed", "onProgress"]);
  const { only, seed = 1 } = options;
  if (only !== undefined && only !== "calibration" && only !== "joint")
    throw new InputError(`only must be "calibration" or "joint", but is ${show(only)}.`);
  const replicates = checkInteger("replicates", options.replicates ?? 200, 50);
  const [warmup, thin] = [
    checkInteger("warmup", options.warmup ?? 200, 0),
    checkInteger("thin", options.thin ?? 20, 1),
  ];
  const simulator = new Simulator(model);
  const isTempered = "rungs__" in (model.kernel.columns ?? {});
  const noJoint =
    "The joint-distribution test does not apply to a tempered kernel, whose replicas belong to one data set.";
  if (isTempered && only === "joint") throw new InputError(noJoint);

  const [hasCalibration, hasJoint] = [only !== "joint", only !== "calibration" && !isTempered];
  const tests = Number(hasCalibration) + Number(hasJoint);
  let done = 0;
  const tick = (): void => options.onProgress?.({ done: ++done, total: tests * replicates });
  const [joint, calibrated] = onSimulatedData(
    () =>
      [
        hasJoint ? jointDistribution(simulator, replicates, warmup, createRandom(seed, 1), tick) : undefined,
        hasCalibration ? calibration(simulator, { replicates, warmup, thin }, createRandom(seed, 2), tick) : undefined,
      ] as const,
  );

  const { names } = simulator;
  const limit = -normalQuantile(FALSE_ALARMS / (4 * tests * names.length), 0, 1);
  const isOff = (z?: number): boolean => z !== undefined && !(z <= limit);
  const off = names.filter((_, v) => isOff(joint?.[v]) || isOff(calibrated?.[v].z));
  const wrong = names.filter((_, v) => isOff(joint?.[v]) || (isOff(calibrated?.[v].z) && !calibrated?.[v].isSlow));
  const variables = names.map((name, v): [string, CheckedVariable] => [
    name,
    { ranks: calibrated?.[v].ranks, calibrationZ: calibrated?.[v].z, jointZ: joint?.[v], passed: !off.includes(name) },
  ]);
  const notes = isTempered && !only ? [noJoint] : [];
  return {
    ...judge(
      wrong,
      off,
      names.some((_, v) => isOff(joint?.[v])),
    ),
    limit,
    variables: Object.fromEntries(variables),
    notes,
  };
}

function onSimulatedData<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError(`On data simulated from the prior: ${error.message} A very vague prior gives absurd data.`, {
      cause: error,
    });
  }
}

function judge(
  wrong: readonly string[],
  off: readonly string[],
  isJointOff: boolean,
): Pick<Check, "verdict" | "explanation"> {
  const listed = (names: readonly string[]): string =>
    names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
  if (off.length === 0)
    return { verdict: "passed", explanation: "No error was found. More replicates would find a smaller one." };
  if (wrong.length === 0)
    return {
      verdict: "inconclusive",
      explanation: `The ranks of ${listed(off)} are not uniform, but the chains mixed too slowly to tell why. Raise thin and warmup.`,
    };
  const cause = isJointOff
    ? "The kernel does not keep the posterior, or the simulator does not match the likelihood."
    : "The runs do not reach the posterior. Either the kernel is wrong, or warm-up is too short, or chains stay in one of several modes.";
  return { verdict: "failed", explanation: `${cause} It shows in ${listed(wrong)}.` };
}
