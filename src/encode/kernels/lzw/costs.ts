// The cost of keeping or of painting each pixel: its distortion, in lambdas.
import { distance4, FIXED_SQUARE, lumaBlue4, minOfEach, red4, scale } from '../colour';
import { bytes4, flatCount } from '../flat/fill';
import { chunkDistances } from '../palette/chunk';
import { cells4, listAt, NO_CELL } from '../palette/neighbours';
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
} from '../planes';
import { EMPHASIS_TOLERANCE, KEEP_SCALE } from '../tuning';
import { MAX_CODES } from './dictionary';

export const MAX_WIDTH = 16384;
/**
 * A float's bits count evenly from this to twice this. So once it is added to a cost, the search can work on the
 * cost as an integer, which is quicker.
 */
export const BIAS: f32 = 16;
/** The cost of keeping a transparent pixel on screen where the frame is opaque. */
const FORBIDDEN_COST: f32 = 1e15;
/** The luma and weight of a transparent pixel. No colour is near it, so the pixel is always kept. */
const UNPAINTABLE_LUMA = -8000 & 0xffff;
const UNPAINTABLE_WEIGHT: f32 = 1e3;
/** With this weight, no error is ever worth a code. */
const LOSSLESS_WEIGHT: f32 = 1000;
/** The weight of a flat area's pixel, and the cost of keeping it when wrong. Neither is ever worth it. */
const FLAT_WEIGHT: f32 = 8;

// Pixels' costs are held in fields, each an array of its own. A pixel is known by the address of its first field,
// and these are the offsets from there.
export const PIXEL_BYTES = 4;
/** A field has room for the longest string, two rows, and this many pixels that are already coded. */
export const SPARE_PIXELS = 512;
/** The odd cache lines at the end keep a pixel's fields from competing for one set in the cache. */
export const FIELD_BYTES = (MAX_CODES + 2 * MAX_WIDTH + SPARE_PIXELS) * PIXEL_BYTES + 9 * 64;
/** The colour that it should be painted, as a fixed point, and the weight of a squared distance from that. */
export const LUMA_BLUE = 0;
export const RED = FIELD_BYTES;
export const WEIGHT = FIELD_BYTES * 2;
/** The cost of keeping what is on screen. */
export const KEEP_COST = FIELD_BYTES * 3;
/** `BIAS` plus the cost of the best choice for this pixel alone, whether that is to keep or to paint. */
export const MIN_COST = FIELD_BYTES * 4;
/** Where to look for colours near it, or `NO_CELL` if only its own will do. See `../palette/neighbours.ts`. */
export const CELL = FIELD_BYTES * 5;
export const FIELD_COUNT = 6;
/** A row's first vector may begin before the first pixel, so a cache line is left spare there. */
export const FIELDS = memory.data(64 + FIELD_COUNT * FIELD_BYTES, 64) + 64;

export let isLossless = false;
/** The plane that painted pixels should match: `diffused` if there is one, or else `target`. */
export let paintTarget: usize = 0;
let perLambda: f32 = 0;
let emphasisWeight: f32 = 0;
let keepScale: f32 = 1;

/** Prepares for a frame. A lambda of 0 asks for `target` exactly. */
export function beginCosts(lambda: f32, isDiffused: bool): void {
  isLossless = lambda === 0;
  perLambda = isLossless ? 0 : 1 / lambda;
  emphasisWeight = max<f32>(2 * perLambda, 1 / EMPHASIS_TOLERANCE);
  // The bias towards keeping fades as lambda nears 0, so that the size rises smoothly to the lossless size.
  keepScale = 1 - ((1 - KEEP_SCALE) * lambda) / (lambda + 1);
  paintTarget = isDiffused && !isLossless ? diffused : target;
}

/** The offset of a pixel's block in a plane of floats. */
function blockFloatOffset(x: i32, y: i32): usize {
  return ((y >> 2) * blocksAcross + (x >> 2)) * 4;
}

/** Which of four pixels are in a flat area, and so must be exactly their target. */
function isFlat4(offset: usize): v128 {
  if (flatCount === 0 || isLossless) return i32x4.splat(0);
  return i32x4.ne(bytes4(flatLabels, offset), i32x4.splat(0));
}

/** Which of four pixels are on screen, in a block that has not changed. Only such a block's allowance is over 1. */
function isUnchanged4(allowance: usize, shown: v128): v128 {
  return v128.and(f32x4.gt(v128.load32_splat(allowance), f32x4.splat(1)), i32x4.shr_s(shown, 31));
}

/**
 * A quick test that settles most of a still picture. From `left`, which lies between blocks, it skips the pixels
 * that are already right or are unchanged, four at a time, and returns where it stopped.
 */
export function skipFreeToKeep(y: i32, left: i32, right: i32): i32 {
  let offset = y * rowBytes + left * 4;
  let x = left;
  for (let allowance = allowances + blockFloatOffset(x, y); x < right; x += 4, offset += 16, allowance += 4) {
    const shown = v128.load(screen + offset);
    const isExcused = v128.andnot(isUnchanged4(allowance, shown), isFlat4(offset));
    if (!i32x4.all_true(v128.or(i32x4.eq(v128.load(target + offset), shown), isExcused))) break;
  }
  return x;
}

/**
 * Fills every field for part of a row, from `first` on. `left` lies between blocks, so that four pixels share a
 * weight. Each step has a loop of its own, since in one they would not fit in the registers.
 */
export function measureCosts(y: i32, left: i32, right: i32, first: usize): void {
  const end = first + (right - left) * PIXEL_BYTES;
  const offset = y * rowBytes + left * 4;
  setColours(first, end, paintTarget + offset);
  setKeepCosts(first, end, offset, blockFloatOffset(left, y));
  holdUnchangedPixels(first, end, offset, blockFloatOffset(left, y));
  if (isLossless || flatCount > 0) setExactPixels(first, end, offset);
  if (!isLossless) lowerMinCosts(first, end);
}

function setColours(first: usize, end: usize, colours: usize): void {
  for (let pixel = first, at = colours; pixel < end; pixel += 16, at += 16) {
    const lumaBlue = lumaBlue4(v128.load(at));
    const red = red4(v128.load(at));
    v128.store(pixel, lumaBlue, LUMA_BLUE);
    v128.store(pixel, red, RED);
    v128.store(pixel, cells4(lumaBlue, red), CELL);
  }
}

/**
 * Sets weights too, and starts each minimum at the cost of keeping. That compares with the screen, not with the
 * previous source frame, so that error cannot build up into ghosts.
 */
function setKeepCosts(first: usize, end: usize, offset: usize, block: usize): void {
  const toTarget = target + offset - first;
  const toScreen = screen + offset - first;
  const toAllowance = allowances - weights;
  const perLambdas = f32x4.splat(perLambda);
  const keepScales = f32x4.splat(keepScale);
  let emphasised = emphasis + (offset >> 2);
  for (let pixel = first, at = weights + block; pixel < end; pixel += 16, at += 4, emphasised += 4) {
    let weight = f32x4.mul(v128.load32_splat(at), perLambdas);
    if (isLossless) weight = f32x4.splat(LOSSLESS_WEIGHT);
    else if (load<u32>(emphasised))
      weight = f32x4.pmax(weight, scale(f32x4.convert_i32x4_s(bytes4(emphasised, 0)), emphasisWeight / 255));
    const wanted = v128.load(pixel + toTarget);
    const shown = v128.load(pixel + toScreen);
    const error = f32x4.mul(distance4(wanted, shown), f32x4.mul(weight, keepScales));
    const keep = f32x4.pmax(f32x4.splat(0), f32x4.sub(error, v128.load32_splat(at + toAllowance)));
    v128.store(pixel, scale(weight, 1 / FIXED_SQUARE), WEIGHT);
    setKeepCost4(pixel, keep);
    if (i32x4.bitmask(v128.and(wanted, shown)) !== 15) allowForTransparency4(pixel, wanted, shown);
  }
}

function biased(costs: v128): v128 {
  return f32x4.add(costs, f32x4.splat(BIAS));
}

function setKeepCost4(pixel: usize, keep: v128): void {
  v128.store(pixel, keep, KEEP_COST);
  v128.store(pixel, biased(keep), MIN_COST);
}

/** Replaces a field's value in the lanes that are chosen. */
function replace4(field: usize, value: v128, isChosen: v128): void {
  v128.store(field, v128.bitselect(value, v128.load(field), isChosen));
}

function allowForTransparency4(pixel: usize, wanted: v128, shown: v128): void {
  const isClear = i32x4.ge_s(wanted, i32x4.splat(0));
  const keep = v128.bitselect(
    v128.load(pixel, KEEP_COST),
    f32x4.splat(FORBIDDEN_COST),
    i32x4.shr_s(shown, 31),
  );
  setKeepCost4(pixel, v128.andnot(keep, isClear));
  replace4(pixel + LUMA_BLUE, i32x4.splat(UNPAINTABLE_LUMA), isClear);
  replace4(pixel + WEIGHT, f32x4.splat(UNPAINTABLE_WEIGHT), isClear);
}

/** A string may paint over an unchanged pixel only in the colour that it shows. Even a better one would flicker. */
function holdUnchangedPixels(first: usize, end: usize, firstOffset: usize, block: usize): void {
  for (let pixel = first, at = allowances + block; pixel < end; pixel += 16, at += 4) {
    if (load<f32>(at) <= 1) continue;
    const offset = firstOffset + pixel - first;
    const shown = v128.load(screen + offset);
    const isOpaque = i32x4.shr_s(v128.load(target + offset), 31);
    const isHeld = v128.andnot(v128.and(isUnchanged4(at, shown), isOpaque), isFlat4(offset));
    replace4(pixel + LUMA_BLUE, lumaBlue4(shown), isHeld);
    replace4(pixel + RED, red4(shown), isHeld);
    replace4(pixel + WEIGHT, f32x4.splat(FLAT_WEIGHT / FIXED_SQUARE), isHeld);
  }
}

/** Sets up the pixels that must be exactly their target: those of flat areas, or all if the frame is lossless. */
function setExactPixels(first: usize, end: usize, firstOffset: usize): void {
  for (let pixel = first, offset = firstOffset; pixel < end; pixel += 16, offset += 16) {
    if (!isLossless && !load<u32>(flatLabels + (offset >> 2))) continue;
    const isFlat = isFlat4(offset);
    const isExact = isLossless ? i32x4.splat(-1) : isFlat;
    const shown = v128.load(screen + offset);
    const keep = v128.and(f32x4.splat(FLAT_WEIGHT), i32x4.ne(v128.load(target + offset), shown));
    replace4(pixel + KEEP_COST, keep, v128.and(isFlat, i32x4.shr_s(shown, 31)));
    replace4(pixel + WEIGHT, f32x4.splat(FLAT_WEIGHT / FIXED_SQUARE), isFlat);
    replace4(pixel + MIN_COST, f32x4.splat(BIAS), isExact);
    replace4(pixel + CELL, i32x4.splat(<i32>NO_CELL), isExact);
  }
}

/** The nearest colour is nearly always in the list's first chunk. */
function distancesAt(pixel: usize, list: usize): v128 {
  return chunkDistances(list, v128.load32_splat(pixel, LUMA_BLUE), v128.load32_splat(pixel, RED));
}

/** Lowers each minimum to the cost of painting the nearest colour, if that is less. */
function lowerMinCosts(first: usize, end: usize): void {
  for (let pixel = first; pixel < end; pixel += 16) {
    const a = listAt(load<usize>(pixel, CELL));
    const b = listAt(load<usize>(pixel, CELL + 4));
    const c = listAt(load<usize>(pixel, CELL + 8));
    const d = listAt(load<usize>(pixel, CELL + 12));
    const distances = minOfEach(
      distancesAt(pixel, a),
      distancesAt(pixel + 4, b),
      distancesAt(pixel + 8, c),
      distancesAt(pixel + 12, d),
    );
    const paint = f32x4.mul(f32x4.convert_i32x4_s(distances), v128.load(pixel, WEIGHT));
    v128.store(pixel, f32x4.pmin(v128.load(pixel, MIN_COST), biased(paint)), MIN_COST);
  }
}

/** How much worse keeping is than the best choice, for four pixels. */
export function keepExcess4(pixel: usize): v128 {
  return f32x4.sub(biased(v128.load(pixel, KEEP_COST)), v128.load(pixel, MIN_COST));
}
