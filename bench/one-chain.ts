/** Our side of peers/peer.R, timed from a cold start: KIND DATA.csv WARMUP DRAWS SEED. */
import { sample, summary } from "ergodic";
import { readData } from "ergodic/node";
import { normalModel } from "./models/normal.js";

const [kind, file, ...numbers] = process.argv.slice(2);
const [warmup, draws, seed] = numbers.map(Number);
const y = (await readData(file)).numbers("y");

const start = performance.now();
const fit = await sample(normalModel(kind, y, 3), { chains: 1, warmup, draws, seed });
const seconds = (performance.now() - start) / 1000;

const { variables } = summary(fit, { vars: ["mean", "sd", kind === "hmm" ? "transition" : "weight"] });
const minEssBulk = Math.min(...Object.values(variables).map(({ essBulk }) => essBulk ?? 0));
console.log(JSON.stringify({ seconds, minEssBulk }));
