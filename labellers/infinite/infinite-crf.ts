/** Training the infinite-order CRF, and the labeller that results. */
import { counted } from "../../src/data/reading.js";
import { checkInteger, checkKeys, checkPositive, InputError } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { freshSeed } from "../../src/random.js";
import { type DrawOptions, readDrawOptions, wantsAllPairs } from "../choices.js";
import { parserOf, spellingOf } from "../crf/layout.js";
import { checkExamples, checkTokens, type Example } from "../examples.js";
import { PairCollector, type TokenFeatures } from "../features.js";
import { savedText } from "../format.js";
import { type Estimate, evaluate, type Labeller } from "../labeller.js";
import { fitMemoizer, GIBBS_KEYS, type GibbsOptions } from "../memoizer/memoizer.js";
import { Predictive } from "../memoizer/predictive.js";
import { type Labelling, labellingOfTags } from "../tags.js";
import { chooseFeatures } from "../text-features.js";
import { CLIMB_KEYS, type ClimbOptions, climb } from "../train.js";
import { addPrior } from "../weight-model.js";
import { freeze, InfiniteDesign, type InfiniteLayout } from "./design.js";
import { InfinitePaths } from "./paths.js";

export interface InfiniteCrfOptions<Token> extends ClimbOptions {
  readonly examples: readonly Example<Token>[];
  /** `textFeatures` by default. */
  readonly features?: TokenFeatures<Token>;
  readonly labels?: readonly string[];
  readonly pairs?: "seen" | "all";
  /** Of every weight. 1 by default. */
  readonly priorSd?: number;
  /** Each example is scored by a memoizer that has not seen its part of this many. 5 by default. */
  readonly folds?: number;
  readonly memoizer?: Omit<GibbsOptions, "seed">;
  readonly seed?: number;
}

export interface ChainOptions extends DrawOptions {
  /** 20 steps by default. */
  readonly warmup?: number;
}

/** Its `sample` and `marginals` come from `chain`, so successive draws are not independent. */
export interface InfiniteLabeller<Token> extends Labeller<Token> {
  /** A Metropolis-Hastings chain on the labellings, from the best one that is found. 1000 draws by default. */
  chain(tokens: readonly Token[], options?: ChainOptions): { labellings: Labelling[]; acceptanceRate: number };
}

const BEAM_WIDTH = 16;

export function trainInfiniteCrf<Token>(options: InfiniteCrfOptions<Token>): InfiniteLabeller<Token> {
  const keys = ["examples", "features", "labels", "pairs", "priorSd", "folds", "memoizer", "seed", ...CLIMB_KEYS];
  checkKeys("trainInfiniteCrf", options, keys);
  checkKeys(
    "memoizer",
    options.memoizer ?? {},
    GIBBS_KEYS.filter((key) => key !== "seed"),
  );
  const examples = checkExamples(options.examples);
  const priorSd = checkPositive("priorSd", options.priorSd ?? 1);
  const folds = Math.min(examples.length, checkInteger("folds", options.folds ?? 5, 2));
  const hasAllPairs = wantsAllPairs(options);
  const features = chooseFeatures(options, ["token"]);
  const spelling = spellingOf(examples, options.labels);
  const labels = spelling.labels.length;
  const paths = examples.map(parserOf(spelling)).map((parse) => parse.map(({ label }) => label));

  const pairs = new PairCollector();
  for (const [index, { tokens }] of examples.entries())
    for (const [t, label] of paths[index].entries()) pairs.add(features.token?.(tokens, t) ?? [], [label]);
  const token = pairs.pairs(hasAllPairs ? range(labels) : []);
  const design = new InfiniteDesign({ ...spelling, token }, features);

  const gibbs = { ...options.memoizer, seed: options.seed ?? freshSeed() };
  // A memoizer that has seen an example's labels predicts them too well, and the weights would learn to trust it.
  const frozen = range(folds).flatMap((fold) => {
    const others = fitMemoizer(
      paths.filter((_, index) => index % folds !== fold),
      labels,
      gibbs,
    );
    return range(examples.length)
      .filter((index) => index % folds === fold)
      .map((index) => ({
        rows: design.encode(examples[index].tokens),
        path: paths[index],
        logQ: freeze(paths[index], labels, (history) => others.logProbabilities(history)),
      }));
  });
  const objective = design.objective(frozen);
  const estimate = climb(
    (weights, gradient) => objective(weights, gradient) + addPrior(weights, priorSd, gradient),
    new Float64Array(design.size),
    priorSd,
    options,
  );
  const layout = { kind: "infinite", ...spelling, token, memoizer: fitMemoizer(paths, labels, gibbs).data } as const;
  const data = `${counted(paths.flat().length, "token")} in ${counted(paths.length, "sequence")}`;
  const description = `infinite-order CRF, ${counted(design.size, "weight")}, ${data}`;
  return infiniteLabeller(layout, design, { ...estimate, description });
}

export function infiniteLabeller<Token>(
  layout: InfiniteLayout,
  design: InfiniteDesign<Token>,
  { description, weights, warnings = [] }: Estimate,
): InfiniteLabeller<Token> {
  const { labels, scheme } = layout;
  const { source } = design.features;
  const predictive = new Predictive(layout.memoizer, labels.length);
  const spell = (path: readonly number[]): Labelling =>
    labellingOfTags(
      path.map((label) => labels[label]),
      scheme,
    );
  const search = (tokens: readonly Token[]): { paths: InfinitePaths; best: number[] } => {
    const scores = design.tokenScores(design.encode(checkTokens(tokens)), weights);
    const paths = new InfinitePaths(design, scores, (history) => predictive.logProbabilities(history));
    return { paths, best: paths.decode(paths.beamSearch(BEAM_WIDTH)).path };
  };
  const label = (tokens: readonly Token[]): Labelling => spell(search(tokens).best);
  const chain: InfiniteLabeller<Token>["chain"] = (tokens, options = {}) => {
    checkKeys("The sampler of labellings", options, ["draws", "seed", "warmup"]);
    const { draws, random } = readDrawOptions(options, 1000);
    const { paths, best } = search(tokens);
    const steps = paths.chain(best, random);
    for (let step = checkInteger("warmup", options.warmup ?? 20, 0); step > 0; step--) steps.next();
    const kept = arrayOf(draws, () => steps.next().value);
    return {
      labellings: kept.map(({ path }) => spell(path)),
      acceptanceRate: kept.filter(({ accepted }) => accepted).length / draws,
    };
  };
  const refuse = (name: string) => (): never => {
    throw new InputError(
      `The infinite-order CRF has no exact normaliser, and so no ${name}. Work from sample instead.`,
    );
  };
  return {
    description,
    labels,
    warnings,
    columns: source.columns,
    weights,
    draws: [],
    weightNames: () => design.weightNames(),
    label,
    chain,
    sample: (tokens, options) => chain(tokens, { ...options, draws: options?.draws ?? 100 }).labellings,
    marginals(tokens, options) {
      const { labellings } = chain(tokens, options);
      return tokens.map((_, t) =>
        labels.map((name) => labellings.filter((draw) => draw.labels[t] === name).length / labellings.length),
      );
    },
    logProbability: refuse("logProbability"),
    entropy: refuse("entropy"),
    expectedF1: refuse("expectedF1"),
    evaluate: (examples) =>
      evaluate(examples, label, parserOf(layout), (tags) => labellingOfTags([...tags], scheme).segments),
    save: () => savedText({ description, warnings, features: source, layout, isMargin: false, weights, draws: [] }),
  };
}
