// Colour quantisation of weighted samples: split the cluster with the greatest variance until there are enough,
// then refine the colours by k-means.
import { lane3, OPAQUE, POINT_BYTES, pointDistance, toPixel, toPoint } from '../colour';
import { ALPHABET_CODES, ENTRY_CODES } from '../tuning';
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
  /** The weighted sum of squared differences from the mean, along that axis. */
  axisError!: f32;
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

const CLUSTERS = memory.data(257 * <i32>offsetof<Cluster>(), 16);
/** Rounded up to whole vectors. */
const TALLY_BYTES = (<i32>offsetof<Tally>() + 15) & ~15;
const TALLIES = memory.data(257 * TALLY_BYTES, 16);

function clusterAt(index: i32): Cluster {
  return changetype<Cluster>(CLUSTERS + index * offsetof<Cluster>());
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
  cluster.axisError = widest;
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
    cluster.axisError = 0;
    return false;
  }
  measureCluster(index, from, middle);
  measureCluster(newIndex, middle, to);
  return true;
}

/** Splits until there are `maxFree` clusters, or until a split saves less distortion than its rate is worth. */
function formClusters(maxFree: i32, lambda: f32, paintedPixels: f32): i32 {
  if (sampleCount === 0 || maxFree <= 0) return 0;
  measureCluster(0, SAMPLES, SAMPLES + sampleCount * POINT_BYTES);
  let clusterCount = 1;
  while (clusterCount < maxFree) {
    let widest = 0;
    for (let index = 1; index < clusterCount; index++) {
      if (clusterAt(index).axisError > clusterAt(widest).axisError) widest = index;
    }
    // Cutting a uniform distribution in half removes three quarters of its squared error.
    if (
      clusterAt(widest).axisError * 0.75 <=
      lambda * (ENTRY_CODES + (ALPHABET_CODES * paintedPixels) / <f32>clusterCount)
    )
      break;
    if (splitCluster(widest, clusterCount)) clusterCount++;
  }
  return clusterCount;
}

/** Appends a pixel to the first `count` of `PALETTE` unless it is among them, and returns the new count. */
function addColour(count: i32, pixel: u32): i32 {
  for (let index = 0; index < count; index++) {
    if (load<u32>(PALETTE + index * 4) === pixel) return count;
  }
  store<u32>(PALETTE + count * 4, pixel);
  return count + 1;
}

/** Moves each free colour to the mean of its samples, or onto a colour that the majority of them share. */
function kMeansRound(fixedCount: i32, maxFree: i32): void {
  memory.fill(TALLIES, 0, colourCount * TALLY_BYTES);
  for (let at = SAMPLES; at < SAMPLES + sampleCount * POINT_BYTES; at += POINT_BYTES) {
    const sample = v128.load(at);
    const weight = f32x4.extract_lane(sample, 3);
    const tally = tallyAt(nearest(sample));
    tally.sum = f32x4.add(tally.sum, weighted(sample));
    const agrees = (i32x4.bitmask(f32x4.eq(sample, tally.majority)) & 7) === 7;
    const lead = tally.lead + (agrees ? weight : -weight);
    if (lead < 0) tally.majority = sample;
    tally.lead = abs(lead);
  }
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
  const clusterCount = formClusters(maxFree, lambda, paintedPixels);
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
