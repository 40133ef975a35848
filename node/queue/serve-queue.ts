/** A worker: it takes chains from a queue until it is stopped. */
import { realpathSync } from "node:fs";
import type { Job } from "bullmq";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { kindAt } from "../files.js";
import { threadCount } from "../runner.js";
import { connect, PARTING_SECONDS, whenAborted } from "./connection.js";
import { QUEUE_NAME, type QueuedChain, restMilliseconds } from "./mailbox.js";
import { type Ending, runQueuedChain } from "./queued-chain.js";

export interface WorkerOptions {
  /** Only model files under this folder are run. By default, the working folder. */
  readonly folder?: string;
  /** How many chains to sample at once. By default, one for each core. */
  readonly threads?: number;
  /** Hands the chains in progress back to the queue, each with a checkpoint, and ends the worker. */
  readonly signal?: AbortSignal;
  /** Receives a line for the log whenever the worker takes or ends a chain. */
  readonly onLog?: (line: string) => void;
}

/** A chain goes to another worker once its own has been silent for this long. */
const LOCK_MILLISECONDS = 10_000;
/** A chain that has outlived this many workers is probably what ends them. */
const MOST_LOST_WORKERS = 10;

/** A chain that is left comes round every second, and the log names it only once among this many. */
const MOST_REMEMBERED = 10_000;

export async function serveQueue(url: string, options: WorkerOptions = {}): Promise<void> {
  checkKeys("serveQueue", options, ["folder", "threads", "signal", "onLog"]);
  const { folder = ".", signal = new AbortController().signal, onLog = () => {} } = options;
  if (typeof folder !== "string" || kindAt(folder) !== "folder")
    throw new InputError(`A worker needs the folder that holds the model files, and ${show(folder)} is not a folder.`);
  const [root, concurrency] = [realpathSync(folder), threadCount(options.threads)];
  const connection = await connect(url, signal);
  if (signal.aborted) return connection.close();
  const { bullmq, redis, name } = connection;
  const inProgress = new Set<Promise<Ending>>();
  const declined = new Set<string | undefined>();

  async function handle(job: Job<QueuedChain>, token?: string): Promise<void> {
    const title = `Chain ${job.data.id} of ${job.data.modelPath.at(-1)}`;
    const onStart = (): void => onLog(`${title}: started`);
    const running = runQueuedChain({ redis, root, signal, onStart }, String(job.id), job.data);
    inProgress.add(running);
    const ending = await running.finally(() => inProgress.delete(running));
    const isDeclined = typeof ending === "object" && "declined" in ending;
    if (!isDeclined || !declined.has(job.id)) onLog(`${title}: ${describe(ending)}`);
    if (isDeclined) {
      if (declined.size >= MOST_REMEMBERED) declined.clear();
      declined.add(job.id);
      await job.moveToDelayed(Date.now() + Math.round(restMilliseconds()), token);
      throw new bullmq.DelayedError();
    }
    if (ending !== "stopped") return;
    await job.moveToWait(token);
    throw new bullmq.WaitingError();
  }

  const worker = new bullmq.Worker<QueuedChain>(QUEUE_NAME, handle, {
    connection: redis,
    concurrency,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 10,
    maxStalledCount: MOST_LOST_WORKERS,
  });
  let lastFault = "";
  worker.on("error", ({ message }) => {
    // While the server is away, every attempt to reach it fails alike.
    if (message !== lastFault) onLog(`Trouble with the queue: ${message}`);
    lastFault = message;
  });
  worker.on("failed", (job, { message }) => onLog(`Job ${job?.id} failed: ${message}`));
  onLog(`Waiting for chains from ${name}, ${concurrency} at a time, of the model files under ${root}`);
  await whenAborted(signal);
  // Without a server there is nowhere to hand the chains back to.
  await Promise.race([worker.close(redis.status !== "ready"), connection.silence(PARTING_SECONDS)]);
  connection.close();
  await Promise.allSettled(inProgress);
}

function describe(ending: Ending): string {
  if (ending === "stopped") return "handed back to the queue";
  if (ending === "dropped") return "no longer wanted";
  if ("declined" in ending) return `left to another worker: ${ending.declined}`;
  return ending.error ? `failed: ${ending.error.message}` : "done";
}
