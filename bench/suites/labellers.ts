/** How the time to train a CRF grows with the tokens, the label patterns and the order, on simulated words. */
import { crf, train } from "../../labellers/index.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { bestSeconds, formatSeconds, type Row } from "../harness.js";

const LABELS = "abcdefgh";
const WORD_LENGTH = 12;

interface Workload {
  readonly sequences: number;
  /** More distinct words have more patterns. */
  readonly words: number;
  readonly order: number;
}

interface Cost {
  readonly seconds: number;
  readonly tokens: number;
  readonly patterns: number;
}

/** Building the model and five iterations of L-BFGS. */
function costOf({ sequences, words, order }: Workload, maxLength: number): Cost {
  const random = createRandom(1);
  const letter = (): string => LABELS[random.integer(LABELS.length)];
  // Prefixes make each letter a segment, so that both kinds of CRF have the same patterns.
  const dictionary = arrayOf(words, () => arrayOf(WORD_LENGTH, () => `B-${letter()}`));
  const examples = arrayOf(sequences, (index) => {
    const labels = dictionary[index % words];
    return { labels, tokens: labels.map((label) => (random.uniform() < 0.6 ? label : `B-${letter()}`)) };
  });
  const build = () => crf({ examples, features: (tokens, t) => [tokens[t]], order, maxLength });
  const names = build().weightNames();
  return {
    seconds: bestSeconds(() => train(build(), { maxIterations: 5 }), 3),
    tokens: sequences * WORD_LENGTH,
    patterns: names.filter((name) => name.startsWith("pattern")).length,
  };
}

export default function* (): Iterable<Row> {
  const base = { sequences: 200, words: 10, order: 4 };
  for (const [kind, maxLength] of [
    ["CRF", 1],
    ["semi-CRF", 4],
  ] as const) {
    const first = costOf(base, maxLength);
    const growth = (work: string, change: Partial<Workload>, per: "tokens" | "patterns"): Row => {
      const second = costOf({ ...base, ...change }, maxLength);
      const describe = (cost: Cost): string => `${formatSeconds(cost.seconds)} for ${cost[per]} ${per}`;
      return {
        work: `Training a ${kind} ${work}`,
        measured: second.seconds / second[per] / (first.seconds / first[per]),
        unit: `× the time for each of the ${per}`,
        atMost: 1.5,
        detail: `${describe(second)} against ${describe(first)}`,
      };
    };
    yield growth("on 8 times the tokens", { sequences: 1600 }, "tokens");
    yield growth("with 8 times the words", { words: 80 }, "patterns");
    yield growth("of order 10 against order 4", { order: 10 }, "patterns");
  }
}
