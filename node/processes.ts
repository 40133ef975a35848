/** What the operating system can say of a process on this machine. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { hasCode } from "./files.js";

/** Whether some process has this id. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
  // A killed process still answers until its parent collects it, which in a container may be never.
  return statusOf(pid)?.[0] !== "Z";
}

/** When the process began, as a text that no later process with its id will share. Undefined on Windows. */
export function birthOf(pid: number): string | undefined {
  if (process.platform === "win32") return undefined;
  if (process.platform === "linux") {
    const ticksSinceBoot = statusOf(pid)?.[19];
    return ticksSinceBoot && `${readProc("sys/kernel/random/boot_id") ?? ""} ${ticksSinceBoot}`;
  }
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  return spawnSync("ps", ["-o", "lstart=", "-p", String(pid)], { encoding: "utf8", env }).stdout?.trim() || undefined;
}

/** Whether this process may reserve only so many addresses, as under `ulimit -v`. */
export function hasAddressLimit(): boolean {
  return /^Max address space +\d/m.test(readProc("self/limits") ?? "");
}

/** The fields of Linux's account of a process that follow its name, which may hold spaces and brackets. */
function statusOf(pid: number): string[] | undefined {
  return readProc(`${pid}/stat`)
    ?.replace(/^.*\) /s, "")
    .split(" ");
}

function readProc(name: string): string | undefined {
  try {
    return readFileSync(`/proc/${name}`, "utf8").trim();
  } catch {
    return undefined;
  }
}
