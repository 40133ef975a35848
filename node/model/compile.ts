/** Turns a model file and its local imports into one module of plain JavaScript that any thread can run. */
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Esbuild from "esbuild";
import { InputError, show } from "../../src/errors.js";
import { kindAt, shownPath } from "../files.js";
import { contentHash } from "../hashes.js";
import { ownFile } from "../installation.js";

export interface CompiledModel {
  /** The model file, as messages name it. */
  readonly name: string;
  /** The real folder of the model file, from which the paths in `hashes` and `sourceMap` start. */
  readonly folder: string;
  readonly code: string;
  readonly sourceMap: string;
  /** The `contentHash` of the model file and of each local file that it imports. */
  readonly hashes: Record<string, string>;
}

const EXTENSIONS = [".ts", ".mts", ".js", ".mjs"];

export function checkModelName(name: string): void {
  if (typeof name !== "string") throw new InputError(`The model must be the path of a file, but is ${show(name)}.`);
  if (!EXTENSIONS.includes(extname(name)))
    throw new InputError(`${name} is not a model file: its name must end in ${EXTENSIONS.join(", ")}.`);
}

export async function compileModel(name: string): Promise<CompiledModel> {
  if (typeof name === "string" && kindAt(name) !== "file") throw new InputError(`There is no model file ${name}.`);
  checkModelName(name);
  const path = realpathSync(name);
  const folder = dirname(path);
  // Importing a CommonJS module makes Node scan all of it for exports, which doubles the time to load this one.
  const esbuild: typeof Esbuild = createRequire(import.meta.url)("esbuild");
  try {
    const { outputFiles, metafile } = await esbuild.build({
      entryPoints: [path],
      absWorkingDir: folder,
      outfile: "compiled.js",
      write: false,
      bundle: true,
      format: "esm",
      platform: "node",
      conditions: [],
      target: `node${process.versions.node}`,
      // Without this a local file that is imported only for its effects could be dropped at package.json's word.
      ignoreAnnotations: true,
      sourcemap: "external",
      sourcesContent: false,
      metafile: true,
      logLevel: "silent",
      banner: { js: `${IMPORT_REQUIRE} const require = __createRequire(${JSON.stringify(path)});` },
      plugins: [leavePackagesOut, keepImportMeta(esbuild)],
    });
    const output = (ending: string): string => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
    const files = Object.keys(metafile.inputs).map((file) => file.replace(/ with \{.*$/, ""));
    const hashes = Object.fromEntries(files.map((file) => [file, contentHash(readFileSync(resolve(folder, file)))]));
    return { name, folder, code: output(".js"), sourceMap: output(".js.map"), hashes };
  } catch (error) {
    const [first] = (error as Partial<Esbuild.BuildFailure>).errors ?? [];
    if (!first) throw error;
    const place = first.location ? describePlace(folder, first.location.file, first.location.line) : name;
    throw new InputError(`${place}: ${first.text}`);
  }
}

const IMPORT_REQUIRE = 'import { createRequire as __createRequire } from "node:module";';

/** `model.ts, line 7`, for a file given from the model's folder. */
export function describePlace(folder: string, file: string, line: number): string {
  return `${shownPath(resolve(folder, file))}, line ${line}`;
}

/** Installed packages are imported from where they are, since the compiled module has no folder to look from. */
const leavePackagesOut: Esbuild.Plugin = {
  name: "leave-packages-out",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
      if (kind === "entry-point" || pluginData) return undefined;
      const external = (file: string): Esbuild.OnResolveResult => ({
        path: kind === "require-call" ? file : pathToFileURL(file).href,
        external: true,
      });
      if (/^ergodic(\/|$)/.test(path)) {
        const file = tryResolve(() => createRequire(importer).resolve(path)) ?? tryResolve(() => ownFile(path));
        return file ? external(file) : { errors: [{ text: `Ergodic has no import path ${show(path)}.` }] };
      }
      const found = await build.resolve(path, { kind, importer, resolveDir, pluginData: "nested" });
      return /[\\/]node_modules[\\/].*\.[cm]?js$/.test(found.path) ? external(found.path) : undefined;
    });
  },
};

function tryResolve(find: () => string): string | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

/** Gives each file its own `import.meta`, which bundling would lose. */
function keepImportMeta(esbuild: typeof Esbuild): Esbuild.Plugin {
  return {
    name: "keep-import-meta",
    setup(build) {
      build.onLoad({ filter: /\.m?[jt]s$/ }, async ({ path }) => {
        const source = readFileSync(path, "utf8");
        if (!source.includes("import.meta")) return undefined;
        const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        const options: Esbuild.TransformOptions = {
          loader: path.endsWith("ts") ? "ts" : "js",
          define: { "import.meta": JSON.stringify(meta) },
          sourcefile: path,
          sourcemap: "inline",
        };
        // If the file has a syntax error, the ordinary loader reports it.
        const result = await esbuild.transform(source, options).catch(() => undefined);
        return result && { contents: result.code, loader: "js" };
      });
    },
  };
}
