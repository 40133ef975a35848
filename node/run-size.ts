/** How many draws a run may hold. They are all in memory when they are relabelled and summarised. */
import type { RunSettings } from "../src/draws.js";
import { InputError } from "../src/errors.js";
import { chainColumns } from "./folder/chain-columns.js";

/** A number takes up to 25 characters, and Node reads no file above 2 GiB. */
const MAX_CHAIN_VALUES = 80_000_000;
/** The same for Redis, which stores nothing above 512 MiB. */
const MAX_QUEUED_CHAIN_VALUES = 20_000_000;
/** 4 GB of doubles. */
const MAX_RUN_VALUES = 500_000_000;

export interface RunShape {
  readonly settings: RunSettings;
  readonly variables: readonly string[];
}

export function mostDraws({ settings, variables }: RunShape, isQueued: boolean): number {
  const perChain = Math.min(isQueued ? MAX_QUEUED_CHAIN_VALUES : MAX_CHAIN_VALUES, MAX_RUN_VALUES / settings.chains);
  // A NaN that pads an array takes a sixth of the room in a file, and none in memory.
  const padding = (chainColumns(variables).length - variables.length) / 6;
  return Math.floor(perChain / (variables.length + 1 + padding));
}

export function checkRunSize(run: RunShape, isQueued: boolean): void {
  const { chains, draws } = run.settings;
  const most = mostDraws(run, isQueued);
  if (draws > most)
    throw new InputError(
      `With ${run.variables.length + 1} columns and --chains ${chains}, the limit is ${most} draws per chain` +
        `${isQueued ? " on a queue" : ""}, not ${draws}. To run as long and keep fewer, use --thin.`,
    );
}
