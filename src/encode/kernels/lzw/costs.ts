// The distortion of keeping or of painting each pixel. It is worked out a row at a time, just ahead of the search.
import { blue4, blueDifference, distance4, luma4, red4, redDifference, scale } from '../colour';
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
/** The cost of keeping a transparent pixel on screen where the frame is opaque. */
const FORBIDDEN_COST: f32 = 1e15;
/** The target for a transparent pixel. No colour is near it, so the pixel is always kept. */
const UNPAINTABLE_LUMA: f32 = 3e4;
/** With this weight and a lambda of 1, no error is ever worth a code. */
const LOSSLESS_WEIGHT: f32 = 1000;
/** In lambdas: the weight of a flat area's pixel, and the cost of keeping it when wrong. Neither is ever worth it. */
const FLAT_WEIGHT: f32 = 8;

/** The colour that a pixel should be painted, as a point, and the weight of its squared error. */
@unmanaged
class PixelTarget {
  luma!: f32;
  blue!: f32;
  red!: f32;
  weight!: f32;
}

@unmanaged
class PixelCosts {
  /** The distortion of keeping what is on screen. */
  keep!: f32;
  /** The distortion of the best choice for this pixel alone, whether that is to keep or to paint. */
  minimum!: f32;
}

// Two ring buffers with a slot for each pixel. A pixel's slot is `position & ringMask`, where its position counts
// in raster order through the image's rectangle. Slots are one vector wide.
//
//   TARGETS   | luma | blue    | red | weight |
//   COSTS     | keep | minimum |   (unused)   |
const SLOT_BYTES = 16;
const RING_CAPACITY = 32768;
const TARGETS = memory.data(RING_CAPACITY * SLOT_BYTES, 64);
const COSTS = memory.data(RING_CAPACITY * SLOT_BYTES, 64);
export let ringMask = 0;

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

export function targetAt(slot: i32): PixelTarget {
  return changetype<PixelTarget>(TARGETS + slot * SLOT_BYTES);
}

export function costsAt(slot: i32): PixelCosts {
  return changetype<PixelCosts>(COSTS + slot * SLOT_BYTES);
}

/** Prepares for a frame. A lambda of 0 asks for `target` exactly. */
export function beginCosts(frameLambda: f32, isDiffused: bool): void {
  isLossless = frameLambda === 0;
  lambda = isLossless ? 1 : frameLambda;
  emphasisWeight = max<f32>(2, lambda / EMPHASIS_TOLERANCE);
  // The bias towards keeping fades as lambda nears 0, so that the size rises smoothly to the lossless size.
  keepScale = 1 - ((1 - KEEP_SCALE) * frameLambda) / (frameLambda + 1);
  paintTarget = isDiffused && !isLossless ? diffused : target;
  // The rings must hold the longest string and one more row. They use no more than that, to stay in cache.
  ringMask = (1 << (32 - clz(MAX_CODES + width + 4))) - 1;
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

function minCost4(pixels: v128, weight: v128, keep: v128, isFlat: v128): v128 {
  if (isLossless || i32x4.all_true(isFlat)) return f32x4.splat(0);
  return v128.andnot(f32x4.pmin(keep, f32x4.mul(distance4(pixels, nearColours4(pixels)), weight)), isFlat);
}

/**
 * Returns whether painting some stretch of a row would remove more distortion than its rate is worth, and widens
 * the columns to paint so that they hold every such stretch. Stretches are found as in the maximum subarray
 * problem: a running sum of gains, which starts again whenever it falls to 0.
 */
export function scanRow(y: i32): bool {
  const gains = memory.data(16, 16);
  let isFound = false;
  let stretchGain: f32 = 0;
  let start = 0;
  for (let x = 0; x < width; x += 4) {
    const offset = y * rowBytes + x * 4;
    const isFlat = isFlat4(offset);
    const weight = weight4(blockFloatOffset(x, y), offset);
    const keep = keepCost4(offset, weight, blockFloatOffset(x, y), isFlat);
    const pixelRate = f32x4.splat(lambda * CODES_PER_PIXEL);
    if (stretchGain <= 0 && !v128.any_true(f32x4.gt(keep, pixelRate))) continue;
    v128.store(
      gains,
      f32x4.sub(f32x4.sub(keep, minCost4(v128.load(paintTarget + offset), weight, keep, isFlat)), pixelRate),
    );
    for (let column = x; column < min(x + 4, width); column++) {
      const gain = load<f32>(gains + (column - x) * 4);
      if (stretchGain <= 0) start = column;
      stretchGain = max<f32>(stretchGain, 0) + gain;
      if (gain <= 0 || stretchGain < lambda * MIN_PAINT_GAIN) continue;
      if (paintRight - paintLeft === width) return true;
      isFound = true;
      stretchGain = lambda * MIN_PAINT_GAIN;
      paintLeft = min(paintLeft, start);
      paintRight = max(paintRight, column + 1);
    }
  }
  return isFound;
}

export function widenPaintColumns(left: i32, right: i32): void {
  paintLeft = min(paintLeft, left);
  paintRight = max(paintRight, right);
}

/** Appends a row of the image's rectangle to the rings. `position` is that of its first pixel. */
export function loadRow(y: i32, position: i32): void {
  // Vectors start on whole blocks, so that the four pixels share a weight.
  for (let x = paintLeft & ~3; x < paintRight; x += 4) {
    const offset = y * rowBytes + x * 4;
    const pixels = v128.load(paintTarget + offset);
    const weight = weight4(blockFloatOffset(x, y), offset);
    const isFlat = isFlat4(offset);
    const keep = keepCost4(offset, weight, blockFloatOffset(x, y), isFlat);
    const luma = luma4(pixels);
    const targetLuma = v128.bitselect(luma, f32x4.splat(UNPAINTABLE_LUMA), i32x4.shr_s(pixels, 31));
    const first = position + x - paintLeft;
    const skipped = max(0, paintLeft - x);
    storeLanes(
      TARGETS,
      first,
      skipped,
      targetLuma,
      blueDifference(blue4(pixels), luma),
      redDifference(red4(pixels), luma),
      v128.bitselect(f32x4.splat(lambda * FLAT_WEIGHT), weight, isFlat),
    );
    storeLanes(COSTS, first, skipped, keep, minCost4(pixels, weight, keep, isFlat), keep, keep);
  }
}

/** Transposes four vectors into four ring slots, leaving out the first `skipped`. */
function storeLanes(ring: usize, first: i32, skipped: i32, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  if (skipped < 1) v128.store(ring + (first & ringMask) * SLOT_BYTES, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  if (skipped < 2)
    v128.store(ring + ((first + 1) & ringMask) * SLOT_BYTES, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  if (skipped < 3)
    v128.store(ring + ((first + 2) & ringMask) * SLOT_BYTES, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(ring + ((first + 3) & ringMask) * SLOT_BYTES, v128.shuffle<f64>(highAb, highCd, 1, 3));
}
