/** Sums over every path, as an oracle that shares no code with the trellis engine. */

/** All arrays of `length` entries below `count`, with the last entry changing fastest. */
export function allPaths(count, length) {
  if (length === 0) return [[]];
  return allPaths(count, length - 1).flatMap((path) => Array.from({ length: count }, (_, last) => [...path, last]));
}

/** The position of a path in `allPaths`. */
export function pathIndex(path, count) {
  return Array.from(path).reduce((index, entry) => index * count + entry, 0);
}

/** The law of the paths whose unnormalised log probability is `logWeight(path)`. */
export function enumerate(count, length, logWeight) {
  const paths = allPaths(count, length);
  const logWeights = paths.map(logWeight);
  const largest = logWeights.reduce((a, b) => Math.max(a, b));
  const logTotal = largest + Math.log(logWeights.reduce((total, value) => total + Math.exp(value - largest), 0));
  const probabilities = logWeights.map((value) => Math.exp(value - logTotal));
  const expectation = (statistic) =>
    paths.reduce((total, path, index) => total + probabilities[index] * statistic(path), 0);
  const marginals = Array.from({ length }, (_, t) =>
    Array.from({ length: count }, (_, k) => expectation((path) => Number(path[t] === k))),
  );
  return { paths, logTotal, largest, probabilities, expectation, marginals };
}
