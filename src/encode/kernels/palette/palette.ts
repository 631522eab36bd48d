// The palette in use, sorted by luma so that a search for near colours can skip most of it.
import { lane0, lane1, lane2, minOfLanes, POINT_BYTES, round4, sumOfSquares, toPoint } from '../colour';
import {
  CHUNK_BLUE,
  CHUNK_BYTES,
  CHUNK_LUMA,
  CHUNK_RED,
  CHUNK_TAG,
  chunkLane,
  LANE_BYTES,
  setLane,
  UNUSED_LUMA,
} from './chunk';

// The same colours are held in three forms: as pixels, as points, and in chunks whose tags are their indexes.
export const PALETTE = memory.data(260 * 4, 16);
export const POINTS = memory.data(260 * POINT_BYTES, 16);
const PALETTE_CHUNKS = memory.data(65 * <i32>CHUNK_BYTES, 64);
/** The pixels again, each with its index in place of alpha. */
const INDEXED_PIXELS = memory.data(256 * 4, 16);
export let colourCount = 0;
/** The end of the chunks in use. There are at least `WINDOW_CHUNKS`, so a small palette has some with no colours. */
let chunksEnd: usize = 0;
/** How many chunks `nearest` tries before it makes any test. */
const WINDOW_CHUNKS = 6;

/** A u16 for each whole luma: the index of the first colour at least that bright. */
const FIRST_AT_LUMA = memory.data(257 * 2, 16);

/** Colour space is cut into cells: 256 levels of green, by 65 of red minus green, by 65 of blue minus green. */
const CELLS = 256 * 65 * 65;
/** A byte for each cell: 1 + the index nearest to the first pixel looked up there, or 0 if none has been. */
const NEAR_CACHE = memory.data(CELLS, 16);
/** A word for each cell that has been filled. A frame fills few, so clearing only those is quicker. */
const MAX_LISTED_CELLS = 16384;
const FILLED_CELLS = memory.data((MAX_LISTED_CELLS + 1) * 4, 16);
let filledCount = 0;

/** Sorts the first `count` pixels of `PALETTE` by luma, and builds the other forms from them. */
export function indexPalette(count: i32): void {
  colourCount = count;
  for (let next = 0; next < count; next++) {
    const pixel = load<u32>(PALETTE + next * 4);
    const point = toPoint(pixel);
    let place = next;
    for (; place > 0 && lumaAt(place - 1) > f32x4.extract_lane(point, 0); place--) {
      store<u32>(PALETTE + place * 4, load<u32>(PALETTE + place * 4 - 4));
      v128.store(POINTS + place * POINT_BYTES, v128.load(POINTS + place * POINT_BYTES - POINT_BYTES));
    }
    store<u32>(PALETTE + place * 4, pixel);
    v128.store(POINTS + place * POINT_BYTES, point);
  }
  const chunkCount = max((count + 3) >> 2, WINDOW_CHUNKS);
  chunksEnd = PALETTE_CHUNKS + chunkCount * CHUNK_BYTES;
  for (let index = 0; index < chunkCount * 4; index++) {
    setLane(
      paletteLane(index),
      index < count ? v128.load(POINTS + index * POINT_BYTES) : f32x4(UNUSED_LUMA, 0, 0, 0),
      index,
    );
  }
  for (let luma = 0, index = 0; luma <= 256; luma++) {
    while (index < count - 1 && lumaAt(index) < <f32>luma) index++;
    store<u16>(FIRST_AT_LUMA + luma * 2, index);
  }
}

export function paletteLane(index: i32): usize {
  return chunkLane(PALETTE_CHUNKS, index);
}

function lumaAt(index: i32): f32 {
  return load<f32>(POINTS + index * POINT_BYTES);
}

/** The chunk of the first colour about this bright, or of the last colour. */
function chunkAtLuma(luma: f32): usize {
  const whole = max(0, min(256, i32x4.extract_lane(round4(f32x4.splat(luma)), 0)));
  return PALETTE_CHUNKS + (<usize>load<u16>(FIRST_AT_LUMA + whole * 2) >> 2) * CHUNK_BYTES;
}

/**
 * The index of the nearest colour. It searches outwards in luma, until luma alone is further than the best. The first
 * few chunks are tried without that test, since it is then nearly always met, and a mispredicted branch costs more.
 */
export function nearest(point: v128): i32 {
  const luma = f32x4.extract_lane(point, 0);
  const windowBytes = CHUNK_BYTES * WINDOW_CHUNKS;
  const start = max(PALETTE_CHUNKS, min(chunkAtLuma(luma) - windowBytes / 2, chunksEnd - windowBytes));
  let best = f32x4.splat(f32.MAX_VALUE);
  for (let offset: usize = 0; offset < windowBytes; offset += CHUNK_BYTES)
    best = i32x4.min_s(best, distancesInChunk(start + offset, point));
  best = minOfLanes(best);
  for (let chunk = start + windowBytes; chunk < chunksEnd; chunk += CHUNK_BYTES) {
    const gap = load<f32>(chunk, CHUNK_LUMA) - luma;
    if (gap > 0 && gap * gap > f32x4.extract_lane(best, 0)) break;
    best = minOfLanes(i32x4.min_s(best, distancesInChunk(chunk, point)));
  }
  for (let chunk = start; chunk > PALETTE_CHUNKS; ) {
    chunk -= CHUNK_BYTES;
    const gap = luma - load<f32>(chunk, CHUNK_LUMA + 3 * LANE_BYTES);
    if (gap > 0 && gap * gap > f32x4.extract_lane(best, 0)) break;
    best = minOfLanes(i32x4.min_s(best, distancesInChunk(chunk, point)));
  }
  return i32x4.extract_lane(best, 0) & 255;
}

/** Each colour's index replaces the lowest bits of its distance, so one minimum finds both. */
export function distancesInChunk(chunk: usize, point: v128): v128 {
  const distance = sumOfSquares(
    f32x4.sub(v128.load(chunk, CHUNK_LUMA), lane0(point)),
    f32x4.sub(v128.load(chunk, CHUNK_BLUE), lane1(point)),
    f32x4.sub(v128.load(chunk, CHUNK_RED), lane2(point)),
  );
  return v128.bitselect(v128.load(chunk, CHUNK_TAG), distance, i32x4.splat(255));
}

export function clearNearCache(): void {
  if (filledCount > MAX_LISTED_CELLS) memory.fill(NEAR_CACHE, 0, CELLS);
  else for (let at = 0; at < filledCount; at++) store<u8>(NEAR_CACHE + load<i32>(FILLED_CELLS + at * 4), 0);
  filledCount = 0;
  for (let index = 0; index < colourCount; index++)
    store<u32>(INDEXED_PIXELS + index * 4, (load<u32>(PALETTE + index * 4) & 0xffffff) | (index << 24));
}

/** For each of four pixels, a palette colour that is nearest or nearly so, with its index in place of alpha. */
export function nearColours4(pixels: v128): v128 {
  // Cells are fine in brightness and coarse in hue, as palettes are. Coarser cells make files a tenth larger.
  const byte = i32x4.splat(255);
  const green = v128.and(i32x4.shr_u(pixels, 8), byte);
  const offset = i32x4.sub(i32x4.splat(260), green);
  const red = i32x4.shr_u(i32x4.add(v128.and(pixels, byte), offset), 3);
  const blue = i32x4.shr_u(i32x4.add(v128.and(i32x4.shr_u(pixels, 16), byte), offset), 3);
  const cells = i32x4.add(i32x4.add(green, i32x4.shl(red, 8)), i32x4.mul(blue, i32x4.splat(256 * 65)));
  return i32x4(
    nearColour(i32x4.extract_lane(cells, 0), i32x4.extract_lane(pixels, 0)),
    nearColour(i32x4.extract_lane(cells, 1), i32x4.extract_lane(pixels, 1)),
    nearColour(i32x4.extract_lane(cells, 2), i32x4.extract_lane(pixels, 2)),
    nearColour(i32x4.extract_lane(cells, 3), i32x4.extract_lane(pixels, 3)),
  );
}

function nearColour(cell: i32, pixel: u32): u32 {
  const entry = <i32>load<u8>(NEAR_CACHE + cell);
  return load<u32>(INDEXED_PIXELS - 4 + (entry ? entry : fillCell(cell, pixel)) * 4);
}

/** This is a function of its own so that `nearColour` stays small enough to be inlined. */
function fillCell(cell: i32, pixel: u32): i32 {
  const entry = nearest(toPoint(pixel)) + 1;
  store<u8>(NEAR_CACHE + cell, entry);
  store<i32>(FILLED_CELLS + min(filledCount++, MAX_LISTED_CELLS) * 4, cell);
  return entry;
}
