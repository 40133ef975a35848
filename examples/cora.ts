/**
 * Splits bibliographic references into their fields with a second-order semi-Markov CRF (Cuong et al. 2014).
 *
 *   tsx examples/cora.ts cora_citations.csv
 *
 * The file holds the 500 Cora references (Seymore, McCallum and Rosenfeld 1999), with the columns reference, token
 * and label. It is not shipped. The first 300 train the labeller, and the last 200 test it.
 */
import { crf, type Example, train } from "ergodic/labellers";
import { readData } from "ergodic/node";
import { referenceFeatures } from "./cora-features.js";

const [file] = process.argv.slice(2);
if (!file) {
  console.error("Usage: tsx examples/cora.ts cora_citations.csv");
  process.exit(2);
}

const data = await readData(file);
const [words, fields] = [data.symbols("token"), data.symbols("label")];
const references = new Map<unknown, { tokens: string[]; labels: string[] }>();
for (const [row, id] of data.symbols("reference").entries()) {
  const reference = references.get(id) ?? { tokens: [], labels: [] };
  reference.tokens.push(words[row] ?? "");
  reference.labels.push(fields[row] ?? "");
  references.set(id, reference);
}
const examples: Example<string>[] = [...references.values()];

const model = crf({ examples: examples.slice(0, 300), features: referenceFeatures, order: 2, maxLength: "seen" });
const { f1, precision, recall, accuracy } = train(model).evaluate(examples.slice(-200));
console.log(JSON.stringify({ f1, precision, recall, accuracy }));
