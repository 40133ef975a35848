/** Training a labeller from a column file into a file of its own, and applying it to another. */
import { accessSync, constants, statSync } from "node:fs";
import { dirname } from "node:path";
import { type ConllOptions, type ConllSequence, parseConll } from "../labellers/conll.js";
import { crf } from "../labellers/crf/crf.js";
import type { TokenFeatures } from "../labellers/features.js";
import { trainHhmm } from "../labellers/hierarchy/hhmm.js";
import { hierarchicalCrf } from "../labellers/hierarchy/hierarchical-crf.js";
import { trainInfiniteCrf } from "../labellers/infinite/infinite-crf.js";
import type { Labeller } from "../labellers/labeller.js";
import { loadLabeller } from "../labellers/load.js";
import { trainSvm } from "../labellers/svm.js";
import { train } from "../labellers/train.js";
import { counted } from "../src/data/reading.js";
import { InputError } from "../src/errors.js";

import { sourceName } from "./data/read-bytes.js";
import { readConll, readUnpacked } from "./data/read-conll.js";
import { replaceFile } from "./files.js";
import { compileModel } from "./model/compile.js";
import { blaming, evaluate } from "./model/evaluate.js";

type Row = string[];
type Features = TokenFeatures<Row> | undefined;

export interface Settings {
  readonly order?: number;
  readonly maxLength?: number | "seen";
  readonly priorSd?: number;
  readonly cost?: number;
  readonly maxIterations?: number;
  readonly draws?: number;
  readonly seed?: number;
}

interface Kind {
  readonly settings: readonly (keyof Settings)[];
  fit(data: { examples: ConllSequence[]; features: Features }, settings: Settings): Labeller<Row>;
}

export const KINDS = {
  crf: {
    settings: ["order", "maxLength", "priorSd", "maxIterations", "draws", "seed"],
    fit: (data, { order, maxLength, priorSd, ...rest }) => train(crf({ ...data, order, maxLength, priorSd }), rest),
  },
  infinite: {
    settings: ["priorSd", "maxIterations", "seed"],
    fit: (data, settings) => trainInfiniteCrf({ ...data, ...settings }),
  },
  hierarchical: {
    settings: ["priorSd", "maxIterations", "draws", "seed"],
    fit: (data, { priorSd, ...rest }) => train(hierarchicalCrf({ ...data, priorSd }), rest),
  },
  svm: { settings: ["cost", "maxIterations"], fit: (data, settings) => trainSvm(hierarchicalCrf(data), settings) },
  hhmm: { settings: ["draws", "seed"], fit: (data, settings) => trainHhmm({ ...data, ...settings }) },
} satisfies Record<string, Kind>;

export interface FileOptions extends Omit<ConllOptions, "name"> {
  /** The path of a module whose default export is the feature functions. */
  readonly features?: string;
}

export interface TrainFileOptions extends FileOptions, Settings {
  readonly kind: keyof typeof KINDS;
  readonly out: string;
  readonly force?: boolean;
}

/** Does `work` with the features of a module, if one is named, and traces their errors to the module's lines. */
async function withFeatures<Result>(
  path: string | undefined,
  work: (features: Features) => Result | Promise<Result>,
): Promise<Result> {
  if (path === undefined) return work(undefined);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`There is no file of features ${path}.`);
  const compiled = await compileModel(path);
  return blaming(compiled, async () => {
    const exports = await evaluate(compiled);
    if (exports.default === undefined)
      throw new InputError(`${path} has no default export. Write "export default" before its features.`);
    return work(exports.default as Features);
  });
}

/** Training may take long, so a result that could not be kept is refused first. */
function checkDestination(out: string, force: boolean): void {
  try {
    accessSync(`${dirname(out)}/`, constants.W_OK);
  } catch {
    throw new InputError(`Cannot write ${out}: ${dirname(out)} is not a folder that may be written to.`);
  }
  const existing = statSync(out, { throwIfNoEntry: false });
  if (existing ? !existing.isFile() : /(^|[\\/])$/.test(out))
    throw new InputError(`--out must name a file, which "${out}" does not.`);
  if (existing && !force) throw new InputError(`${out} exists. Pass --force to replace it.`);
}

export async function trainFile(path: string, options: TrainFileOptions): Promise<Labeller<Row>> {
  const { kind, out, force = false, features, labelColumns, tokenColumns, encoding, ...settings } = options;
  const trainer: Kind = KINDS[kind];
  const idle = Object.keys(settings).find((key) => !trainer.settings.includes(key as keyof Settings));
  if (idle) throw new InputError(`--${idle.replace(/[A-Z]/g, "-$&").toLowerCase()} does not apply to --kind ${kind}.`);
  checkDestination(out, force);
  const examples = await readConll(path, { labelColumns, tokenColumns, encoding });
  const labeller = await withFeatures(features, (own) => trainer.fit({ examples, features: own }, settings));
  replaceFile(out, [labeller.save()]);
  return labeller;
}

/** Does `work` with a saved labeller and the sequences of a file, which has labels if it has columns to spare. */
export async function applyLabeller<Result>(
  paths: { readonly labeller: string; readonly file: string },
  { features, needsLabels, ...options }: FileOptions & { readonly needsLabels: boolean },
  work: (labeller: Labeller<Row>, sequences: ConllSequence[]) => Result,
): Promise<Result> {
  const [text, bytes] = [new TextDecoder().decode(await readUnpacked(paths.labeller)), await readUnpacked(paths.file)];
  const name = sourceName(paths.file);
  const width = parseConll(bytes, { name, encoding: options.encoding, labelColumns: [] })[0].rows[0].length;
  return withFeatures(features, (own) => {
    const labeller = loadLabeller(text, { features: own, name: sourceName(paths.labeller) });
    const { columns } = labeller;
    const isBare = options.tokenColumns ? !needsLabels : columns === undefined ? !needsLabels : width <= columns;
    const sequences = parseConll(bytes, { name, labelColumns: isBare ? [] : [width], ...options });
    const found = sequences[0].tokens[0].length;
    if (columns !== undefined && found !== columns)
      throw new InputError(
        `The labeller reads ${counted(columns, "column")} of each token, but ${name} gives it ${found}. ` +
          "Say which they are with --token-columns or --label-columns.",
      );
    if (needsLabels && sequences[0].labels.length === 0)
      throw new InputError(`${name} has no column of labels to score against.`);
    return work(labeller, sequences);
  });
}
