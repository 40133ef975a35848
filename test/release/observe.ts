/** What a release shows of itself. pin.ts stores these observations, and the tests make them again. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";

/** The folder of each release that has been pinned. */
export function releases() {
  return readdirSync("test/fixtures").flatMap((name) => (name.startsWith("release-") ? `test/fixtures/${name}` : []));
}

/** The kinds of model that a release's models.ts defines. */
export function kindsIn(modelFile) {
  return Array.from(readFileSync(modelFile, "utf8").matchAll(/^ {4}"?([\w-]+)"?: \(\) =>/gm), ([, kind]) => kind);
}

/** Numbers that the model, priors included, and the stored draws decide between them. No random number enters. */
export function answersOf({ model, fit }, { stateProbabilities, summary }) {
  const states = [0, 20, 40].map((draw) => model.restore(model.variables.map((name) => fit.draws[name][0][draw])));
  const hasStates = model.hidden ?? model.varying?.at(model.varying.least).hidden;
  return {
    priors: { ...model.priors },
    logPrior: states.map((state) => model.logPrior(state)),
    logLikelihood: states.map((state) => model.logLikelihood(state)),
    means: Object.fromEntries(Object.entries(summary(fit).variables).map(([name, { mean }]) => [name, mean])),
    states: hasStates && stateProbabilities(model, fit).probabilities.slice(0, 3),
  };
}

/** For each import path, its exported values and types, and the members of those that are namespaces. */
export function exportedNames() {
  const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports).filter(
    (path) => !path.endsWith(".json"),
  );
  const files = paths.map((path) => resolve(path, "index.ts"));
  const { Preserve } = ts.ModuleKind;
  const program = ts.createProgram(files, { module: Preserve, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const namesIn = (module) =>
    checker.getExportsOfModule(module).flatMap((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const name = target.flags & ts.SymbolFlags.Value ? symbol.name : `type ${symbol.name}`;
      const members = target.flags & ts.SymbolFlags.ValueModule ? namesIn(target) : [];
      return [name, ...members.map((member) => `${symbol.name}.${member}`)];
    });
  return Object.fromEntries(
    paths.map((path, at) => [path, namesIn(checker.getSymbolAtLocation(program.getSourceFile(files[at]))).sort()]),
  );
}

const ergodic = (words, cwd) =>
  execFileSync(process.execPath, [resolve("dist/cli/main.js"), ...words], { cwd, encoding: "utf8", stdio: "pipe" });

export function commandNames() {
  return Array.from(ergodic(["--help"]).matchAll(/^ {2}(\w+) \[options\]/gm), ([, name]) => name);
}

/** Each flag, with `<>` after one that takes a value. */
export function flagsOf(command) {
  const flags = ergodic([command, "--help"]).matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( <)?/gm);
  return Array.from(flags, ([, flag, value]) => (value ? `${flag} <>` : flag)).sort();
}

/** The path and type of everything in the JSON that a command prints. */
export function jsonShapeOf(line, cwd) {
  const pathsIn = (value, path) => {
    if (value === null) return [];
    if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => pathsIn(item, `${path}[]`))];
    if (typeof value !== "object") return [`${path}: ${typeof value}`];
    return Object.entries(value).flatMap(([key, item]) => pathsIn(item, `${path}.${key.replace(/\[.*/, "[]")}`));
  };
  const paths = pathsIn(JSON.parse(ergodic([...line.split(" "), "--json"], cwd)), "");
  // Whether there is anything to warn of is no part of the format.
  return [...new Set(paths)].filter((path) => !/(warnings|notes)\[\]/.test(path)).sort();
}
