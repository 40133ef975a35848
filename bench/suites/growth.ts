/** What ten times the data cost each kind of model. */
import { formatSeconds, type Row, runScript } from "../harness.js";

export default function* (): Iterable<Row> {
  for (const name of runScript("bench/grow.ts", "list", "0").stdout.trim().split("\n")) {
    const [long, short] = ["1e6", "1e5"].map((length) => runScript("bench/grow.ts", name, length));
    const seconds = [long, short].map(({ stdout }) => Number(stdout));
    const memory = long.peakMegabytes / short.peakMegabytes;
    yield {
      work: `1,000,000 steps against 100,000: ${name}`,
      measured: Math.max(seconds[0] / seconds[1], memory),
      unit: "× the time or memory",
      atMost: 12,
      detail: `a sweep ${seconds.map(formatSeconds).join(" against ")}; ${memory.toFixed(1)} × the memory`,
    };
  }
}
