/** That a hierarchy costs N^(D+1) a step, and a parse is linear in its words. */
import { createRandom, family, hhmm } from "ergodic";
import { trainParser } from "ergodic/parsing";
import { TREEBANK } from "../../examples/parsing.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { DenseTransitions } from "../../src/trellis/transitions.js";
import { treePass } from "../../src/trellis/tree-pass.js";
import type { Trellis } from "../../src/trellis/trellis.js";
import { bestSeconds, formatSeconds, type Row } from "../harness.js";

function treeSeconds(states: number[]): number {
  const random = createRandom(1);
  const model = hhmm({ y: arrayOf(10_000, () => random.normal()), states, family: family.normal() });
  const trellis = model.structure.trellis(model.drawPrior?.(random) as ParameterValues) as Trellis<DenseTransitions>;
  const smoothed = new Float64Array(10_000 * trellis.emissions.states);
  return bestSeconds(() => treePass(trellis, 0)?.smoothed(smoothed, new Float64Array(0)), 3);
}

export default function* (): Iterable<Row> {
  const [deep, shallow] = [4, 3].map((depth) => treeSeconds(arrayOf(depth, () => 4)));
  yield {
    work: "An E step on a hierarchy with 4 children to a node, of depth 4",
    measured: deep / shallow,
    unit: "× depth 3",
    atMost: 4.8,
    detail: `${formatSeconds(deep)} against ${formatSeconds(shallow)}; N^(D+1) gives 4 ×, and a flat matrix 16 ×`,
  };

  const parser = trainParser(TREEBANK);
  const sentence = (phrases: number): string[] => `the cat saw the dog${" in the park".repeat(phrases)}`.split(" ");
  const [long, short] = [1000, 100].map((phrases) => bestSeconds(() => parser.parse(sentence(phrases))));
  yield {
    work: "Parsing 3,005 words",
    measured: long / short,
    unit: "× 305 words",
    atMost: 12,
    detail: `${formatSeconds(long)} against ${formatSeconds(short)}`,
  };
}
