/** Loaded before the command, in every thread, by `failing` and `posingAsNode` in project.ts. */
const fs = require("node:fs");

const { FAULT, POSE } = process.env;
if (POSE) Object.defineProperty(process.versions, "node", { value: POSE });

const { calls = [], path, code, times = Infinity } = JSON.parse(FAULT ?? "{}");
for (const call of calls) {
  const real = fs[call];
  let failures = 0;
  fs[call] = (...given) => {
    const isStruck = given.some((argument) => typeof argument === "string" && new RegExp(path).test(argument));
    if (isStruck && failures++ < times)
      throw Object.assign(new Error(`${code}: refused, ${call} '${given[0]}'`), { code, syscall: call });
    if (isStruck) failures = 0;
    return real(...given);
  };
}
require("node:module").syncBuiltinESMExports();
