// A chunk holds four colours in one cache line, arranged so that one SIMD step compares a pixel with all four.
// The palette and the LZW dictionary are both stored in chunks.
//
//   byte   0         16        32        48        64
//          | luma ×4 | blue ×4 | red ×4  | tag ×4  |
//
// A lane is one of the four colours, and its address is that of its luma. The tag is an i32 that says whose
// colour it is: a palette index, or an LZW code. The rest are f32.

export const CHUNK_BYTES: usize = 64;
export const LANE_BYTES: usize = 4;
export const CHUNK_LUMA: usize = 0;
export const CHUNK_BLUE: usize = 16;
export const CHUNK_RED: usize = 32;
export const CHUNK_TAG: usize = 48;

/** The luma of an unused lane, which is too far from any pixel to be chosen. */
export const UNUSED_LUMA: f32 = 1e6;

/** A lane among consecutive chunks, counting from the first lane of `first`. */
export function chunkLane(first: usize, index: i32): usize {
  return first + (index >> 2) * CHUNK_BYTES + (index & 3) * LANE_BYTES;
}

export function setLane(lane: usize, point: v128, tag: i32): void {
  store<f32>(lane, f32x4.extract_lane(point, 0), CHUNK_LUMA);
  store<f32>(lane, f32x4.extract_lane(point, 1), CHUNK_BLUE);
  store<f32>(lane, f32x4.extract_lane(point, 2), CHUNK_RED);
  store<i32>(lane, tag, CHUNK_TAG);
}
