/** Connects to Redis. BullMQ and ioredis are optional, so they are loaded here and nowhere else. */
import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../src/errors.js";
import { hasCode } from "../files.js";

export interface Connection {
  readonly bullmq: typeof BullMq;
  readonly redis: Redis;
  /** The URL without its password. */
  readonly name: string;
}

/** Once connected, a `patient` client waits out any loss of the server. Another gives up after about a minute. */
export async function connect(url: string, { patient }: { patient: boolean }): Promise<Connection> {
  const name = queueName(url);
  const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch((error) => {
    if (!hasCode(error, "ERR_MODULE_NOT_FOUND")) throw error;
    throw new InputError("A queue needs two more packages. Install them beside Ergodic: npm install bullmq ioredis");
  });
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: patient ? null : 60,
    retryStrategy: () => 1000,
  });
  // The event has the cause, such as a wrong password. The promise says only that the connection closed.
  let cause: NodeJS.ErrnoException | undefined;
  redis.on("error", (error) => {
    cause ??= error;
  });
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    redis.disconnect();
    throw new InputError(`Cannot reach the queue at ${name} (${cause?.message || cause?.code || error}).`);
  }
  return { bullmq, redis, name };
}

/** The URL as messages show it, with no password. */
export function queueName(url: string): string {
  const { protocol, host, pathname } = URL.canParse(url) ? new URL(url) : ({} as Partial<URL>);
  if (!/^rediss?:$/.test(protocol ?? "") || !host || !/^\/?\d*$/.test(pathname ?? ""))
    throw new InputError("--queue must be the URL of a Redis server: redis://[user:password@]host[:port][/database]");
  return `${protocol}//${host}${pathname}`;
}
