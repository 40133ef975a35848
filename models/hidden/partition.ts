/** Guesses at the hidden path, by clustering, from which EM can start. */
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import type { Path } from "../../src/trellis/transitions.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import { momentsOfPath } from "../families/normal/moments.js";
import { spreadOf } from "../families/observations.js";
import type { Structure } from "./structure.js";

const LLOYD_ITERATIONS = 6;

/** Regimes that overlap step by step may stand apart once neighbours are averaged, so attempts differ in their reach. */
const REACHES = [0, 2, 0, 10, 0, 50];

/** From this attempt on, every third ignores the data: clustering leads to only some of the maxima. */
const FIRST_AT_RANDOM = 10;

/** Each `attempt`, from 0, clusters in another way. */
export function guessPath(structure: Structure, attempt: number, random: Random): Path {
  const { observed, layout, length } = structure;
  const { states, isSequential } = structure.process;
  if (isSequential && attempt === REACHES.length) return consecutiveBlocks(layout.ends, length, states);
  if (attempt >= FIRST_AT_RANDOM && (attempt - FIRST_AT_RANDOM) % 3 === 0)
    return randomRuns(length, states, isSequential, random);
  const reach = isSequential ? Math.min(REACHES[attempt % REACHES.length], Math.floor(length / (8 * states))) : 0;
  const features = observed.features(random).map((series) => movingAverage(standardised(series), reach));
  return kMeans(features, attempt < 2 ? quantileCentres(features, states) : spreadCentres(features, states, random));
}

/** Clusters points by k-means, from centres at evenly spread quantiles. */
export function clusterEvenly(series: readonly Float64Array[], count: number): Path {
  const features = series.map(standardised);
  return kMeans(features, quantileCentres(features, count));
}

/** Runs of one state, whose mean length is 1 if order does not matter, and otherwise anything up to the root of the whole. */
function randomRuns(length: number, states: number, isSequential: boolean, random: Random): Path {
  const [path, switching] = [new Uint16Array(length), isSequential ? length ** (-random.uniform() / 2) : 1];
  for (let t = 0; t < length; t++)
    path[t] = t === 0 || random.uniform() < switching ? random.integer(states) : path[t - 1];
  return path;
}

/** Suits chains that run from left to right. */
function consecutiveBlocks(ends: Int32Array, length: number, states: number): Path {
  const path = new Uint16Array(length);
  forEachSequence(ends, (start, end) => {
    for (let t = start; t < end; t++) path[t] = Math.floor(((t - start) * states) / (end - start));
  });
  return path;
}

/** A missing value becomes the mean. */
function standardised(series: Float64Array): Float64Array {
  const { mean, variance } = spreadOf(series);
  const sd = Math.sqrt(variance);
  const scores = new Float64Array(series.length);
  // Values that differ in their last bit can have a variance of exactly 0.
  for (let t = 0; t < series.length && sd > 0; t++) scores[t] = (series[t] - mean) / sd || 0;
  return scores;
}

function movingAverage(series: Float64Array, reach: number): Float64Array {
  if (reach === 0) return series;
  const cumulative = new Float64Array(series.length + 1);
  for (let t = 0; t < series.length; t++) cumulative[t + 1] = cumulative[t] + series[t];
  const averages = new Float64Array(series.length);
  for (let t = 0; t < series.length; t++) {
    const from = Math.max(0, t - reach);
    const to = Math.min(series.length, t + reach + 1);
    averages[t] = (cumulative[to] - cumulative[from]) / (to - from);
  }
  return averages;
}

function pointAt(features: readonly Float64Array[], t: number): number[] {
  return features.map((series) => series[t]);
}

function squaredDistance(features: readonly Float64Array[], t: number, centre: readonly number[]): number {
  let total = 0;
  for (let d = 0; d < centre.length; d++) total += (features[d][t] - centre[d]) ** 2;
  return total;
}

function quantileCentres(features: readonly Float64Array[], count: number): number[][] {
  const sorted = features[0].toSorted();
  return arrayOf(count, (k) =>
    pointAt(features, features[0].indexOf(sorted[Math.floor(((k + 0.5) * sorted.length) / count)])),
  );
}

/** The seeding of k-means++ (Arthur and Vassilvitskii 2007), which finds small, distant clusters. */
function spreadCentres(features: readonly Float64Array[], count: number, random: Random): number[][] {
  const { length } = features[0];
  const distances = new Float64Array(length).fill(Infinity);
  return arrayOf(count, (k) => {
    const centre = pointAt(
      features,
      k > 0 && distances.some((d) => d > 0) ? random.index(distances) : random.integer(length),
    );
    for (let t = 0; t < length; t++) distances[t] = Math.min(distances[t], squaredDistance(features, t, centre));
    return centre;
  });
}

function kMeans(features: readonly Float64Array[], start: number[][]): Path {
  const path = new Uint16Array(features[0].length);
  const [nearest, distances] = arrayOf(2, () => new Float64Array(path.length));
  let centres = start;
  for (let iteration = 0; iteration < LLOYD_ITERATIONS; iteration++) {
    nearest.fill(Infinity);
    centres.forEach((centre, k) => {
      distances.fill(0);
      for (const [d, series] of features.entries()) addSquares(series, centre[d], distances);
      takeNearer(distances, k, nearest, path);
    });
    const means = features.map((series) =>
      momentsOfPath(
        series,
        path,
        centres.map(() => 0),
      ),
    );
    centres = centres.map((centre, k) => (means[0][k].count > 0 ? means.map((own) => own[k].mean) : centre));
  }
  return path;
}

// These loops stand alone so that the engine compiles them early: a run has few iterations in which to learn.
function addSquares(series: Float64Array, centre: number, distances: Float64Array): void {
  for (let t = 0; t < series.length; t++) distances[t] += (series[t] - centre) * (series[t] - centre);
}

function takeNearer(distances: Float64Array, cluster: number, nearest: Float64Array, path: Path): void {
  for (let t = 0; t < path.length; t++) {
    if (distances[t] >= nearest[t]) continue;
    nearest[t] = distances[t];
    path[t] = cluster;
  }
}
