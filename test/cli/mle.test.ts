import { expect, test } from "vitest";
import { createProject } from "./project.js";

const { ergodic } = createProject({
  "counts.csv": "count\n3\n5\n4\nNA\n4\n",
  "model.ts": `import { dist, family, mixture } from "ergodic";
export default (data, { open = false }) =>
  mixture({ y: data.numbers("count"), components: open ? dist.discreteUniform(1, 3) : 1, family: family.poisson() });`,
});
const MLE = "mle model.ts --data counts.csv";

test("mle prints the maximum as JSON or as a table, and --strict turns a warning into a status", async () => {
  const [json, doubted, open] = await Promise.all([
    ergodic(`${MLE} --json --strict`),
    ergodic(`${MLE} --restarts 1 --strict`, { status: 3 }),
    ergodic(`${MLE} --set open=true`, { status: 2 }),
  ]);
  const logLikelihood = 16 * Math.log(4) - 16 - Math.log(6 * 120 * 24 * 24);
  expect(JSON.parse(json.stdout)).toMatchObject({
    logLikelihood: expect.closeTo(logLikelihood, 8),
    aic: expect.closeTo(2 - 2 * logLikelihood, 8),
    bic: expect.closeTo(Math.log(4) - 2 * logLikelihood, 8),
    parameterCount: 1,
    variables: { "rate[1]": { estimate: expect.closeTo(4, 4), standardError: expect.closeTo(1, 4) } },
    warnings: [],
  });
  expect(doubted.stdout).toMatch(/rate\[1\] +4\.0000 +1\.00/);
  expect(open.stderr).toMatch(/mle needs a fixed count/);
});
