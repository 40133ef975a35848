/**
 * Bayes factors from reversible jumps that are proposed and never made (Bartolucci and Mira 2003). Each count has
 * chains of its own, and the ratios of the jumps between neighbours feed an optimal bridge. So a count that a
 * reversible-jump chain would hardly ever visit is judged as well as any other.
 */
import { rhat } from "../diagnostics/rhat.js";
import { proposeJump, type Route, routesOf } from "../samplers/reversible-jump/propose.js";
import { Chain, resolveSettings, SETTING_KEYS } from "../src/chain.js";
import type { RunSettings } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { type Model, requireCapability, type VaryingCount } from "../src/model.js";
import type { Move } from "../src/move.js";
import { argMax, arrayOf, sum } from "../src/numerics/arrays.js";
import { normaliseLogs } from "../src/numerics/log-space.js";
import { createRandom } from "../src/random.js";
import { weightWarnings } from "./support/average.js";
import { jumpClampWarnings } from "./support/clamp.js";
import { mengWong } from "./support/meng-wong.js";
import { LARGEST_RHAT } from "./support/posterior.js";
import { warnIf } from "./support/warn-if.js";
import { checkProper } from "./varying.js";

export interface LadderOptions extends Partial<RunSettings> {
  /** The lowest and highest count. By default, all that the prior allows. */
  readonly from?: number;
  readonly to?: number;
}

export interface LadderStep {
  /** The upper of the two counts. */
  readonly count: number;
  /** log [p(y | count) / p(y | count - 1)]. */
  readonly logBayesFactor: number;
  readonly standardError: number;
  /** The jump that links the two counts best. */
  readonly move: string;
}

export interface ModelLadder {
  readonly variable: string;
  readonly steps: readonly LadderStep[];
  /** p(count | y), among the counts of the ladder. */
  readonly probabilities: Readonly<Record<number, number>>;
  readonly warnings: readonly string[];
}

type State = Record<string, unknown>;

/** For each route and chain, the log ratio of a jump from each draw, without the prior of the count. */
interface Jumps {
  readonly up: number[][][];
  readonly down: number[][][];
  readonly warnings: readonly string[];
}

/** `settings` apply to each count. */
export function modelLadder<Given>(given: Model<Given>, options: LadderOptions = {}): ModelLadder {
  const model = given as unknown as Model<State>;
  checkModel("modelLadder", model);
  checkKeys("modelLadder", options, [...SETTING_KEYS, "from", "to"]);
  requireCapability(model, "varying", "A ladder of models");
  const { variable, least, most, logPrior, moves } = model.varying;
  const from = checkInteger(
    "Under this prior, the ladder's first count (from)",
    options.from ?? least,
    least,
    most - 1,
  );
  const to = checkInteger("Under this prior, the ladder's last count (to)", options.to ?? most, from + 1, most);
  const counts = arrayOf(to - from + 1, (index) => from + index);
  for (const count of counts) checkProper(model.varying.at(count));
  const settings = resolveSettings({ ...options, seed: options.seed ?? 1 });
  const routes = routesOf<State>("modelLadder", moves as readonly Move<State>[]);
  const jumps = counts.map((count) => jumpsFrom(model, count, counts, routes, settings));

  const warnings = [...jumpClampWarnings(model.varying.at(to)), ...jumps.flatMap((rung) => rung.warnings)];
  const steps = counts.slice(1).map((count, below) => {
    const bridges = routes.map((_, route) =>
      // A route and its reverse stand side by side.
      mengWong(
        { chains: jumps[below].up[route] },
        { chains: jumps[below + 1].down[route ^ 1].map((chain) => chain.map((ratio) => -ratio)) },
      ),
    );
    const best = argMax(bridges.map(({ carrying }) => carrying));
    const pair = `${variable} = ${count - 1} and ${count}`;
    if (!Number.isFinite(bridges[best].logRatio)) throw new InputError(`No move leads both ways between ${pair}.`);
    warnings.push(...weightWarnings(bridges[best], `jumps between ${pair}`, "Take more draws."));
    const { logRatio, standardError } = bridges[best];
    return { count, logBayesFactor: logRatio, standardError, move: routes[best].leg.name };
  });
  const logEvidences = counts.map((_, index) => sum(steps.slice(0, index).map((step) => step.logBayesFactor)));
  const logs = normaliseLogs(counts.map((count, index) => logEvidences[index] + logPrior(count)));
  const probabilities = Object.fromEntries(counts.map((count, index) => [count, Math.exp(logs[index])]));
  return { variable, steps, probabilities, warnings };
}

function jumpsFrom(
  model: Model<State> & { readonly varying: VaryingCount },
  count: number,
  counts: readonly number[],
  routes: readonly Route<State>[],
  settings: RunSettings,
): Jumps {
  const { variable, at, logPrior, least } = model.varying;
  const table = (): number[][][] => routes.map(() => arrayOf(settings.chains, () => []));
  const [up, down] = [table(), table()];
  const random = createRandom(settings.seed, 2 ** 31 + count - least);
  const heights = arrayOf(settings.chains, (index) => {
    const chain = new Chain(at(count) as Model<State>, settings, (count - least) * settings.chains + index + 1);
    const logPosteriors: number[] = [];
    while (!chain.done) {
      const [logPosterior] = chain.advance() ?? [];
      if (logPosterior === undefined) continue;
      logPosteriors.push(logPosterior);
      const state = { ...chain.state, [variable]: count };
      routes.forEach((route, number) => {
        const current = logPosterior + logPrior(count);
        const jump = route.leg.when(state) ? proposeJump(model, route, state, random, current) : undefined;
        // A jump that is closed, or that lands elsewhere, is part of the sample, with a ratio of 0.
        const ratioTo = (other: number): number =>
          jump?.state[variable] === other && counts.includes(other)
            ? jump.logRatio - logPrior(other) + logPrior(count)
            : -Infinity;
        up[number][index].push(ratioTo(count + 1));
        down[number][index].push(ratioTo(count - 1));
      });
    }
    return logPosteriors;
  });
  const warning = `The chains at ${variable} = ${count} have not converged. Run longer chains.`;
  return { up, down, warnings: warnIf((rhat(heights) ?? 1) > LARGEST_RHAT, warning) };
}
