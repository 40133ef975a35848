/** ergodic score: how probable new data are under a run's posterior. */
import type { Command } from "commander";
import { score } from "../../posterior/prediction/score.js";
import { formatScore } from "../../report/prediction.js";
import { defineOnNewData } from "../prediction.js";

export function define(command: Command): void {
  defineOnNewData(command.description("print the log predictive density of new data"), score, formatScore);
}
