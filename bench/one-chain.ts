/** Our side of peers/peer.R, timed from a cold start: KIND DATA.csv WARMUP DRAWS SEED. */
import { type Fit, sample, summary } from "ergodic";
import { readData } from "ergodic/node";
import { normalModel } from "./models/normal.js";

const [kind, file, ...numbers] = process.argv.slice(2);
const [warmup, draws, seed] = numbers.map(Number);
const y = (await readData(file)).numbers("y");

async function timedRun(): Promise<{ fit: Fit; seconds: number }> {
  const start = performance.now();
  const fit = await sample(normalModel(kind, y, 3), { chains: 1, warmup, draws, seed });
  return { fit, seconds: (performance.now() - start) / 1000 };
}

const { fit, seconds } = await timedRun();
// The same again, to show what the first run paid for compiling JavaScript and WebAssembly.
const warmSeconds = (await timedRun()).seconds;

const { variables } = summary(fit, { vars: ["mean", "sd", kind === "hmm" ? "transition" : "weight"] });
const minEssBulk = Math.min(...Object.values(variables).map(({ essBulk }) => essBulk ?? 0));
console.log(JSON.stringify({ seconds, warmSeconds, minEssBulk }));
