/** What ten times the rows cost each kind of model. */
import { growth } from "../growth.js";
import { type Row, runScript } from "../harness.js";

export default function* (): Iterable<Row> {
  for (const name of runScript("bench/grow.ts", "list", "0").stdout.trim().split("\n"))
    yield growth(`1,000,000 steps against 100,000: ${name}`, [name, "1e6"], [name, "1e5"]);
}
