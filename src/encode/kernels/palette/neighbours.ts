// Finds the palette colours near a pixel without searching the palette. A coarse grid over colour space gives one
// colour that is roughly right, and each colour has a list of those nearest to it. Both are filled only as needed,
// since many frames paint with few colours.
import { FIXED_BITS, lane0, lane1, minOfLanes, toFixedPoint } from '../colour';
import {
  CHUNK_BYTES,
  CHUNK_LUMA_BLUE,
  CHUNK_RED,
  chunkLane,
  HAS_CHILDREN,
  indexedDistances,
  KEEP_LANE,
  setLane,
  UNUSED_TAG,
} from './chunk';
import { colourCount, nearestToFixed, paletteLane } from './palette';

/** The chunks of one list. Its colours are in order of distance, and its last lane is the keep index. */
export const NEIGHBOUR_CHUNKS = 4;
const NEIGHBOUR_COUNT = NEIGHBOUR_CHUNKS * 4 - 1;
const LIST_BYTES = NEIGHBOUR_CHUNKS * <i32>CHUNK_BYTES;
const LISTS = memory.data(256 * LIST_BYTES, 64);
/** A byte for each colour: whether its list has been made. */
const IS_LISTED = memory.data(256, 16);
/**
 * Of colours whose indexes differ by a multiple of 4 × this, only the nearest can be listed. That makes sorting quick,
 * and loses few, since near colours have near indexes.
 */
const SORTED_CHUNKS = 16;
const DISTANCES = memory.data(SORTED_CHUNKS * 16, 16);

/** A cell is a cube, 4 levels on a side. */
const CELL_BITS = FIXED_BITS + 2;
const CELLS_ACROSS = 1 << (14 - CELL_BITS);
const CELL_COUNT = CELLS_ACROSS * CELLS_ACROSS * CELLS_ACROSS;
/** A byte for each cell: 1 + the index nearest to its centre, or 0 if that has not been looked up. */
const CELLS = memory.data(CELL_COUNT, 16);
/** No colour is in this cell, so it can stand for none. */
export const NO_CELL = CELLS;

/** Must be called when the palette has changed. */
export function clearNeighbours(): void {
  memory.fill(IS_LISTED, 0, 256);
}

/** So must this, before cells are used. */
export function clearCells(): void {
  memory.fill(CELLS, 0, CELL_COUNT);
}

/** The first chunk of a colour's list. Each tag is an index, with `HAS_CHILDREN`. */
export function neighboursOf(index: i32): usize {
  if (!load<u8>(IS_LISTED + index)) makeList(index);
  return LISTS + index * LIST_BYTES;
}

function makeList(index: i32): void {
  store<u8>(IS_LISTED + index, 1);
  const own = paletteLane(index);
  const lumaBlue = v128.load32_splat(own + CHUNK_LUMA_BLUE);
  const red = v128.load32_splat(own + CHUNK_RED);
  const end = paletteLane(0) + ((colourCount + 3) >> 2) * CHUNK_BYTES;
  for (let first = 0; first < SORTED_CHUNKS; first++) {
    let least = i32x4.splat(i32.MAX_VALUE);
    for (let chunk = paletteLane(first * 4); chunk < end; chunk += SORTED_CHUNKS * CHUNK_BYTES)
      least = i32x4.min_s(least, indexedDistances(chunk, lumaBlue, red));
    v128.store(DISTANCES + first * 16, least);
  }
  const list = LISTS + index * LIST_BYTES;
  let floor = i32x4.splat(0);
  for (let place = 0; place < NEIGHBOUR_COUNT; place++) {
    // Those that have been taken wrap round to the largest unsigned numbers.
    let least = i32x4.splat(i32.MAX_VALUE);
    for (let at = DISTANCES; at < DISTANCES + SORTED_CHUNKS * 16; at += 16)
      least = i32x4.min_u(least, i32x4.sub(v128.load(at), floor));
    least = i32x4.add(minOfLanes(least), floor);
    floor = i32x4.add(least, i32x4.splat(1));
    const other = i32x4.extract_lane(least, 0) & 255;
    if (place < colourCount) setLane(chunkLane(list, place), paletteLane(other), other | HAS_CHILDREN);
    else setLane(chunkLane(list, place), own, UNUSED_TAG);
  }
  setLane(
    chunkLane(list, NEIGHBOUR_COUNT),
    KEEP_LANE,
    colourCount < 256 ? colourCount | HAS_CHILDREN : UNUSED_TAG,
  );
}

/** The address of the cell for each of four fixed points. */
export function cells4(lumaBlue: v128, red: v128): v128 {
  const row = i32x4.dot_i16x8_s(i16x8.shr_s(lumaBlue, CELL_BITS), i32x4.splat(1 | (CELLS_ACROSS << 16)));
  const layer = i32x4.dot_i16x8_s(i16x8.shr_s(red, CELL_BITS), i32x4.splat(CELLS_ACROSS * CELLS_ACROSS));
  // Blue and red are signed, so 0 is in the middle of each.
  return i32x4.add(
    i32x4.add(row, i32x4.splat(<i32>CELLS + (CELL_COUNT + CELLS_ACROSS * CELLS_ACROSS) / 2)),
    layer,
  );
}

function centreAlong(place: usize): i32 {
  return ((<i32>(place % CELLS_ACROSS)) << CELL_BITS) + (1 << (CELL_BITS - 1));
}

function fillCell(cell: usize): usize {
  const place = cell - CELLS;
  const middle = (CELLS_ACROSS / 2) << CELL_BITS;
  const blue = centreAlong(place / CELLS_ACROSS) - middle;
  const red = centreAlong(place / CELLS_ACROSS / CELLS_ACROSS) - middle;
  const index = nearestToFixed(i32x4.splat(centreAlong(place) | (blue << 16)), i32x4.splat(red & 0xffff));
  neighboursOf(index);
  store<u8>(cell, index + 1);
  return index + 1;
}

/** The list of the colour that is nearest to a cell. */
export function listAt(cell: usize): usize {
  const entry = <usize>load<u8>(cell);
  return LISTS - LIST_BYTES + (entry ? entry : fillCell(cell)) * LIST_BYTES;
}

/** The index of the colour in a list that is nearest to a point. */
export function nearestInList(list: usize, point: v128): i32 {
  const fixed = toFixedPoint(point);
  let least = indexedDistances(list, lane0(fixed), lane1(fixed));
  for (let chunk: usize = 1; chunk < <usize>NEIGHBOUR_CHUNKS; chunk++)
    least = i32x4.min_s(least, indexedDistances(list + chunk * CHUNK_BYTES, lane0(fixed), lane1(fixed)));
  return i32x4.extract_lane(minOfLanes(least), 0) & 255;
}
