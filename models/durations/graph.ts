/** Durations as the time that a walk spends in a small graph (Keresztes 2023): any discrete phase-type law. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { refuseLinear } from "../linear/linear.js";
import type { ParameterValues } from "../parameters/field.js";
import { type DurationFamily, fieldName } from "./duration.js";
import { PhaseType } from "./phase-type.js";
import { LINEAR_LAWS, type Probabilities, type ProbabilitiesOption, probabilities } from "./probabilities.js";
import { onAverage } from "./split.js";

export interface GraphDurationOptions {
  /** The number of nodes, N. It may be left out if `moves` is given. */
  readonly nodes?: number;
  /** Where a walk begins: N probabilities. At the first node by default. */
  readonly entry?: ProbabilitiesOption;
  /**
   * For each node, N + 1 probabilities: of moving to each node, and of leaving. A concentration of 0 leaves an edge
   * out. By default a node may stay, pass to the next or leave, under a flat prior.
   */
  readonly moves?: readonly ProbabilitiesOption[];
}

const MOST_NODES = 100;

export function graph(options: GraphDurationOptions): DurationFamily {
  checkKeys("duration.graph", options, ["nodes", "entry", "moves"]);
  refuseLinear("moves in duration.graph", options.moves, LINEAR_LAWS);
  if (options.moves !== undefined && !isList(options.moves))
    throw new InputError(`moves takes an array with a row for each node, but got ${show(options.moves)}.`);
  const nodes = checkInteger("nodes in duration.graph", options.nodes ?? options.moves?.length, 1, MOST_NODES);
  const rowOptions =
    options.moves ??
    arrayOf(nodes, (from) => dirichlet(arrayOf(nodes + 1, (to) => Number([from, from + 1, nodes].includes(to)))));
  if (rowOptions.length !== nodes)
    throw new InputError(`moves has ${rowOptions.length} rows, but the graph has ${nodes} nodes.`);
  return {
    name: `${nodes}-node graph durations`,
    lawsFor(setting) {
      const { states } = setting;
      const entryOption = options.entry ?? arrayOf(nodes, (node) => Number(node === 0));
      const entry = probabilities(fieldName(setting, "entry"), entryOption, states, nodes);
      const rows = rowOptions.map((row, n) =>
        probabilities(fieldName(setting, `move${n + 1}`), row, states, nodes + 1),
      );
      for (const k of range(states)) checkExits(rows, k);

      const law = (parameters: ParameterValues, k: number): PhaseType =>
        new PhaseType({
          logEntry: entry.of(parameters, k),
          logExit: rows.map((row) => row.of(parameters, k)[nodes]),
          moves: rows
            .flatMap((row, from) => arrayOf(nodes, (to) => ({ from, to, logWeight: row.of(parameters, k)[to] })))
            .filter(({ logWeight }) => logWeight > -Infinity),
        });
      return {
        fields: [entry, ...rows].map(({ field }) => field),
        notes: [],
        nodes,
        law,
        conditionals: Object.assign(
          entry.conditional((parameters, k, ...rest) => law(parameters, k).countWalks(...rest).entries),
          ...rows.map((row, n) =>
            row.conditional((parameters, k, ...rest) => law(parameters, k).countWalks(...rest).moves[n]),
          ),
        ),
        gradient(parameters, lengths) {
          const counts = lengths.map((own, k) => law(parameters, k).countWalks(own, onAverage));
          return Object.fromEntries([
            [entry.field.key, counts.map(({ entries }) => entries)],
            ...rows.map(({ field }, n) => [field.key, counts.map(({ moves }) => moves[n])]),
          ]);
        },
        maximise(parameters, lengths) {
          const counts = lengths.map((own, k) => law(parameters, k).countWalks(own, onAverage));
          const entries = counts.map((own) => own.entries);
          const movesFrom = (n: number): number[][] => counts.map(({ moves }) => moves[n]);
          return Object.assign(
            { ...parameters, ...entry.maximise(parameters, entries) },
            ...rows.map((row, n) => row.maximise(parameters, movesFrom(n))),
          );
        },
      };
    },
  };
}

/** A walk that could not get out would leave the pmf short of 1. */
function checkExits(rows: readonly Probabilities[], state: number): void {
  const leadsOut = new Set([rows.length]);
  for (const to of leadsOut) rows.forEach(({ priors }, from) => void (priors[state].allowed[to] && leadsOut.add(from)));
  const trapped = rows.findIndex((_, node) => !leadsOut.has(node));
  if (trapped >= 0)
    throw new InputError(
      `In the duration graph of state ${state + 1}, no walk from node ${trapped + 1} ever leaves, so its pmf does not ` +
        "sum to 1. The last entry of each row of moves is the probability of leaving.",
    );
}
