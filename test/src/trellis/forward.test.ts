import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRandom } from "../../../src/random.js";
import { beginnings } from "../../../src/trellis/changes.js";
import { countPath } from "../../../src/trellis/counts.js";
import { firstImpossibleStep, forward } from "../../../src/trellis/forward.js";
import { latticeOf } from "../../../src/trellis/lattice.js";
import { LogForwardPass } from "../../../src/trellis/log-pass.js";
import { PathMoments } from "../../../src/trellis/moments.js";
import { simdForwardPass } from "../../../src/trellis/simd/simd-pass.js";
import { createGraph, edgeCount, nodeCount } from "../../../src/trellis/transitions.js";
import { bestPath } from "../../../src/trellis/viterbi.js";
import { expectPathLaw } from "../../support/chain-oracle.js";
import { enumerate, pathIndex } from "../../support/enumeration.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";

const list = (length, entry) => Array.from({ length }, (_, index) => entry(index));

function logSimplex(random, size, spread) {
  const logs = list(size, () => spread * Math.log(random.uniform()));
  const largest = Math.max(...logs);
  const logTotal = largest + Math.log(logs.reduce((total, value) => total + Math.exp(value - largest), 0));
  return logs.map((value) => value - logTotal);
}

/** Transitions, with plain functions for their weights. A large `spread` makes weights underflow. */
function randomTransitions(kind, states, random, spread, length) {
  const logInitial = logSimplex(random, states, spread);
  const plain = { stateOf: (node) => node, start: (j) => logInitial[j], stop: () => 0, edges: [] };
  if (kind === "independent")
    return { ...plain, transitions: { kind, logWeight: logInitial }, move: (_, j) => logInitial[j] };
  if (kind === "dense") {
    const logMatrix = list(states, () => logSimplex(random, states, spread));
    const edges = list(states * states, (edge) => [Math.floor(edge / states), edge % states]);
    return { ...plain, transitions: { kind, logInitial, logMatrix }, move: (i, j) => logMatrix[i][j], edges };
  }
  if (kind.startsWith("varying")) {
    // Every step has its own matrix, first in order and then in none, or else all share three with zeros in them.
    const hasZeros = kind === "varying with zeros";
    const logs = list((hasZeros ? 3 : length) * states, (row) => {
      const own = logSimplex(random, states - Number(hasZeros && states > 1), spread);
      return own.length < states ? own.toSpliced((row + 1 + random.integer(states - 1)) % states, 0, -Infinity) : own;
    }).flat();
    const codes = Int32Array.from({ length }, (_, t) =>
      hasZeros || t > length / 2 ? random.integer(logs.length / states ** 2) : t,
    );
    const probabilities = Float64Array.from(logs, Math.exp);
    return {
      ...plain,
      transitions: { kind: "varying", logInitial, codes, probabilities, logProbability: (edge) => logs[edge] },
      move: (i, j, t) => logs[(codes[t] * states + i) * states + j],
      edges: logs.map((_, edge) => [Math.floor(edge / states) % states, edge % states, Math.floor(edge / states ** 2)]),
    };
  }
  const nodes = states + 1;
  const edges = list(nodes * nodes, (edge) => [Math.floor(edge / nodes), edge % nodes]).filter(
    ([i, j]) => j === (i + 1) % nodes || random.uniform() < 0.5,
  );
  const [starts, logWeight, logFinal] = [nodes, edges.length, nodes].map((size) =>
    list(size, () => spread * random.normal()),
  );
  const graph = createGraph(
    list(nodes, (node) => node % states),
    edges.map(([i]) => i),
    edges.map(([, j]) => j),
  );
  return {
    transitions: { kind, graph, logInitial: starts, logWeight, logFinal },
    stateOf: (node) => node % states,
    start: (j) => starts[j],
    stop: (j) => logFinal[j],
    move: (i, j) => logWeight[edges.findIndex((edge) => edge[0] === i && edge[1] === j)] ?? -Infinity,
    edges,
  };
}

function randomEmissions(kind, states, length, random, spread) {
  if (kind === "normal") {
    const [mean, sd] = [
      list(states, () => Math.sqrt(spread) * random.normal()),
      list(states, () => 0.5 + random.uniform()),
    ];
    const y = Float64Array.from({ length }, () =>
      random.uniform() < 0.2 ? Number.NaN : mean[random.integer(states)] + random.normal(),
    );
    const density = (t, k) =>
      Number.isNaN(y[t]) ? 0 : -0.5 * ((y[t] - mean[k]) / sd[k]) ** 2 - Math.log(sd[k] * Math.sqrt(2 * Math.PI));
    return { emissions: { kind, states, y, mean, sd }, density };
  }
  const logTable = Float64Array.from({ length: 3 * states }, () => spread * random.normal());
  const codes = Int32Array.from({ length }, () => random.integer(3));
  const density = (t, k) => logTable[codes[t] * states + k];
  const fill = (from, to, out) =>
    out.set(list((to - from) * states, (cell) => density(from + Math.floor(cell / states), cell % states)));
  return { emissions: kind === "table" ? { kind, states, codes, logTable } : { kind, states, fill }, density };
}

function randomCase(transitionKind, emissionKind, states, ends, seed, spread = 1) {
  const random = createRandom(seed);
  const length = ends.at(-1);
  const { transitions, stateOf, start, stop, move, edges } = randomTransitions(
    transitionKind,
    states,
    random,
    spread,
    length,
  );
  const { emissions, density } = randomEmissions(emissionKind, states, length, random, spread);
  const starts = (t) => t === 0 || ends.includes(t);
  const logWeight = (path, closed = true) =>
    path.reduce((total, node, t) => {
      const stops = ends.includes(t + 1) && (closed || t < path.length - 1);
      return (
        total +
        (starts(t) ? start(node) : move(path[t - 1], node, t)) +
        density(t, stateOf(node)) +
        (stops ? stop(node) : 0)
      );
    }, 0);
  const uses =
    ([i, j, code]) =>
    (path) =>
      path.filter((node, t) => !starts(t) && path[t - 1] === i && node === j && transitions.codes?.[t] === code).length;
  return {
    trellis: { transitions, emissions, ends: Int32Array.from(ends) },
    nodes: nodeCount(transitions),
    length,
    logWeight,
    edges,
    uses,
  };
}

function answers(pass, { trellis, nodes, length }) {
  const [filtered, smoothed] = [new Float64Array(length * nodes), new Float64Array(length * nodes)];
  const edgeCounts = new Float64Array(edgeCount(trellis.transitions));
  pass.filtered(filtered);
  pass.smoothed(smoothed, edgeCounts);
  return [pass.logLikelihood, filtered, smoothed, edgeCounts];
}

function enumeratedAnswers({ nodes, length, logWeight, edges, uses }) {
  const exact = enumerate(nodes, length, (path) => logWeight(path));
  const filtered = list(length, (t) => enumerate(nodes, t + 1, (path) => logWeight(path, false)).marginals[t]);
  return [exact.logTotal, filtered, exact.marginals, edges.map((edge) => exact.expectation(uses(edge)))];
}

const transitionKinds = ["independent", "dense", "sparse"];
const emissionKinds = ["normal", "table", "general"];
const kinds = [
  ...transitionKinds.flatMap((transitions) => emissionKinds.map((emissions) => [transitions, emissions])),
  ["varying", "general"],
  ["varying with zeros", "normal"],
];
const engines = { simd: simdForwardPass, logarithms: (trellis) => new LogForwardPass(trellis) };

describe.each(kinds)("%s transitions, %s emissions", (transitionKind, emissionKind) => {
  const problem = randomCase(transitionKind, emissionKind, 3, [3, 4, 5], 1);
  const exact = enumerate(problem.nodes, problem.length, (path) => problem.logWeight(path));

  test.each(Object.keys(engines))(
    "%s: the likelihood, filter, smoother and edge counts equal enumeration",
    (engine) => {
      expectClose(answers(engines[engine](problem.trellis), problem), enumeratedAnswers(problem), 1e-12);
    },
  );

  test.each(Object.keys(engines))("%s: sampled paths have the enumerated joint law", (engine) => {
    const [pass, random, path] = [engines[engine](problem.trellis), createRandom(2), new Uint16Array(problem.length)];
    const counts = exact.paths.map(() => 0);
    for (let draw = 0; draw < 20_000; draw++) {
      pass.samplePath(random, path);
      counts[pathIndex(path, problem.nodes)]++;
    }
    expectFrequencies(counts, exact.probabilities);
  });

  test("the Viterbi path is the best of all paths", () => {
    const { path, logProbability } = bestPath(problem.trellis);
    expectClose([logProbability, problem.logWeight([...path])], [exact.largest, exact.largest], 1e-12);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 15])("the kernels equal the reference across blocks, with %d states", (states) => {
    const long = randomCase(transitionKind, emissionKind, states, [1, 256, 257, 1101], states);
    expectClose(answers(simdForwardPass(long.trellis), long), answers(new LogForwardPass(long.trellis), long), 1e-9);
  });
});

test.each([2, 4, 7, 8, 9])("paths drawn from a dense matrix of %d states have the enumerated joint law", (states) => {
  const problem = randomCase("dense", "normal", states, [3], 1);
  const exact = enumerate(states, 3, (path) => problem.logWeight(path));
  const [pass, path] = [simdForwardPass(problem.trellis), new Uint16Array(3)];
  expectPathLaw((random) => pass.samplePath(random, path) ?? path, exact, states, 40_000);
});

test("weights and densities of any size give the enumerated answers", () => {
  const cases = fc.record({
    kind: fc.constantFrom(...kinds),
    states: fc.integer({ min: 1, max: 3 }),
    ends: fc.constantFrom([1], [4], [1, 4], [2, 4]),
    seed: fc.nat(),
    spread: fc.constantFrom(10, 50, 150, 400, 3000),
  });
  const property = fc.property(cases, ({ kind, states, ends, seed, spread }) => {
    const problem = randomCase(...kind, states, ends, seed, spread);
    expectClose(answers(forward(problem.trellis), problem), enumeratedAnswers(problem), 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("a pass still answers after another has used the memory", () => {
  const [first, second] = [1, 2].map((seed) => randomCase("dense", "normal", 2, [4], seed));
  const pass = forward(first.trellis);
  forward(second.trellis);
  expectClose(answers(pass, first), enumeratedAnswers(first));
});

test("an emission density may itself run a trellis", () => {
  const [outer, inner] = [randomCase("dense", "general", 2, [4], 1), randomCase("sparse", "normal", 3, [9], 2)];
  const { fill } = outer.trellis.emissions;
  outer.trellis.emissions.fill = (...block) => {
    forward(inner.trellis);
    fill(...block);
  };
  expectClose(answers(forward(outer.trellis), outer), enumeratedAnswers(outer));
});

test("a long left-to-right chain stays on the SIMD path although its first state underflows", () => {
  const y = Float64Array.from({ length: 2000 }, (_, t) => (t < 500 ? 0 : 4));
  const trellis = {
    transitions: {
      kind: "dense",
      logInitial: [0, -Infinity],
      logMatrix: [
        [Math.log(0.99), Math.log(0.01)],
        [-Infinity, 0],
      ],
    },
    emissions: { kind: "normal", states: 2, y, mean: [0, 4], sd: [1, 1] },
    ends: Int32Array.of(y.length),
  };
  expect(simdForwardPass(trellis).logLikelihood).toBeCloseTo(new LogForwardPass(trellis).logLikelihood, 8);
});

describe("matrices that vary by step", () => {
  const problem = randomCase("varying with zeros", "table", 3, [4, 6], 3);
  const { trellis, edges, uses } = problem;
  const exact = enumerate(3, 6, (path) => problem.logWeight(path));

  test("a path's counts, the lattice's arcs and the changes of state equal enumeration", () => {
    const path = [0, 2, 2, 1, 0, 1];
    const counts = countPath(trellis.transitions, Uint16Array.from(path), trellis.ends);
    expectClose([counts.starts, counts.stops, counts.edges], [2, 0, 0, 0, 2, 0, edges.map((edge) => uses(edge)(path))]);
    const byArc = edges.map(() => 0);
    new PathMoments(latticeOf(trellis), []).backward(({ edge }, probability) => {
      if (edge >= 0) byArc[edge] += probability;
    });
    expectClose(
      byArc,
      edges.map((edge) => exact.expectation(uses(edge))),
    );
    const changes = list(6, (t) =>
      list(3, (k) => exact.expectation((z) => Number(t % 4 > 0 && z[t] === k && z[t - 1] !== k))),
    );
    expectClose(beginnings(trellis, new Float64Array(18)), changes);
  });

  /** Two states that emit 0 and 4. They may switch only where `mayMove` says so, and each step has its own matrix. */
  function gated(y, mayMove, ends = [y.length]) {
    const matrices = list(y.length, (t) => (mayMove(t) ? [0.9, 0.1, 0.2, 0.8] : [1, 0, 0, 1]));
    return {
      transitions: {
        kind: "varying",
        logInitial: [Math.log(0.5), Math.log(0.5)],
        codes: Int32Array.from(y, (_, t) => (t === 0 || ends.includes(t) ? -7 : t)),
        probabilities: Float64Array.from(matrices.flat()),
      },
      emissions: { kind: "normal", states: 2, y: Float64Array.from(y), mean: [0, 4], sd: [1, 1] },
      ends: Int32Array.from(ends),
    };
  }

  test("zeros that appear in a later block stay on the SIMD path, among many short sequences too", () => {
    const y = list(6000, (t) => 4 * (Math.floor(t / 500) % 2));
    for (const ends of [[6000], list(2000, (index) => 3 * index + 3)]) {
      const long = { trellis: gated(y, (t) => t < 4500 || t % 250 === 0, ends), nodes: 2, length: 6000 };
      expectClose(answers(simdForwardPass(long.trellis), long), answers(new LogForwardPass(long.trellis), long), 1e-9);
    }
  });

  test("a state that underflows and later wins is not lost", () => {
    const locked = gated(
      list(300, (t) => (t < 100 ? 0 : 4)),
      () => false,
    );
    expectClose(forward(locked).logLikelihood, Math.log(0.5) - 100 * 8 - 150 * Math.log(2 * Math.PI));
  });

  test("paths drawn across blocks make only the moves that each step allows", () => {
    const [mayMove, path] = [(t) => t % 7 === 0, new Uint16Array(9000)];
    simdForwardPass(
      gated(
        list(9000, () => 2),
        mayMove,
      ),
    ).samplePath(createRandom(1), path);
    const moves = list(8999, (t) => t + 1).filter((t) => path[t] !== path[t - 1]);
    expect(moves.every(mayMove)).toBe(true);
    // The data say nothing, so 2/15 of the 1,285 chances are taken, with a standard deviation of about 13.
    expect(Math.abs(moves.length - 171)).toBeLessThan(52);
  });

  test("the first impossible step is the one whose matrix forbids the move", () => {
    const logTable = Float64Array.of(0, -Infinity, -Infinity, 0);
    const emissions = { kind: "table", states: 2, codes: Int32Array.of(0, 1, 1, 0, 0), logTable };
    const blocked = { ...gated([0, 0, 0, 0, 0], (t) => t !== 3), emissions };
    expect([forward(blocked).logLikelihood, firstImpossibleStep(blocked)]).toEqual([-Infinity, 3]);
  });
});
