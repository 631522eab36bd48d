// Colour quantisation of weighted samples: split the cluster with the greatest variance until there are enough,
// then refine the colours by k-means.
import { lane3, minOfLanes, OPAQUE, POINT_BYTES, pointDistance, toPixel, toPoint } from '../colour';
import { ALPHABET_CODES, ENTRY_CODES } from '../tuning';
import { clearNeighbours, nearestInList, neighboursOf } from './neighbours';
import { colourCount, indexPalette, nearest, PALETTE, POINTS } from './palette';

const MAX_SAMPLES = 49152;
/** Points, each with its weight in the spare lane:  | luma | blue | red | weight | */
const SAMPLES = memory.data(MAX_SAMPLES * POINT_BYTES, 16);
const SAMPLE_WEIGHT = 12;
let sampleCount = 0;

const ERROR_STRIDE = 5;
const MIN_STRIDED_SAMPLES = 1000;

/** Pixels that the palette must hold. */
export const FIXED = memory.data(256 * 4, 16);

/** A run of `SAMPLES`. Splitting reorders the samples, so that each cluster's stay together. */
@unmanaged
class Cluster {
  /** A point. */
  mean!: v128;
  /** The addresses of its first sample, and of the one after its last. */
  from!: usize;
  to!: usize;
  /** The offset within a point of the component that varies furthest. */
  axis!: usize;
}

/** The samples that are nearest to one palette colour, during a round of k-means. */
@unmanaged
class Tally {
  /** Their weighted sum, with their total weight in the spare lane. */
  sum!: v128;
  /** The colour that leads Boyer and Moore's majority vote among them, and the weight by which it leads. */
  majority!: v128;
  lead!: f32;
}

const CLUSTER_BYTES = (<i32>offsetof<Cluster>() + 15) & ~15;
const CLUSTERS = memory.data(257 * CLUSTER_BYTES, 16);
let clusterCount = 0;
/**
 * A float for each cluster: the weighted sum of squared differences from its mean, along its axis. Its index replaces
 * the lowest bits, so that one maximum finds both.
 */
const AXIS_ERRORS = memory.data(260 * 4, 16);
/** Rounded up to whole vectors. */
const TALLY_BYTES = (<i32>offsetof<Tally>() + 15) & ~15;
const TALLIES = memory.data(257 * TALLY_BYTES, 16);

function clusterAt(index: i32): Cluster {
  return changetype<Cluster>(CLUSTERS + index * CLUSTER_BYTES);
}

function tallyAt(index: i32): Tally {
  return changetype<Tally>(TALLIES + index * TALLY_BYTES);
}

export function clearSamples(): void {
  sampleCount = 0;
}

export function addSample(pixel: u32, weight: f32): void {
  if (sampleCount < MAX_SAMPLES && weight > 0) {
    v128.store(SAMPLES + sampleCount++ * POINT_BYTES, f32x4.replace_lane(toPoint(pixel), 3, weight));
  }
}

/** The sample times its weight, with the weight itself in the spare lane. */
function weighted(sample: v128): v128 {
  return f32x4.mul(f32x4.replace_lane(sample, 3, 1), lane3(sample));
}

function measureCluster(index: i32, from: usize, to: usize): void {
  // Measuring from a member keeps the sums small, and exactly zero for a flat colour.
  const origin = f32x4.replace_lane(v128.load(from), 3, 0);
  let sum = f32x4.splat(0);
  let squares = f32x4.splat(0);
  for (let at = from; at < to; at += POINT_BYTES) {
    const sample = f32x4.sub(v128.load(at), origin);
    sum = f32x4.add(sum, weighted(sample));
    squares = f32x4.add(squares, f32x4.mul(weighted(sample), sample));
  }
  const mean = f32x4.div(sum, lane3(sum));
  const squaredError = f32x4.sub(squares, f32x4.mul(sum, mean));
  const luma = f32x4.extract_lane(squaredError, 0);
  const blue = f32x4.extract_lane(squaredError, 1);
  const widest = max(luma, max(blue, f32x4.extract_lane(squaredError, 2)));
  const cluster = clusterAt(index);
  cluster.mean = f32x4.add(origin, mean);
  cluster.from = from;
  cluster.to = to;
  cluster.axis = widest === luma ? 0 : widest === blue ? 4 : 8;
  setAxisError(index, widest);
}

function setAxisError(index: i32, error: f32): void {
  store<i32>(AXIS_ERRORS + index * 4, (max(0, reinterpret<i32>(error)) & ~255) | index);
}

/** The greatest of `AXIS_ERRORS`. */
function greatestAxisError(): i32 {
  let greatest = v128.load(AXIS_ERRORS);
  for (let index = 4; index < clusterCount; index += 4)
    greatest = i32x4.max_s(greatest, v128.load(AXIS_ERRORS + index * 4));
  return ~i32x4.extract_lane(minOfLanes(v128.not(greatest)), 0);
}

/** Splits a cluster at its mean. Returns false when it is all one colour. */
function splitCluster(index: i32, newIndex: i32): bool {
  const cluster = clusterAt(index);
  const from = cluster.from;
  const to = cluster.to;
  const axis = cluster.axis;
  const mean = load<f32>(changetype<usize>(cluster) + offsetof<Cluster>('mean') + axis);
  // Partition without a branch: always swap, but advance `middle` only past a sample below the mean.
  let middle = from;
  for (let at = from; at < to; at += POINT_BYTES) {
    const sample = v128.load(at);
    const isLow = load<f32>(at + axis) < mean;
    v128.store(at, v128.load(middle));
    v128.store(middle, sample);
    middle += <usize>isLow * POINT_BYTES;
  }
  if (middle === from || middle === to) {
    setAxisError(index, 0);
    return false;
  }
  measureCluster(index, from, middle);
  measureCluster(newIndex, middle, to);
  return true;
}

/** Splits until there are `maxFree` clusters, or until a split saves less distortion than its rate is worth. */
function formClusters(maxFree: i32, lambda: f32, paintedPixels: f32): void {
  clusterCount = 0;
  if (sampleCount === 0 || maxFree <= 0) return;
  memory.fill(AXIS_ERRORS, 0, 260 * 4);
  measureCluster(clusterCount++, SAMPLES, SAMPLES + sampleCount * POINT_BYTES);
  while (clusterCount < maxFree) {
    const greatest = greatestAxisError();
    // Cutting a uniform distribution in half removes three quarters of its squared error.
    const saved = reinterpret<f32>(greatest & ~255) * 0.75;
    if (saved <= lambda * (ENTRY_CODES + (ALPHABET_CODES * paintedPixels) / <f32>clusterCount)) break;
    if (splitCluster(greatest & 255, clusterCount)) clusterCount++;
  }
}

/** Appends a pixel to the first `count` of `PALETTE` unless it is among them, and returns the new count. */
function addColour(count: i32, pixel: u32): i32 {
  let isAmong = i32x4.splat(0);
  // No colour is 0, since all are opaque.
  v128.store(PALETTE + count * 4, isAmong);
  for (let index = 0; index < count; index += 4)
    isAmong = v128.or(isAmong, i32x4.eq(v128.load(PALETTE + index * 4), i32x4.splat(pixel)));
  store<u32>(PALETTE + count * 4, pixel);
  return count + <i32>!v128.any_true(isAmong);
}

/** A sample's nearest colour is looked for only among those near its cluster's mean. */
function tallyCluster(cluster: Cluster): void {
  const list = neighboursOf(nearest(cluster.mean));
  for (let at = cluster.from; at < cluster.to; at += POINT_BYTES) {
    const sample = v128.load(at);
    const weight = f32x4.extract_lane(sample, 3);
    const tally = tallyAt(nearestInList(list, sample));
    tally.sum = f32x4.add(tally.sum, weighted(sample));
    const agrees = (i32x4.bitmask(f32x4.eq(sample, tally.majority)) & 7) === 7;
    const lead = tally.lead + (agrees ? weight : -weight);
    tally.majority = v128.bitselect(sample, tally.majority, f32x4.lt(f32x4.splat(lead), f32x4.splat(0)));
    tally.lead = abs(lead);
  }
}

/** Moves each free colour to the mean of its samples, or onto a colour that the majority of them share. */
function kMeansRound(fixedCount: i32, maxFree: i32): void {
  memory.fill(TALLIES, 0, colourCount * TALLY_BYTES);
  clearNeighbours();
  for (let index = 0; index < clusterCount; index++) tallyCluster(clusterAt(index));
  // Fixed colours must not move. A weight of 0 makes the loop below skip them.
  for (let index = 0; index < fixedCount; index++) {
    const tally = tallyAt(nearest(toPoint(load<u32>(FIXED + index * 4))));
    tally.sum = f32x4.replace_lane(tally.sum, 3, 0);
  }
  memory.copy(PALETTE, FIXED, fixedCount * 4);
  let count = fixedCount;
  for (let index = 0; index < colourCount && count < fixedCount + maxFree; index++) {
    const tally = tallyAt(index);
    const sum = tally.sum;
    const weight = f32x4.extract_lane(sum, 3);
    if (weight === 0) continue;
    const isFlat = tally.lead > weight * 0.25;
    count = addColour(count, toPixel(isFlat ? tally.majority : f32x4.div(sum, lane3(sum))));
  }
  indexPalette(count);
}

/** Sets the palette to the fixed colours and up to `maxFree` more. With a lambda of 0, entries cost nothing. */
export function choosePalette(
  fixedCount: i32,
  maxFree: i32,
  lambda: f32,
  paintedPixels: f32,
  rounds: i32,
): void {
  formClusters(maxFree, lambda, paintedPixels);
  memory.copy(PALETTE, FIXED, fixedCount * 4);
  let count = fixedCount;
  for (let index = 0; index < clusterCount; index++) {
    count = addColour(count, toPixel(clusterAt(index).mean));
  }
  indexPalette(count > 0 ? count : addColour(0, OPAQUE));
  for (let round = 0; round < rounds && clusterCount > 0; round++) kMeansRound(fixedCount, maxFree);
}

/** About the samples' total distortion if each took its nearest palette colour. It looks at one in `ERROR_STRIDE`. */
export function paletteError(): f32 {
  const stride = sampleCount < MIN_STRIDED_SAMPLES ? 1 : ERROR_STRIDE;
  let total: f32 = 0;
  for (let at = SAMPLES; at < SAMPLES + sampleCount * POINT_BYTES; at += POINT_BYTES * stride) {
    const sample = v128.load(at);
    total +=
      load<f32>(at, SAMPLE_WEIGHT) * pointDistance(sample, v128.load(POINTS + nearest(sample) * POINT_BYTES));
  }
  return total * <f32>stride;
}

export function distanceToPalette(pixel: u32): f32 {
  const point = toPoint(pixel);
  return pointDistance(point, v128.load(POINTS + nearest(point) * POINT_BYTES));
}
