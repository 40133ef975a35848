/** `npm start`: fits the Old Faithful example and shows the result, through the commands that a user would type. */
import { spawnSync } from "node:child_process";

const RUN = "runs/geyser";
const commands = [
  `run examples/geyser.ts --data examples/data/geyser.csv --out ${RUN} --seed 1 --force`,
  `trace ${RUN} --vars mean`,
  `acf ${RUN} --vars mean`,
];

for (const command of commands) {
  console.log(`\n$ ergodic ${command}\n`);
  const { status } = spawnSync(process.execPath, ["dist/cli/main.js", ...command.split(" ")], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
