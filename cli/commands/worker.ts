/** ergodic worker: sample the chains that `run --queue` posts. */
import type { Command } from "commander";
import { serveQueue } from "../../node/queue/serve-queue.js";
import { plainText } from "../../report/text.js";
import { addExamples, parseNumber } from "../options.js";
import { tell } from "../output.js";
import { catchFirstSignal } from "../signals.js";

export function define(command: Command): void {
  command
    .description("sample chains from a queue, until stopped")
    .argument("[folder]", "the folder that holds the model files; no others are run", ".")
    .requiredOption("--queue <url>", "the Redis server, as in redis://host:6379")
    .option("--threads <n>", "chains to sample at once (default: one for each core)", parseNumber)
    .action((folder: string, { queue, threads }: { queue: string; threads?: number }) => {
      const stop = new AbortController();
      catchFirstSignal(() => stop.abort());
      return serveQueue(queue, { folder, threads, signal: stop.signal, onLog: (line) => tell(plainText(line)) });
    });
  addExamples(command, "worker models --queue redis://localhost:6379 --threads 8");
}
