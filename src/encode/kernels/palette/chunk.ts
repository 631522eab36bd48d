// A chunk holds four colours in one cache line, arranged so that one SIMD step compares a pixel with all four.
// The palette and the LZW dictionary are both stored in chunks.
//
//   byte   0                  16       32       48      64
//          | luma and blue ×4 | red ×4 | tag ×4 | spare |
//
// A lane is one of the four colours, and its address is that of its first word. The colour is a fixed point (see
// `../colour.ts`). The tag says whose colour it is: a palette index, or an LZW code.

export const CHUNK_BYTES: usize = 64;
export const LANE_BYTES: usize = 4;
export const CHUNK_LUMA_BLUE: usize = 0;
export const CHUNK_RED: usize = 16;
export const CHUNK_TAG: usize = 32;
export const CHUNK_SPARE: usize = 48;

/** A tag has this bit set if the LZW search should go on from its string. */
export const HAS_CHILDREN = 1 << 31;
/** The tag of an unused lane. Tags are merged into the bits of costs, and this one makes the highest cost. */
export const UNUSED_TAG = 0x7ffff000;

/**
 * The transparent index is called "keep", because it keeps the pixel that is on screen. This luma and blue mark its
 * lane. They are further from any colour than another colour is.
 */
export const KEEP_MARK = (20000 << 16) | (-16384 & 0xffff);
/** A lane with that mark, to copy from. */
export const KEEP_LANE = memory.data<i32>([KEEP_MARK, 0, 0, 0, 0]);

/** A lane among consecutive chunks, counting from the first lane of `first`. */
export function chunkLane(first: usize, index: i32): usize {
  return first + (index >> 2) * CHUNK_BYTES + (index & 3) * LANE_BYTES;
}

/** `colour` is the lane that the colour is copied from. */
export function setLane(lane: usize, colour: usize, tag: i32): void {
  store<i32>(lane, load<i32>(colour, CHUNK_LUMA_BLUE), CHUNK_LUMA_BLUE);
  store<i32>(lane, load<i32>(colour, CHUNK_RED), CHUNK_RED);
  store<i32>(lane, tag, CHUNK_TAG);
}

/** The squared distances, in fixed point, from a chunk's colours to one whose two words each fill a vector. */
export function chunkDistances(chunk: usize, lumaBlue: v128, red: v128): v128 {
  const first = i16x8.sub(v128.load(chunk, CHUNK_LUMA_BLUE), lumaBlue);
  const second = i16x8.sub(v128.load(chunk, CHUNK_RED), red);
  return i32x4.add(i32x4.dot_i16x8_s(first, first), i32x4.dot_i16x8_s(second, second));
}

/** Each colour's index replaces the lowest bits of its distance, so that one minimum finds both. */
export function indexedDistances(chunk: usize, lumaBlue: v128, red: v128): v128 {
  const distances = v128.and(chunkDistances(chunk, lumaBlue, red), i32x4.splat(~255));
  return v128.or(distances, v128.and(v128.load(chunk, CHUNK_TAG), i32x4.splat(~HAS_CHILDREN)));
}
