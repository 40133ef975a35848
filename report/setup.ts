/** What a run was: its model, priors, kernel and settings. */
import type { Fit } from "../src/draws.js";
import { wrap } from "./text.js";

const MARGIN = 8;

export function formatSetup(fit: Pick<Fit, "model" | "priors" | "kernel" | "settings">): string {
  const { chains, warmup, draws, thin, seed } = fit.settings;
  const run = [
    `${chains} ${chains === 1 ? "chain" : "chains"} of ${draws} ${draws === 1 ? "draw" : "draws"}`,
    `warm-up ${warmup}`,
    ...(thin > 1 ? [`thinned by ${thin}`] : []),
    `seed ${seed}`,
  ];
  const priors = Object.entries(fit.priors).map(([name, prior]) => `${name} ~ ${prior}`);
  return [
    ...section("Model", [fit.model]),
    ...section("Priors", priors),
    ...section("Kernel", fit.kernel.split("\n")),
    ...section("Run", [run.join(", ")]),
  ].join("\n");
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.map((line, index) => wrap((index === 0 ? title : "").padEnd(MARGIN) + line, MARGIN + 2));
}
