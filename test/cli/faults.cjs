/** Loaded before the command, in every thread: makes a call of node:fs fail as FAULT says. See `failing` in project.ts. */
const fs = require("node:fs");

const { call, path, code, times = Infinity } = JSON.parse(process.env.FAULT);
const real = fs[call];
let failures = 0;
fs[call] = (...given) => {
  const isStruck = given.some((argument) => typeof argument === "string" && new RegExp(path).test(argument));
  if (isStruck && failures++ < times) throw Object.assign(new Error(`${code}: ${call} '${given[0]}'`), { code });
  if (isStruck) failures = 0;
  return real(...given);
};
require("node:module").syncBuiltinESMExports();
