// The palette in use, sorted by luma so that a search for near colours can skip most of it.
import {
  FIXED_BITS,
  lane0,
  lane1,
  lumaBlue4,
  minOfLanes,
  POINT_BYTES,
  red4,
  toFixedPoint,
  toPoint,
} from '../colour';
import {
  CHUNK_BYTES,
  CHUNK_LUMA_BLUE,
  CHUNK_RED,
  CHUNK_TAG,
  chunkLane,
  indexedDistances,
  LANE_BYTES,
} from './chunk';

// The same colours are held in three forms: as pixels, as points, and in chunks whose tags are their indexes.
export const PALETTE = memory.data(260 * 4, 16);
export const POINTS = memory.data(260 * POINT_BYTES, 16);
const PALETTE_CHUNKS = memory.data(64 * <i32>CHUNK_BYTES, 64);
export let colourCount = 0;
/** The end of the chunks in use. There are at least `WINDOW_CHUNKS`, and the last colour fills any spare lanes. */
let chunksEnd: usize = 0;
/** How many chunks `nearest` tries before it makes any test. */
const WINDOW_CHUNKS = 6;

/** A u16 for each whole luma: the index of the first colour at least that bright. */
const FIRST_AT_LUMA = memory.data(256 * 2, 16);

/** Sorts the first `count` pixels of `PALETTE` by luma, and builds the other forms from them. */
export function indexPalette(count: i32): void {
  colourCount = count;
  sortByLuma(count);
  // The keep index follows the colours.
  store<u32>(PALETTE + count * 4, 0);
  const chunkCount = max((count + 3) >> 2, WINDOW_CHUNKS);
  chunksEnd = PALETTE_CHUNKS + chunkCount * CHUNK_BYTES;
  for (let index = 0; index < chunkCount * 4; index++) {
    const used = min(index, count - 1);
    const pixel = v128.load32_splat(PALETTE + used * 4);
    v128.store32_lane(paletteLane(index) + CHUNK_LUMA_BLUE, lumaBlue4(pixel), 0);
    v128.store32_lane(paletteLane(index) + CHUNK_RED, red4(pixel), 0);
    store<i32>(paletteLane(index), used, CHUNK_TAG);
  }
  for (let luma = 0, index = 0; luma < 256; luma++) {
    while (index < count - 1 && lumaIn(paletteLane(index)) < luma << FIXED_BITS) index++;
    store<u16>(FIRST_AT_LUMA + luma * 2, index);
  }
}

/** Fills `POINTS` too. A colour's place is the number of those before it, which can be counted without a branch. */
function sortByLuma(count: i32): void {
  const pixels = memory.data(260 * 4, 16);
  const keys = memory.data(260 * 4, 16);
  memory.copy(pixels, PALETTE, count * 4);
  for (let index = 0; index < count; index++) {
    const luma: i32 = i16x8.extract_lane_s(lumaBlue4(v128.load32_splat(pixels + index * 4)), 0);
    store<i32>(keys + index * 4, (luma << 8) | index);
  }
  v128.store(keys + count * 4, i32x4.splat(i32.MAX_VALUE));
  for (let index = 0; index < count; index++) {
    const key = v128.load32_splat(keys + index * 4);
    let before = i32x4.splat(0);
    for (let at = keys; at < keys + count * 4; at += 16)
      before = i32x4.sub(before, i32x4.lt_s(v128.load(at), key));
    const pairs = i32x4.add(before, v128.shuffle<i32>(before, before, 2, 3, 0, 1));
    const place = i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
    const pixel = load<u32>(pixels + index * 4);
    store<u32>(PALETTE + place * 4, pixel);
    v128.store(POINTS + place * POINT_BYTES, toPoint(pixel));
  }
}

export function paletteLane(index: i32): usize {
  return chunkLane(PALETTE_CHUNKS, index);
}

function lumaIn(lane: usize): i32 {
  return load<i16>(lane, CHUNK_LUMA_BLUE);
}

/** The chunk of the first colour about this bright, or of the last colour. */
function chunkAtLuma(luma: i32): usize {
  const whole = max(0, min(255, luma >> FIXED_BITS));
  return PALETTE_CHUNKS + (<usize>load<u16>(FIRST_AT_LUMA + whole * 2) >> 2) * CHUNK_BYTES;
}

/** The index of the colour that is nearest to a point. */
export function nearest(point: v128): i32 {
  const fixed = toFixedPoint(point);
  return nearestToFixed(lane0(fixed), lane1(fixed));
}

/**
 * It searches outwards in luma, until luma alone is further than the best. The first few chunks are tried without
 * that test, since it is then nearly always met, and a mispredicted branch costs more.
 */
export function nearestToFixed(lumaBlue: v128, red: v128): i32 {
  const luma: i32 = i16x8.extract_lane_s(lumaBlue, 0);
  const windowBytes = CHUNK_BYTES * WINDOW_CHUNKS;
  const start = max(PALETTE_CHUNKS, min(chunkAtLuma(luma) - windowBytes / 2, chunksEnd - windowBytes));
  let best = i32x4.splat(i32.MAX_VALUE);
  for (let offset: usize = 0; offset < windowBytes; offset += CHUNK_BYTES)
    best = i32x4.min_s(best, indexedDistances(start + offset, lumaBlue, red));
  const bound = i32x4.extract_lane(minOfLanes(best), 0);
  for (let chunk = start + windowBytes; chunk < chunksEnd; chunk += CHUNK_BYTES) {
    const gap = lumaIn(chunk) - luma;
    if (gap * abs(gap) > bound) break;
    best = i32x4.min_s(best, indexedDistances(chunk, lumaBlue, red));
  }
  for (let chunk = start; chunk > PALETTE_CHUNKS; ) {
    chunk -= CHUNK_BYTES;
    const gap = luma - lumaIn(chunk + 3 * LANE_BYTES);
    if (gap * abs(gap) > bound) break;
    best = i32x4.min_s(best, indexedDistances(chunk, lumaBlue, red));
  }
  return i32x4.extract_lane(minOfLanes(best), 0) & 255;
}
