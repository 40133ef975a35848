/** What ten times the data cost one of the models of grow.ts. */
import { bestInTurns, formatSeconds, type Row, runScript } from "./harness.js";

/** Each size is the arguments of grow.ts. */
export function growth(work: string, large: readonly string[], small: readonly string[]): Row {
  const peaks = [0, 0];
  const timing = (size: readonly string[], index: number) => (): number => {
    const { stdout, peakMegabytes } = runScript("bench/grow.ts", ...size);
    peaks[index] = peakMegabytes;
    return Number(stdout);
  };
  const seconds = bestInTurns([large, small].map(timing), 2);
  const memory = peaks[0] / peaks[1];
  return {
    work,
    measured: Math.max(seconds[0] / seconds[1], memory),
    unit: "× the time or memory",
    atMost: 12,
    detail: `a sweep ${seconds.map(formatSeconds).join(" against ")}; ${memory.toFixed(1)} × the memory`,
  };
}
