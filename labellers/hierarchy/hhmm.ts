/** The hierarchical HMM with every state labelled. Its posterior is a product of Dirichlet laws, found by counting. */
import { counted } from "../../src/data/reading.js";
import { drawLogDirichlet } from "../../src/distributions/dirichlet.js";
import { checkKeys, checkPositive, InputError, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { logGamma } from "../../src/numerics/special.js";
import { type DrawOptions, readDrawOptions } from "../choices.js";
import { trainingSet } from "../design.js";
import { checkExamples, type Example } from "../examples.js";
import { forEachFeature, type TokenFeatures } from "../features.js";
import { GraphDesign } from "../graph-design.js";
import { type Labeller, logLinearLabeller } from "../labeller.js";
import { chooseFeatures } from "../text-features.js";
import { hierarchyLayout, type LevelOptions } from "./levels.js";
import { hierarchyGraph, type TreeState } from "./tree.js";

/** `draws` is the number of draws from the posterior, 0 by default. */
export interface HhmmOptions<Token> extends Omit<LevelOptions, "pairs">, DrawOptions {
  readonly examples: readonly Example<Token>[];
  /** The symbols that a leaf emits for a token, independently. By default, the token or its first column. */
  readonly features?: TokenFeatures<Token>;
  /** Of each outcome in every Dirichlet and beta prior. 0.1 by default. */
  readonly concentration?: number;
}

export interface HhmmLabeller<Token> extends Labeller<Token> {
  /** log p(tokens, labels) of the examples, given the symbols and leaves that there are. */
  readonly logEvidence: number;
}

/** One categorical law. Each outcome lists the weights that fire with it, which all take its log probability. */
type Choice = readonly (readonly number[])[];

/** Ending is a coin of its own, so the chance of going on falls to each of the moves. */
function choicesOfStates(states: readonly TreeState[]): Choice[] {
  return states.flatMap((state) => {
    const { siblings, moves, end } = state;
    const choices: Choice[] = [moves.map((move) => [move])];
    if (end !== undefined) choices.push([[end], moves]);
    if (state === siblings[0]) choices.push(siblings.map(({ enter }) => [enter]));
    return choices;
  });
}

export function trainHhmm<Token>(options: HhmmOptions<Token>): HhmmLabeller<Token> {
  checkKeys("trainHhmm", options, ["examples", "features", "labels", "separator", "concentration", "draws", "seed"]);
  const examples = checkExamples(options.examples);
  const prior = checkPositive("concentration", options.concentration ?? 0.1);
  const { draws, random } = readDrawOptions(options, 0);
  const features = chooseFeatures(options, ["token"], "symbol");
  const layout = hierarchyLayout(examples, countsOnly(features.token), { ...options, pairs: "all" });
  const graph = hierarchyGraph(layout);
  const design = new GraphDesign(layout, features, graph);
  const { observed, tokens } = trainingSet(design, examples);

  const leaves = layout.labels.length;
  const emissions = arrayOf(layout.token.length > 0 ? leaves : 0, (leaf) =>
    layout.token.map((_, symbol) => [graph.names.length + symbol * leaves + leaf]),
  );
  const choices = [...choicesOfStates(graph.states), ...emissions];
  const posteriors = choices.map((choice) =>
    choice.map((fired) => prior + sum(fired.map((weight) => observed[weight]))),
  );
  const weightsFrom = (logProbabilities: (concentration: number[]) => number[]): Float64Array => {
    const weights = new Float64Array(design.size);
    for (const [index, choice] of choices.entries())
      for (const [outcome, value] of logProbabilities(posteriors[index]).entries())
        for (const weight of choice[outcome]) weights[weight] += value;
    return weights;
  };
  const logBeta = (concentration: number[]): number =>
    sum(concentration.map((value) => logGamma(value))) - logGamma(sum(concentration));

  const labeller = logLinearLabeller(design, {
    description: `supervised hierarchical HMM with ${leaves} leaves, ${counted(tokens, "token")}; posterior mean${draws > 0 ? ` and ${draws} draws` : ""}`,
    weights: weightsFrom((concentration) => normaliseLogs(concentration.map(Math.log))),
    draws: arrayOf(draws, () => weightsFrom((concentration) => drawLogDirichlet(random, concentration))),
  });
  return { ...labeller, logEvidence: sum(posteriors.map((after) => logBeta(after) - logBeta(after.map(() => prior)))) };
}

function countsOnly<Token>(features: TokenFeatures<Token> = () => []): TokenFeatures<Token> {
  return (tokens, t) => {
    const symbols = features(tokens, t);
    forEachFeature(symbols, (name, value) => {
      if (value < 0 || !Number.isInteger(value))
        throw new InputError(`An HHMM counts symbols, but ${show(name)} has the value ${value}. Use hierarchicalCrf.`);
    });
    return symbols;
  };
}
