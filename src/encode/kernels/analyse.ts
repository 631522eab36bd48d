// The analysis pass's measurements of one frame (`source`), and of how it differs from the one before (`previous`).
import { distance4, OPAQUE, sumOfLanes } from './colour';
import { isBlockIdentical } from './denoise';
import {
  blockCount,
  changes,
  DISPOSE_RECT,
  height,
  masking,
  previous,
  rectAt,
  rowBytes,
  source,
  width,
} from './planes';
import { packChange } from './weights';

/** One cell of a 16×16×16 colour cube. `../tasks/analyse-frame.ts` reads these as pairs of words. */
@unmanaged
class Bin {
  count!: u32;
  /** The last pixel that was counted. */
  pixel!: u32;
}

const BIN_COUNT = 4096;
export const HISTOGRAM = memory.data(BIN_COUNT * <i32>offsetof<Bin>(), 16);
/** Up to 260 distinct pixels, which is enough to know that they do not fit in a palette. */
export const DISTINCT = memory.data(260 * 4, 16);
/** The same pixels, in an open-addressed hash table where 0 is an empty slot. */
const HASH_BITS = 12;
const HASH_FACTOR = <i32>0x9e3779b1;
const HASH_SLOTS = 1 << HASH_BITS;
const HASH_SET = memory.data(HASH_SLOTS * 4, 16);

/** The squared error that is counted for a pixel which turns transparent or opaque. */
const ALPHA_CHANGE_ERROR: f32 = 10000;
/** Neighbours closer than this squared distance are part of a gradient or of noise, not of an edge. */
const MAX_SOFT_DISTANCE: f32 = 40;
/** Softness is measured on about as many pixels as this many blocks hold. */
const SOFTNESS_BLOCKS = 1200;

/** Fills `changes`. */
export function measureChanges(isFirst: bool, hasAlpha: bool): void {
  const stride = rowBytes;
  for (let top: usize = 0, block = 0; block < blockCount; top += stride * 4) {
    for (let start = top; start < top + stride; start += 16, block++) {
      if (!isFirst && isBlockIdentical(source + start, stride, previous - source)) {
        store<u8>(changes + block, 0);
        continue;
      }
      const sum = f32x4.add(
        f32x4.add(change4(start), change4(start + stride)),
        f32x4.add(change4(start + stride * 2), change4(start + stride * 3)),
      );
      let error = sumOfLanes(sum);
      if (hasAlpha) error += ALPHA_CHANGE_ERROR * <f32>countAlphaChanges(start);
      const change = error * (load<f32>(masking + block * 4) / 16);
      store<u8>(changes + block, isFirst ? 255 : packChange(change));
    }
  }
}

function change4(offset: usize): v128 {
  return distance4(v128.load(source + offset), v128.load(previous + offset));
}

/** How many of a block's pixels turn transparent or opaque. */
function countAlphaChanges(start: usize): i32 {
  let count = 0;
  for (let offset = start; offset < start + rowBytes * 4; offset += rowBytes)
    count += popcnt(i32x4.bitmask(v128.xor(v128.load(source + offset), v128.load(previous + offset))));
  return count;
}

/** Fills `HISTOGRAM` with the occupied bins for the blocks that changed, and returns how many there are. */
export function countChangedColours(): i32 {
  memory.fill(HISTOGRAM, 0, BIN_COUNT * offsetof<Bin>());
  for (let top = source, block = 0; block < blockCount; top += rowBytes * 4) {
    for (let at = top; at < top + rowBytes; at += 16, block++) {
      if (<i32>load<u8>(changes + block) >= packChange(1)) countColours(at);
    }
  }
  let occupied = 0;
  for (let cell = 0; cell < BIN_COUNT; cell++) {
    const count = binAt(cell).count;
    binAt(occupied).count = count;
    binAt(occupied).pixel = binAt(cell).pixel;
    occupied += <i32>(count > 0);
  }
  return occupied;
}

function binAt(index: i32): Bin {
  return changetype<Bin>(HISTOGRAM + index * offsetof<Bin>());
}

/** Counts half of a block's pixels, in a chequerboard, so that any detail larger than one pixel is seen. */
function countColours(at: usize): void {
  for (let row = at; row < at + rowBytes * 4; row += rowBytes * 2) {
    countColour(load<u32>(row));
    countColour(load<u32>(row, 8));
    countColour(load<u32>(row + rowBytes, 4));
    countColour(load<u32>(row + rowBytes, 12));
  }
}

function countColour(pixel: u32): void {
  if (!(pixel >> 31)) return;
  const cell = ((pixel >> 4) & 15) | ((pixel >> 8) & 0xf0) | ((pixel >> 12) & 0xf00);
  const bin = binAt(cell);
  bin.count++;
  bin.pixel = pixel;
}

/** Fills `DISTINCT`, and returns how many colours it holds. */
export function listDistinctColours(): i32 {
  memory.fill(HASH_SET, 0, HASH_SLOTS * 4);
  let found = 0;
  for (let first = source; first < source + <usize>blockCount * 64 && found <= 256; first += 16) {
    if (areListed4(v128.load(first))) continue;
    for (let at = first; at < first + 16; at += 4) found = listColour(load<u32>(at), found);
  }
  return found;
}

function hashedAt(slot: u32): u32 {
  return load<u32>(HASH_SET + slot * 4);
}

/** A quick test that settles most pixels: whether each of four is in the slot where it would first be looked for. */
function areListed4(pixels: v128): bool {
  const slots = i32x4.shr_u(i32x4.mul(pixels, i32x4.splat(HASH_FACTOR)), 32 - HASH_BITS);
  const listed = i32x4(
    hashedAt(i32x4.extract_lane(slots, 0)),
    hashedAt(i32x4.extract_lane(slots, 1)),
    hashedAt(i32x4.extract_lane(slots, 2)),
    hashedAt(i32x4.extract_lane(slots, 3)),
  );
  return !v128.any_true(v128.xor(listed, pixels));
}

/** Adds an opaque pixel to the first `count` of `DISTINCT` unless it is among them, and returns the new count. */
function listColour(pixel: u32, count: i32): i32 {
  if (!(pixel >> 31)) return count;
  const colour = pixel | OPAQUE;
  let slot = (colour * <u32>HASH_FACTOR) >> (32 - HASH_BITS);
  while (hashedAt(slot) && hashedAt(slot) !== colour) slot = (slot + 1) & (HASH_SLOTS - 1);
  if (hashedAt(slot)) return count;
  store<u32>(HASH_SET + slot * 4, colour);
  store<u32>(DISTINCT + count * 4, colour);
  return count + 1;
}

/** The share of pixels that differ just a little from their neighbour, as most do in a photograph. */
export function measureSoftness(): f32 {
  // A share needs only a sample. An odd stride is unlikely to keep to the same columns.
  const stride = <usize>((blockCount / SOFTNESS_BLOCKS) | 1) * 16;
  let softSteps = 0;
  let steps = 0;
  for (let at = source; at < source + <usize>blockCount * 64 - 16; at += stride, steps += 4) {
    const distance = distance4(v128.load(at), v128.load(at, 4));
    const differs = i32x4.bitmask(f32x4.gt(distance, f32x4.splat(0)));
    softSteps += popcnt(differs & i32x4.bitmask(f32x4.lt(distance, f32x4.splat(MAX_SOFT_DISTANCE))));
  }
  return <f32>softSteps / <f32>steps;
}

/** Sets `DISPOSE_RECT` around the pixels that turn transparent, and returns whether there are any. */
export function findDisposeRect(): bool {
  let left = width;
  let top = height;
  let right = 0;
  let bottom = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const offset = y * rowBytes + x * 4;
      if (load<u32>(previous + offset) >> 31 <= load<u32>(source + offset) >> 31) continue;
      left = min(left, x);
      top = min(top, y);
      right = max(right, x + 1);
      bottom = y + 1;
    }
  }
  rectAt(DISPOSE_RECT).set(left, top, right, bottom);
  return bottom > 0;
}
