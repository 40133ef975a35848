/** The posterior summary: estimates, their reliability, and warnings. */
import { type Draws, drawsOf, type Fit, isSamplerColumn } from "../src/draws.js";
import { checkKeys } from "../src/errors.js";
import { countVariable, sharesOf } from "../src/varying-draws.js";
import { mcseMean } from "./mcse.js";
import { chainsGiven, isShared, readSelection, type Selection, selectChains, selectVariables } from "./select.js";
import { summarise, type VariableSummary } from "./summarise.js";
import { convergenceWarnings } from "./warnings.js";

export type { VariableSummary };

export interface Summary {
  readonly variables: Record<string, VariableSummary>;
  /** Only where a count decides which parameters there are. */
  readonly varying?: VaryingSummary;
  /** Signs that the chains have not converged or are too short, each with what to try. */
  readonly warnings: string[];
}

export interface VaryingSummary {
  /** The name of the count, such as "components". */
  readonly variable: string;
  /** Each value that the chains visited. */
  readonly counts: Record<string, CountSummary>;
}

export interface CountSummary {
  /** P(count | y): its share of the draws. */
  readonly probability: number;
  /** The Monte Carlo error of that share; null if the chains are too short or never moved. */
  readonly mcse: number | null;
  /** The parameters given the count, if it is a likely one. */
  readonly variables?: Record<string, VariableSummary>;
}

type Selected = readonly (readonly [name: string, chains: Float64Array[]])[];

/** The most probable count is always among the likely ones. */
const LIKELY = { probability: 0.1, most: 5 };

export function summary(source: Fit | Draws, options: Selection = {}): Summary {
  checkKeys("summary", options, ["vars"]);
  const selected = selectChains(source, options.vars);
  const draws = drawsOf(source);
  const variables = summariseAll(selected);
  const variable = countVariable(draws);
  if (!variable || readSelection(draws, options.vars).condition)
    return { variables, warnings: warningsOn(selected, variables, draws) };

  const shared = selected.filter(([name, chains]) => isShared(name, chains));
  const warnings = warningsOn(shared, variables, draws);
  const names = selectVariables(draws, options.vars).filter((name) => !isSamplerColumn(name));
  const counts = sharesOf(draws[variable]).map(([value, probability], rank): [number, CountSummary] => {
    const mcse = mcseMean(draws[variable].map((chain) => chain.map((count) => Number(count === value))));
    const isLikely = rank === 0 || (rank < LIKELY.most && probability >= LIKELY.probability);
    const given = isLikely ? chainsGiven(draws, { variable, value }, names) : [];
    if (given.length === 0) return [value, { probability, mcse }];
    const conditional = summariseAll(given);
    // A count that the chains only pass through has few draws by its nature, and the count's own ESS speaks for it.
    if (probability >= 0.5) {
      const own = given.filter(([name]) => !isShared(name, draws[name]));
      warnings.push(...warningsOn(own, conditional, {}).map((warning) => `Given ${variable} = ${value}: ${warning}`));
    }
    return [value, { probability, mcse, variables: conditional }];
  });
  return { variables, varying: { variable, counts: Object.fromEntries(counts) }, warnings };
}

function summariseAll(selected: Selected): Record<string, VariableSummary> {
  return Object.fromEntries(selected.map(([name, chains]) => [name, summarise(name, chains)]));
}

/** `others` supplies the sampler's columns, which may hold warnings of their own. */
function warningsOn(judged: Selected, variables: Record<string, VariableSummary>, others: Draws): string[] {
  const summaries = Object.fromEntries(judged.map(([name]) => [name, variables[name]]));
  return convergenceWarnings(summaries, { ...others, ...Object.fromEntries(judged) });
}
