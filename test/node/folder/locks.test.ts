import { utimesSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { BusyError, withLocks } from "../../../node/folder/locks.js";
import { birthOf } from "../../../node/processes.js";
import { scratchFile } from "../data/scratch.js";

const living = { host: hostname(), pid: process.ppid, started: 1 };

test.each([
  ["a living process's that is fresh", living, 0, true],
  ["an old one whose number has passed to another process", { ...living, birth: "earlier" }, 120, false],
  ["an old one that names only a number", living, 120, false],
  [
    "an old one of a process that still lives",
    { ...living, birth: birthOf(process.ppid) },
    120,
    process.platform !== "win32",
  ],
  ["a fresh one of a process that has gone", { ...living, pid: 2 ** 30 }, 0, false],
  ["another machine's that is fresh", { ...living, host: "elsewhere", pid: 2 ** 30 }, 0, true],
  ["another machine's that is old", { ...living, host: "elsewhere" }, 120, false],
])("whether a lock holds: %s", async (_, holder, age, holds) => {
  const path = scratchFile("run.lock", JSON.stringify(holder));
  utimesSync(path, new Date(), Date.now() / 1000 - age);
  const result = await withLocks(dirname(path), { run: true }, () => "taken").catch((error) => error);
  expect(result).toEqual(holds ? expect.any(BusyError) : "taken");
});
