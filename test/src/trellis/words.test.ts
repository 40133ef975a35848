import fc from "fast-check";
import { expect, test } from "vitest";
import { createRandom } from "../../../src/random.js";
import { countPath } from "../../../src/trellis/counts.js";
import { LogForwardPass } from "../../../src/trellis/log-pass.js";
import { simdForwardPass } from "../../../src/trellis/simd/simd-pass.js";
import { simdSumMoments } from "../../../src/trellis/simd/tally.js";
import { wordPass } from "../../../src/trellis/simd/word-pass.js";
import { cheapestWords, cutIntoWords } from "../../../src/trellis/words.js";
import { expectPathLaw, list, randomRow, randomRows, total } from "../../support/chain-oracle.js";
import { enumerate } from "../../support/enumeration.js";
import { expectClose } from "../../support/statistics.js";

/** Its start is far from stationary, which shows a transition before the first symbol, as the paper prints it. */
function trellisOf(states, lengths, symbols, seed) {
  const random = createRandom(seed);
  const logs = (row) => row.map(Math.log);
  const logInitial = logs(list(states, (k) => (k === 0 ? 0.9 : 0.1 / (states - 1))));
  const ends = Int32Array.from(lengths, (_, index) => total(lengths.slice(0, index + 1)));
  const codes = new Int32Array(total(lengths)).map(() => random.integer(symbols));
  const logTable = Float64Array.from(list(symbols, () => logs(randomRow(states, random))).flat());
  const transitions = { kind: "dense", logInitial, logMatrix: randomRows([states, states], random).map(logs) };
  return { transitions, emissions: { kind: "table", states, codes, logTable }, ends };
}

const passOf = (trellis, length, limits) =>
  wordPass(trellis, cutIntoWords(trellis.emissions.codes, trellis.ends, length), () => {}, limits);

test.each([
  [2, [9], 1],
  [2, [9], 3],
  [2, [8], 4],
  [3, [6], 2],
  [3, [3], 4],
  [2, [1, 5, 2], 3],
  [5, [4], 2],
])(
  "with %i states, sequences of %j and words of %i, paths have the law that enumeration gives",
  (states, lengths, length) => {
    const trellis = trellisOf(states, lengths, 3, length);
    const { transitions, emissions, ends } = trellis;
    const start = (t) => t === 0 || ends.includes(t);
    const law = enumerate(states, total(lengths), (path) =>
      total(
        path.map(
          (k, t) =>
            (start(t) ? transitions.logInitial[k] : transitions.logMatrix[path[t - 1]][k]) +
            emissions.logTable[emissions.codes[t] * states + k],
        ),
      ),
    );
    const path = new Uint16Array(total(lengths));
    // Whole, then in pieces that are kept, and in pieces that are filtered again.
    for (const limits of [undefined, { mostKept: Infinity, wordsPerPiece: 1 }, { mostKept: 0, wordsPerPiece: 2 }]) {
      const pass = passOf(trellis, length, limits);
      expect(pass.logLikelihood).toBeCloseTo(law.logTotal, 10);
      expectPathLaw((random) => pass.samplePath(random, path) ?? path, law, states, 30_000);
    }
  },
);

test("the likelihood equals that in logarithms, whatever the shape", () => {
  const shapes = fc.tuple(
    fc.integer({ min: 2, max: 11 }),
    fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 4 }),
    fc.integer({ min: 1, max: 6 }),
    fc.nat(),
  );
  fc.assert(
    fc.property(shapes, ([states, lengths, length, seed]) => {
      const trellis = trellisOf(states, lengths, 4, seed);
      expect(passOf(trellis, length).logLikelihood).toBeCloseTo(new LogForwardPass(trellis).logLikelihood, 8);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("on long data words are chosen, and give the plain pass's likelihood and expected moves", () => {
  const trellis = trellisOf(8, [150_000, 50_001], 4, 1);
  const words = cheapestWords(trellis.emissions.codes, trellis.ends, 8);
  expect(words.length).toBeGreaterThan(2);
  const [pass, plain] = [wordPass(trellis, words, () => {}), simdForwardPass(trellis)];
  expect(pass.logLikelihood / plain.logLikelihood).toBeCloseTo(1, 11);
  const [path, expected] = [new Uint16Array(200_001), new Float64Array(64)];
  plain.smoothed(new Float64Array(8 * path.length), expected);
  pass.samplePath(createRandom(1), path);
  const { edges } = countPath(trellis.transitions, path, trellis.ends);
  expect(
    Math.max(...edges.map((count, edge) => Math.abs(count - expected[edge]) / Math.sqrt(expected[edge]))),
  ).toBeLessThan(5);
});

test("words are passed over where too many differ", () => {
  const { emissions, ends } = trellisOf(8, [5000], 200, 1);
  expect(cheapestWords(emissions.codes, ends, 8)).toBeUndefined();
});

test("a path's statistics in WebAssembly are the plain sums, across blocks and gaps", () => {
  const random = createRandom(1);
  const path = new Uint16Array(5000).map(() => random.integer(3));
  const y = new Float64Array(5000).map((_, t) => (t % 7 === 0 ? Number.NaN : random.normal()));
  const [sums, centres] = [new Float64Array(9), [0.5, -1, 2]];
  expect(simdSumMoments(y, path, centres, sums)).toBe(true);
  const own = (k) => Array.from(y).filter((value, t) => path[t] === k && !Number.isNaN(value));
  expectClose(
    sums,
    centres.map((centre, k) => [0, 1, 2].map((power) => total(own(k).map((value) => (value - centre) ** power)))),
    1e-8,
  );
  const { edges } = countPath({ kind: "dense", logInitial: centres }, path, Int32Array.of(5000));
  expectClose(
    edges,
    list(9, (edge) => path.filter((k, t) => t > 0 && 3 * path[t - 1] + k === edge).length),
    0,
  );
});
