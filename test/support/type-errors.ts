/** The strict type checker, on a user's code that imports the package. */
import { resolve } from "node:path";
import ts from "typescript";

/** `sources` has the text of each file by name. They need not exist, and "ergodic" means the source here. */
export function typeErrors(sources) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve("."));
  const texts = new Map(Object.entries(sources).map(([name, text]) => [resolve(name), `${text}\nexport {};`]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => texts.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...texts.keys()], options, host);
  return [...texts.keys()]
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map((problem) => ts.formatDiagnostic(problem, host));
}
