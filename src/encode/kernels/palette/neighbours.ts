// For each palette colour, the colours nearest to it. A string's first symbol is chosen among the neighbours of its
// pixel's nearest colour, which saves searching the whole palette for every code.
import { minOfLanes, POINT_BYTES } from '../colour';
import { CHUNK_BYTES, chunkLane, setLane, UNUSED_LUMA } from './chunk';
import { colourCount, distancesInChunk, POINTS, paletteLane } from './palette';

/** The chunks of one list. Its first lane is the keep index, and the rest are in order of distance. */
export const NEIGHBOUR_CHUNKS = 4;
const LIST_BYTES = NEIGHBOUR_CHUNKS * <i32>CHUNK_BYTES;
const LISTS = memory.data(256 * LIST_BYTES, 64);
/** A byte for each colour: whether its list has been made. Many frames paint with only a few. */
const IS_LISTED = memory.data(256, 16);
const DISTANCES = memory.data(256 * 4, 16);

/** Must be called when the palette has changed. */
export function clearNeighbours(): void {
  memory.fill(IS_LISTED, 0, 256);
}

/** The first chunk of a colour's list. Each tag is an index, with `flags` added. */
export function neighboursOf(index: i32, flags: i32): usize {
  const list = LISTS + index * LIST_BYTES;
  if (!load<u8>(IS_LISTED + index)) makeList(index, list, flags);
  return list;
}

function makeList(index: i32, list: usize, flags: i32): void {
  store<u8>(IS_LISTED + index, 1);
  const point = v128.load(POINTS + index * POINT_BYTES);
  for (let first = 0; first < colourCount; first += 4)
    v128.store(DISTANCES + first * 4, distancesInChunk(paletteLane(first), point));
  for (let place = 0; place < NEIGHBOUR_CHUNKS * 4; place++) {
    const other = place === 0 ? colourCount : takeNearest();
    const isUsed = place <= colourCount && other < 256;
    const colour = isUsed ? v128.load(POINTS + other * POINT_BYTES) : f32x4(UNUSED_LUMA, 0, 0, 0);
    setLane(chunkLane(list, place), colour, isUsed ? other | flags : index);
  }
}

/** Returns the index with the least of `DISTANCES`, and strikes it out. */
function takeNearest(): i32 {
  let least = v128.load(DISTANCES);
  for (let first = 4; first < colourCount; first += 4)
    least = i32x4.min_s(least, v128.load(DISTANCES + first * 4));
  const index = i32x4.extract_lane(minOfLanes(least), 0) & 255;
  store<i32>(DISTANCES + index * 4, i32.MAX_VALUE);
  return index;
}
