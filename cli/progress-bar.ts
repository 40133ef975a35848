/** The progress bar, on standard error and only if that is a terminal. */
import type { RunProgress } from "../node/sample-run.js";
import { createTimeEstimator, formatProgress } from "../report/progress.js";

const REDRAW_SECONDS = 0.1;
const CLEAR_LINE = "\r\x1b[K";

export function createProgressBar(): { update(progress: RunProgress): void; clear(): void } {
  const { stderr, env } = process;
  if (!stderr.isTTY || env.TERM === "dumb") return { update() {}, clear() {} };
  let estimate = createTimeEstimator();
  let nextRedraw = 0;
  return {
    update(progress) {
      if (progress.stage === "relabelling") {
        // Another round of sampling may follow.
        estimate = createTimeEstimator();
        stderr.write(`${CLEAR_LINE}Relabelling…`);
        return;
      }
      const now = performance.now() / 1000;
      const secondsLeft = estimate(progress, now);
      if (now < nextRedraw) return;
      nextRedraw = now + REDRAW_SECONDS;
      stderr.write(`${CLEAR_LINE}${formatProgress(progress, secondsLeft, stderr.columns || undefined)}`);
    },
    clear: () => stderr.write(CLEAR_LINE),
  };
}
