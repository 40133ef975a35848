/** What ten times the data cost each kind of model. */
import { bestInTurns, formatSeconds, type Row, runScript } from "../harness.js";

export default function* (): Iterable<Row> {
  for (const name of runScript("bench/grow.ts", "list", "0").stdout.trim().split("\n")) {
    const peaks = [0, 0];
    const timing = (length: string, index: number) => (): number => {
      const { stdout, peakMegabytes } = runScript("bench/grow.ts", name, length);
      peaks[index] = peakMegabytes;
      return Number(stdout);
    };
    const seconds = bestInTurns(["1e6", "1e5"].map(timing), 2);
    const memory = peaks[0] / peaks[1];
    yield {
      work: `1,000,000 steps against 100,000: ${name}`,
      measured: Math.max(seconds[0] / seconds[1], memory),
      unit: "× the time or memory",
      atMost: 12,
      detail: `a sweep ${seconds.map(formatSeconds).join(" against ")}; ${memory.toFixed(1)} × the memory`,
    };
  }
}
