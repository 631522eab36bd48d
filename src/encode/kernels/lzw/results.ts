// Tries the children of a string against a pixel. Each gives a result, which is one word. Its cost is a float without
// its lowest bits, so comparing words as integers compares costs, and the least of them names its own code:
//
//   bit   31             30 ... 12    11 ... 0
//         | has children | cost       | code     |
//
// The cost includes `BIAS`, so differences between results are in proportion to those between costs.
import { CHUNK_LUMA_BLUE, CHUNK_TAG, chunkDistances, HAS_CHILDREN, KEEP_MARK } from '../palette/chunk';
import { PIXEL_REWARD } from '../tuning';
import { BIAS, MIN_COST } from './costs';
import { MAX_CODES } from './dictionary';

export const CODE_MASK = MAX_CODES - 1;

/** The difference between two results whose costs differ by this much. */
export function inResultBits(cost: f32): i32 {
  return <i32>(cost * (8388608 / BIAS));
}

function costOf(results: v128): v128 {
  return v128.and(results, i32x4.splat(~(HAS_CHILDREN | CODE_MASK)));
}

/** In each lane, the result with the lower cost. It loses its top bit. */
export function lesser(best: v128, results: v128): v128 {
  return i32x4.min_s(best, v128.and(results, i32x4.splat(~HAS_CHILDREN)));
}

/** What a parent's children start from: `BIAS`, plus how much more it has cost than the best string of its length. */
export function startingCost(parent: v128, best: v128): v128 {
  return i32x4.add(costOf(parent), i32x4.sub(f32x4.splat(BIAS), costOf(best)));
}

/** The results of extending a string by each of a chunk's symbols. The next four arguments are a pixel's fields. */
export function tryChunk(
  chunk: usize,
  lumaBlue: v128,
  red: v128,
  weight: v128,
  keep: v128,
  start: v128,
): v128 {
  const isKeep = i32x4.eq(v128.load(chunk, CHUNK_LUMA_BLUE), i32x4.splat(KEEP_MARK));
  const distances = f32x4.convert_i32x4_s(chunkDistances(chunk, lumaBlue, red));
  const cost = f32x4.add(
    f32x4.mul(distances, v128.andnot(weight, isKeep)),
    f32x4.add(start, v128.and(keep, isKeep)),
  );
  return v128.or(costOf(cost), v128.load(chunk, CHUNK_TAG));
}

/** How far the best string's score falls by taking in a pixel: its cost beyond the minimum there, less the reward. */
export function scoreDrop(best: i32, pixel: usize): i32 {
  return (best & ~CODE_MASK) - load<i32>(pixel, MIN_COST) - inResultBits(PIXEL_REWARD);
}
