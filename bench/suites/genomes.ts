/** Categorical HMMs of long DNA: beside C, four Russians beside the plain pass, and the memory of 13 million bases. */
import { readFileSync, writeFileSync } from "node:fs";
import { createRandom, family, hmm } from "ergodic";
import type { ParameterValues } from "../../models/parameters/field.js";
import { forward } from "../../src/trellis/forward.js";
import { simdForwardPass } from "../../src/trellis/simd/simd-pass.js";
import type { StepTransitions } from "../../src/trellis/transitions.js";
import type { Trellis } from "../../src/trellis/trellis.js";
import { bestSeconds, CACHE, formatSeconds, type Row, runErgodic } from "../harness.js";
import { ffbsSeconds, workload } from "../peers.js";
import { sweepSeconds } from "../sweep.js";

/** Table 1 of Mahmud and Schliep (2011), for a million bases. */
const PAPER = { 8: 3.2, 24: 4.0 };

export default function* (): Iterable<Row> {
  const lines = readFileSync(workload("dna-1e6.fasta"), "utf8").split("\n").slice(1);
  const modelOf = (states: number) => hmm({ y: lines.join(""), states, family: family.categorical() });
  for (const states of [8, 32]) {
    const [ours, c] = [sweepSeconds(modelOf(states), 3), ffbsSeconds(states, "dna-1e6.fasta")];
    const detail = `${formatSeconds(ours)} against ${formatSeconds(c)}`;
    yield {
      work: `A sweep of 1,000,000 bases, ${states} states`,
      measured: c / ours,
      unit: "× ffbs.c",
      atLeast: 2.5,
      detail,
    };
  }

  for (const [states, paper] of Object.entries(PAPER)) {
    const [model, random, path] = [modelOf(Number(states)), createRandom(1), new Uint16Array(1e6)];
    const trellis = model.structure.trellis(
      model.initialState(random) as unknown as ParameterValues,
    ) as Trellis<StepTransitions>;
    const [words, plain] = [forward, simdForwardPass].map((pass) =>
      bestSeconds(() => pass(trellis)?.samplePath(random, path)),
    );
    const detail = `${formatSeconds(words)} against ${formatSeconds(plain)}; the paper has ${paper.toFixed(1)} ×`;
    yield {
      work: `A path of 1,000,000 bases by four Russians, ${states} states`,
      measured: plain / words,
      unit: "× our plain pass",
      detail,
    };
  }

  writeFileSync(`${CACHE}/dna-13e6.fasta`, `>simulated\n${lines.join("\n").repeat(13)}`);
  const flags = `--data ${CACHE}/dna-13e6.fasta --chains 1 --warmup 5 --draws 5 --seed 1 --out ${CACHE}/run --force`;
  const { peakMegabytes, seconds } = runErgodic("run", "bench/models/genome.ts", ...flags.split(" "));
  yield {
    work: "The whole command on 13,000,000 bases, 16 states, one chain",
    measured: peakMegabytes,
    unit: "MB",
    atMost: 1024,
    detail: `${formatSeconds(seconds)} with its starting values and 10 sweeps`,
  };
}
