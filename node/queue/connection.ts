/** Connects to Redis. BullMQ and ioredis are optional, so they are loaded here and nowhere else. */
import { once } from "node:events";
import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../src/errors.js";
import { hasCode } from "../files.js";

/** A server that takes this long to answer at the start is taken not to be there. */
const FIRST_ANSWER_SECONDS = 10;
/** Once the user has asked to stop, a server that is silent for this long is not waited for. */
export const PARTING_SECONDS = 3;

/** A client that waits out any loss of the server, and can tell for how long the server has been silent. */
export class Connection {
  private readonly clients: Redis[] = [];
  private readonly clock: NodeJS.Timeout;
  /** Counted in ticks, so that time in which this process was busy or suspended is not held against the server. */
  private silentSeconds = 0;
  private readonly watchers = new Map<() => void, number>();

  constructor(
    readonly bullmq: typeof BullMq,
    readonly redis: Redis,
    /** The URL without its password. */
    readonly name: string,
  ) {
    // BullMQ makes clients of its own from this one, and a frozen server would keep them open too.
    const duplicate = redis.duplicate.bind(redis);
    redis.duplicate = ((options) => this.adopt(duplicate(options))) as Redis["duplicate"];
    this.adopt(redis);
    // A frozen server keeps its sockets open, so only a question shows it. This one waits behind no large file.
    const asker = redis.duplicate();
    let isAsking = false;
    this.clock = setInterval(() => {
      this.silentSeconds++;
      for (const [resolve, seconds] of this.watchers)
        if (this.silentSeconds > seconds && this.watchers.delete(resolve)) resolve();
      if (isAsking) return;
      isAsking = true;
      const answered = (): void => {
        [isAsking, this.silentSeconds] = [false, 0];
      };
      // A refusal is an answer too.
      asker.ping().then(answered, answered);
    }, 1000);
  }

  /** Resolves once the server has not answered for so long. */
  silence(seconds: number): Promise<void> {
    return new Promise((resolve) => this.watchers.set(resolve, seconds));
  }

  /** Waits for nothing. Every command that has no answer yet fails. */
  close(): void {
    clearInterval(this.clock);
    for (const client of this.clients) {
      client.disconnect();
      client.stream?.destroy();
    }
  }

  private adopt<Client extends Redis>(client: Client): Client {
    this.clients.push(client);
    return client.on("error", () => {});
  }
}

/** Refuses a server that cannot be used as the URL says. If `signal` fires first, the connection may not be ready. */
export async function connect(url: string, signal?: AbortSignal): Promise<Connection> {
  const name = queueName(url);
  const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch((error) => {
    if (!hasCode(error, "ERR_MODULE_NOT_FOUND")) throw error;
    throw new InputError("A queue needs two more packages. Install them beside Ergodic: npm install bullmq ioredis");
  });
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => 1000 });
  const connection = new Connection(bullmq, redis, name);
  // The event has the cause, such as a wrong password. The promise says only that the connection closed.
  let cause: NodeJS.ErrnoException | undefined;
  redis.on("error", (error) => {
    cause ??= error;
  });
  const greet = async (): Promise<void> => {
    await redis.connect();
    // ioredis itself goes on with database 0 if the server refuses another.
    await (redis.options.db ? redis.select(redis.options.db) : redis.ping());
  };
  const giveUp = async (): Promise<never> => {
    await connection.silence(FIRST_ANSWER_SECONDS);
    throw new Error("it does not answer");
  };
  try {
    await Promise.race([greet(), giveUp(), whenAborted(signal)]);
  } catch (error) {
    connection.close();
    throw new InputError(
      `Cannot reach the queue at ${name} (${cause?.message || cause?.code || (error as Error).message}).`,
    );
  }
  return connection;
}

const abortions = new WeakMap<AbortSignal, Promise<unknown>>();

/** With one listener, however often it is asked. Never resolves if there is no signal. */
export function whenAborted(signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return new Promise(() => {});
  const aborted = abortions.get(signal) ?? (signal.aborted ? Promise.resolve() : once(signal, "abort"));
  abortions.set(signal, aborted);
  return aborted;
}

/** The URL as messages show it, with no password. */
export function queueName(url: string): string {
  const { protocol, host, pathname } = URL.canParse(url) ? new URL(url) : ({} as Partial<URL>);
  if (!/^rediss?:$/.test(protocol ?? "") || !host || !/^\/?\d*$/.test(pathname ?? ""))
    throw new InputError("--queue must be the URL of a Redis server: redis://[user:password@]host[:port][/database]");
  return `${protocol}//${host}${pathname}`;
}
