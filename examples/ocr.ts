/**
 * Reads handwritten words with CRFs of rising order, and with the infinite-order CRF (Chatzis and Demiris 2013).
 *
 *   tsx examples/ocr.ts ocr_letters.csv [TRAINING_FOLDS] [TEST_FOLDS]
 *
 * The file holds the letters of Kassel (1995) in the ten folds of Taskar, Guestrin and Koller (2003), with the columns
 * word, fold, letter and pixels_hex. It is not shipped. By default the first fold trains and the last two test.
 */
import { crf, type Labeller, train, trainInfiniteCrf } from "ergodic/labellers";
import { readData } from "ergodic/node";

const [file, ...counts] = process.argv.slice(2);
const [trainingFolds = 1, testFolds = 2] = counts.map(Number);
if (!file || !(trainingFolds >= 1 && testFolds >= 1 && trainingFolds + testFolds <= 10)) {
  console.error("Usage: tsx examples/ocr.ts ocr_letters.csv [TRAINING_FOLDS] [TEST_FOLDS], with at most 10 in all");
  process.exit(2);
}

/** The names of the inked pixels, from 32 hexadecimal digits. */
function inkOf(hex: string): string[] {
  const bits = Array.from(hex, (digit) => Number.parseInt(digit, 16).toString(2).padStart(4, "0")).join("");
  return Array.from(bits).flatMap((bit, pixel) => (bit === "1" ? [`pixel ${pixel}`] : []));
}

const data = await readData(file);
const [folds, letters, images] = [data.numbers("fold"), data.symbols("letter"), data.symbols("pixels_hex")];
const words = new Map<unknown, { fold: number; tokens: string[][]; labels: string[] }>();
for (const [row, id] of data.symbols("word").entries()) {
  const word = words.get(id) ?? { fold: folds[row], tokens: [], labels: [] };
  word.tokens.push(inkOf(images[row] ?? ""));
  word.labels.push(letters[row] ?? "");
  words.set(id, word);
}
const examples = [...words.values()].filter(({ fold }) => fold < trainingFolds);
const tests = [...words.values()].filter(({ fold }) => fold >= 10 - testFolds);

const features = (tokens: readonly string[][], t: number) => tokens[t];
const errorOf = (labeller: Labeller<string[]>) => 1 - labeller.evaluate(tests).accuracy;
const errors: Record<string, number> = {};
for (const order of [0, 1, 2, 3])
  errors[order] = errorOf(train(crf({ examples, features, order }), { tolerance: 1e-4 }));
errors.infinite = errorOf(trainInfiniteCrf({ examples, features, tolerance: 1e-4, seed: 1 }));
console.log(JSON.stringify({ errorByOrder: errors }));
