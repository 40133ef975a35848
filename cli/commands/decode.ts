/** ergodic decode: the hidden states of new data under a run's posterior. */
import type { Command } from "commander";
import { decode } from "../../posterior/prediction/decode.js";
import { formatDecoded } from "../../report/prediction.js";
import { defineOnNewData } from "../prediction.js";

export function define(command: Command): void {
  defineOnNewData(command.description("print the hidden states of new data"), decode, formatDecoded);
}
