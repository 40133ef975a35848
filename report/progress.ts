/** A progress bar for one line of a terminal. */
import type { Progress } from "../src/driver.js";

const WIDEST_BAR = 40;

/** Such as `████████░░░░░░░░  50%  1:05 left`. */
export function formatProgress({ done, total }: Progress, secondsLeft: number | undefined, width = 80): string {
  const share = total > 0 ? Math.min(done / total, 1) : 1;
  const left = secondsLeft === undefined ? "" : `  ${formatDuration(secondsLeft)} left`;
  const text = `${String(Math.floor(100 * share)).padStart(4)}%${left}`;
  // A line that wraps could not be drawn over, and a bar that changed its length would flicker.
  const cells = Math.max(0, Math.min(WIDEST_BAR, width - 24));
  const filled = Math.floor(cells * share);
  return `${"█".repeat(filled)}${"░".repeat(cells - filled)}${text}`.slice(0, Math.max(width - 1, 0));
}

/** Returns a function that estimates the seconds left, from the pace since the work began to move. */
export function createTimeEstimator(): (progress: Progress, seconds: number) => number | undefined {
  let start: number | undefined;
  let first: { done: number; seconds: number } | undefined;
  return ({ done, total }, seconds) => {
    // A resumed run starts part of the way along, and setting up says nothing about the pace.
    start ??= done;
    if (done !== start) first ??= { done, seconds };
    return first && done > first.done ? ((total - done) * (seconds - first.seconds)) / (done - first.done) : undefined;
  };
}

function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const twoDigits = (value: number): string => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}
