/** `npx tsx examples/parsing.ts`: a parser from a toy treebank, on a sentence with two readings. */
import { formatTree, parseTrees, trainParser } from "ergodic/parsing";

export const TREEBANK = parseTrees(`
  (S (NP (D the) (N dog)) (VP (V saw) (NP (D a) (N cat))))
  (S (NP (D a) (N child)) (VP (VP (V saw) (NP (D the) (N dog))) (PP (P with) (NP (D a) (N telescope)))))
  (S (NP (D the) (N cat)) (VP (V chased) (NP (NP (D the) (N child)) (PP (P with) (NP (D the) (N hat))))))
  (S (NP (NP (D the) (N dog)) (PP (P in) (NP (D the) (N park)))) (VP (V slept)))
  (S (NP (D the) (N child)) (VP (VP (V chased) (NP (D a) (N cat))) (PP (P in) (NP (D the) (N park)))))
`);

if (process.argv[1]?.endsWith("parsing.ts")) {
  const [parser, words] = [trainParser(TREEBANK), "the cat saw a fox with the telescope".split(" ")];
  const drawn = parser.sample(words, { draws: 1000, seed: 1 }).map(formatTree);
  for (const tree of new Set(drawn)) console.log(drawn.filter((other) => other === tree).length / 1000, tree);
}
