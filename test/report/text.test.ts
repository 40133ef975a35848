import { expect, test } from "vitest";
import { autocorrelations, diagnose } from "../../diagnostics/index.js";
import * as report from "../../report/index.js";
import { summary } from "../../report/summary.js";
import { draws } from "../diagnostics/fixtures.js";

const settings = { chains: 1, warmup: 10, draws: 20, thin: 5, seed: 7 };

test("control characters are spelt out, and other text is kept", () => {
  expect(report.plainText("μ[1]\x1b[2J\r\x9b\u202e")).toBe("μ[1]\\u001b[2J\\u000d\\u009b\\u202e");
});

test("no printer lets a control character in a name through", () => {
  const name = "a\x1b[2Jb";
  const source = { [name]: draws.sticky, [`${name}count`]: [[1, 2]], [`${name}empty`]: [] };
  for (const text of [
    String(summary(source)),
    report.formatDiagnosis(diagnose(source)),
    report.tracePlot(source),
    report.acfPlot(autocorrelations(source)),
    report.formatMoves([{ [name]: { proposed: 1, accepted: 1 } }]),
    report.formatSetup({ model: name, priors: { [name]: name }, kernel: name, settings }),
  ]) {
    expect(text).not.toContain("\x1b");
    expect(text).toContain("a\\u001b[2Jb");
  }
});

test("the set-up lists the model, each prior, the kernel and the settings", () => {
  const priors = { mu: "normal(0, 5)", tau: "halfCauchy(5)" };
  expect(report.formatSetup({ model: "schools", priors, kernel: "slice(mu, tau)", settings }).split("\n")).toEqual([
    "Model   schools",
    "Priors  mu ~ normal(0, 5)",
    "        tau ~ halfCauchy(5)",
    "Kernel  slice(mu, tau)",
    "Run     1 chain of 20 draws, warm-up 10, thinned by 5, seed 7",
  ]);
});

test("acceptance is pooled over the chains that made the move", () => {
  const moves = [{ birth: { proposed: 100, accepted: 10 } }, {}, { birth: { proposed: 300, accepted: 90 } }];
  expect(report.formatMoves(moves)).toMatch(/birth +400 +100 +25\.0% +10\.0% to 30\.0%/);
  expect(report.formatMoves([{}, { birth: { proposed: 0, accepted: 0 } }])).toBe("");
});

test("the diagnosis shows the worst chain of each test", () => {
  expect(report.formatDiagnosis(diagnose(draws, { vars: ["sticky"] }))).toMatch(
    /sticky +1\.039 +1\.110 +66 +-4\.93 +4\/4/,
  );
});
