// The distortion of keeping or of painting each pixel. It is worked out a row at a time, just ahead of the search.
import {
  blueDifference4,
  distance4,
  luma4,
  positivePart,
  redDifference4,
  scale,
  sumOfLanes,
} from '../colour';
import { bytes4, flatCount } from '../flat/fill';
import { nearColours4 } from '../palette/palette';
import {
  allowances,
  blocksAcross,
  diffused,
  emphasis,
  flatLabels,
  rowBytes,
  screen,
  target,
  weights,
  width,
} from '../planes';
import { CODES_PER_PIXEL, EMPHASIS_TOLERANCE, KEEP_SCALE, MIN_PAINT_GAIN } from '../tuning';
import { MAX_CODES } from './dictionary';

export const MAX_WIDTH = 16384;
/** Once this many pixels have been coded, the rest move to the front of the queue, so that it stays in cache. */
const QUEUE_SLACK = 4096;
/** The cost of keeping a transparent pixel on screen where the frame is opaque. */
const FORBIDDEN_COST: f32 = 1e15;
/** The target for a transparent pixel. No colour is near it, so the pixel is always kept. */
const UNPAINTABLE_LUMA: f32 = 3e4;
/** With this weight and a lambda of 1, no error is ever worth a code. */
const LOSSLESS_WEIGHT: f32 = 1000;
/** In lambdas: the weight of a flat area's pixel, and the cost of keeping it when wrong. Neither is ever worth it. */
const FLAT_WEIGHT: f32 = 8;

// The queue holds the pixels that are loaded and not yet coded, in raster order through the image's rectangle. Each
// field is an array of its own. A pixel is known by the address of its luma, and these are the offsets from there.
export const PIXEL_BYTES = 4;
/** The odd cache lines at the end keep a pixel's fields from competing for one set in the cache. */
const FIELD_BYTES = (QUEUE_SLACK + MAX_CODES + 2 * MAX_WIDTH) * PIXEL_BYTES + 9 * 64;
/** The colour that it should be painted, as a point, and the weight of its squared error. */
export const LUMA = 0;
export const BLUE = FIELD_BYTES;
export const RED = FIELD_BYTES * 2;
export const WEIGHT = FIELD_BYTES * 3;
/** The distortion of keeping what is on screen. */
export const KEEP_COST = FIELD_BYTES * 4;
/** The distortion of the best choice for this pixel alone, whether that is to keep or to paint. */
export const MIN_COST = FIELD_BYTES * 5;
/** An i32: the palette index that is nearest or nearly so, or -1 if only the nearest will do. */
export const NEAR_INDEX = FIELD_BYTES * 6;
const FIELD_COUNT = 7;
/** A row's first vector may begin before the first pixel, so a cache line is left spare there. */
const QUEUE = memory.data(64 + FIELD_COUNT * FIELD_BYTES, 64) + 64;
let queueStart: usize = 0;
let queueEnd: usize = 0;

/** The distortion that one code is worth. When lossless it is 1: see `LOSSLESS_WEIGHT`. */
export let lambda: f32 = 0;
export let isLossless = false;
/** The plane that painted pixels should match: `diffused` if there is one, or else `target`. */
export let paintTarget: usize = 0;
let emphasisWeight: f32 = 0;
let keepScale: f32 = 1;

/** The columns found to be worth painting so far. The right one is exclusive. */
export let paintLeft = 0;
export let paintRight = 0;

/** The next pixel to code. */
export function firstQueued(): usize {
  return queueStart;
}

export function queuedCount(): i32 {
  return <i32>((queueEnd - queueStart) / PIXEL_BYTES);
}

export function dequeue(count: i32): void {
  queueStart += count * PIXEL_BYTES;
}

/** Prepares for a frame. A lambda of 0 asks for `target` exactly. */
export function beginCosts(frameLambda: f32, isDiffused: bool): void {
  isLossless = frameLambda === 0;
  lambda = isLossless ? 1 : frameLambda;
  emphasisWeight = max<f32>(2, lambda / EMPHASIS_TOLERANCE);
  // The bias towards keeping fades as lambda nears 0, so that the size rises smoothly to the lossless size.
  keepScale = 1 - ((1 - KEEP_SCALE) * frameLambda) / (frameLambda + 1);
  paintTarget = isDiffused && !isLossless ? diffused : target;
  queueStart = queueEnd = QUEUE;
  paintLeft = width;
  paintRight = 0;
}

function emphasis4(offset: usize): v128 {
  return scale(f32x4.convert_i32x4_s(bytes4(emphasis, offset)), 1.0 / 255);
}

/** Which of four pixels are in a flat area, and so must be exactly their target. */
function isFlat4(offset: usize): v128 {
  if (flatCount === 0 || isLossless) return i32x4.splat(0);
  return i32x4.ne(bytes4(flatLabels, offset), i32x4.splat(0));
}

/** The offset of a pixel's block in a plane of floats. */
function blockFloatOffset(x: i32, y: i32): usize {
  return ((y >> 2) * blocksAcross + (x >> 2)) * 4;
}

function weight4(block: usize, offset: usize): v128 {
  if (isLossless) return f32x4.splat(LOSSLESS_WEIGHT);
  return f32x4.pmax(v128.load32_splat(weights + block), scale(emphasis4(offset), emphasisWeight));
}

/** Compares with the screen, not with the previous source frame, so that error cannot build up into ghosts. */
function keepCost4(offset: usize, weight: v128, block: usize, isFlat: v128): v128 {
  const pixels = v128.load(target + offset);
  const shown = v128.load(screen + offset);
  const error = scale(f32x4.mul(distance4(pixels, shown), weight), keepScale);
  const cost = v128.bitselect(
    v128.and(f32x4.splat(lambda * FLAT_WEIGHT), i32x4.ne(pixels, shown)),
    f32x4.pmax(f32x4.splat(0), f32x4.sub(error, v128.load32_splat(allowances + block))),
    isFlat,
  );
  return v128.and(
    v128.bitselect(cost, f32x4.splat(FORBIDDEN_COST), i32x4.shr_s(shown, 31)),
    i32x4.shr_s(pixels, 31),
  );
}

/** A quick test that settles most of a still picture: whether four pixels are already right, or are unchanged. */
function isFreeToKeep(offset: usize, block: usize, isFlat: v128): bool {
  const shown = v128.load(screen + offset);
  const isUnchanged = f32x4.gt(v128.load32_splat(allowances + block), f32x4.splat(lambda));
  const isExcused = v128.andnot(v128.and(isUnchanged, i32x4.shr_s(shown, 31)), isFlat);
  return i32x4.all_true(v128.or(i32x4.eq(v128.load(target + offset), shown), isExcused));
}

/** Which of four pixels must be exactly their target. */
function isExact4(isFlat: v128): v128 {
  return isLossless ? i32x4.splat(-1) : isFlat;
}

function nearColoursUnless4(isExact: v128, pixels: v128): v128 {
  return i32x4.all_true(isExact) ? pixels : nearColours4(pixels);
}

function minCost4(pixels: v128, near: v128, weight: v128, keep: v128, isExact: v128): v128 {
  return v128.andnot(f32x4.pmin(keep, f32x4.mul(distance4(pixels, near), weight)), isExact);
}

/**
 * Returns whether painting some stretch of a row would remove more distortion than its rate is worth, and widens
 * the columns to paint so that they hold every such stretch. Stretches are found as in the maximum subarray
 * problem: a running sum of gains, four pixels at a time, which starts again whenever it falls to 0.
 * `left` and `right` bound the scan, and lie between blocks or at the picture's edge.
 */
export function scanRow(y: i32, left: i32, right: i32): bool {
  let isFound = false;
  let stretchGain: f32 = 0;
  let start = 0;
  for (let x = left; x < right; x += 4) {
    const offset = y * rowBytes + x * 4;
    const isFlat = isFlat4(offset);
    if (stretchGain <= 0 && isFreeToKeep(offset, blockFloatOffset(x, y), isFlat)) continue;
    const weight = weight4(blockFloatOffset(x, y), offset);
    const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
    const keep = v128.and(keepCost4(offset, weight, blockFloatOffset(x, y), isFlat), isInside);
    const pixelRate = f32x4.splat(lambda * CODES_PER_PIXEL);
    if (stretchGain <= 0 && !v128.any_true(f32x4.gt(keep, pixelRate))) continue;
    const pixels = v128.load(paintTarget + offset);
    const isExact = isExact4(isFlat);
    const minimum = minCost4(pixels, nearColoursUnless4(isExact, pixels), weight, keep, isExact);
    const gains = f32x4.sub(f32x4.sub(keep, minimum), pixelRate);
    const gainers = i32x4.bitmask(f32x4.gt(gains, f32x4.splat(0)));
    start = select<i32>(x + ctz(gainers), start, stretchGain <= 0);
    stretchGain = positivePart(stretchGain + sumOfLanes(gains));
    if (stretchGain < lambda * MIN_PAINT_GAIN || !gainers) continue;
    if (paintLeft <= left && paintRight >= right) return true;
    isFound = true;
    stretchGain = lambda * MIN_PAINT_GAIN;
    widenPaintColumns(start, x + 32 - clz(gainers));
    // Nothing more can be learnt from the columns that will be painted anyway.
    x = max(x, (paintRight & ~3) - 8);
  }
  return isFound;
}

export function widenPaintColumns(left: i32, right: i32): void {
  paintLeft = min(paintLeft, left);
  paintRight = max(paintRight, right);
}

function compactQueue(): void {
  for (let field: usize = 0; field < <usize>(FIELD_COUNT * FIELD_BYTES); field += FIELD_BYTES)
    memory.copy(QUEUE + field, queueStart + field, queueEnd - queueStart);
  queueEnd -= queueStart - QUEUE;
  queueStart = QUEUE;
}

/** Appends a row of the image's rectangle to the queue. */
export function loadRow(y: i32): void {
  if (queueStart > QUEUE + QUEUE_SLACK * PIXEL_BYTES) compactQueue();
  // Vectors start on whole blocks, so that the four pixels share a weight. The first may therefore overwrite the
  // end of the row before, which is saved here and put back afterwards.
  const saved = memory.data(FIELD_COUNT * 16, 16);
  for (let field = 0; field < FIELD_COUNT; field++)
    v128.store(saved + field * 16, v128.load(queueEnd - 16 + field * FIELD_BYTES));
  let to = queueEnd - (paintLeft & 3) * PIXEL_BYTES;
  for (let x = paintLeft & ~3; x < paintRight; x += 4, to += 16) {
    const offset = y * rowBytes + x * 4;
    const pixels = v128.load(paintTarget + offset);
    const weight = weight4(blockFloatOffset(x, y), offset);
    const isFlat = isFlat4(offset);
    const keep = keepCost4(offset, weight, blockFloatOffset(x, y), isFlat);
    const luma = luma4(pixels);
    v128.store(to, v128.bitselect(luma, f32x4.splat(UNPAINTABLE_LUMA), i32x4.shr_s(pixels, 31)), LUMA);
    v128.store(to, blueDifference4(pixels, luma), BLUE);
    v128.store(to, redDifference4(pixels, luma), RED);
    v128.store(to, v128.bitselect(f32x4.splat(lambda * FLAT_WEIGHT), weight, isFlat), WEIGHT);
    v128.store(to, keep, KEEP_COST);
    const isExact = isExact4(isFlat);
    const near = nearColoursUnless4(isExact, pixels);
    v128.store(to, minCost4(pixels, near, weight, keep, isExact), MIN_COST);
    v128.store(to, v128.or(i32x4.shr_u(near, 24), isExact), NEAR_INDEX);
  }
  for (let field = 0; field < FIELD_COUNT; field++)
    v128.store(queueEnd - 16 + field * FIELD_BYTES, v128.load(saved + field * 16));
  queueEnd += (paintRight - paintLeft) * PIXEL_BYTES;
}
