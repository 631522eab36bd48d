// Rate-distortion optimised LZW: chooses each code by a beam search of the dictionary against the picture.
import { lane0, lane1, lane2, lane3, minOfLanes, scale, sumOfSquares } from '../colour';
import { CHUNK_BLUE, CHUNK_BYTES, CHUNK_LUMA, CHUNK_RED, CHUNK_TAG } from '../palette/chunk';
import { chunkAtLuma } from '../palette/palette';
import { BEAM_CHUNKS, BEAM_WIDTH, MAX_SCORE_DROP, PIXEL_REWARD } from '../tuning';
import { costsAt, lambda, ringMask, targetAt } from './costs';
import {
  CHUNKS,
  entryOf,
  KEEP_CHUNK,
  KEEP_LUMA,
  keepRun,
  longestKeepRun,
  MAX_CODES,
  nextChunkLink,
} from './dictionary';

// A candidate is a chunk of a surviving string's children, with that string's cost so far. The two fields are in
// parallel arrays, so that one vector store writes either field of four candidates:
//
//   CANDIDATES                    | chunk address | chunk address | ...
//   CANDIDATES + CANDIDATE_COST   | f32 cost      | f32 cost      | ...
const CANDIDATE_BYTES = 4;
const CANDIDATE_COST = (MAX_CODES * 2 + 80) * CANDIDATE_BYTES;
const CANDIDATES = memory.data(CANDIDATE_COST * 2, 64);

// For each candidate, the result of trying its four children on one more pixel:  | f32 cost ×4 | tag ×4 |
const RESULT_COSTS = 0;
const RESULT_TAGS = 16;
const RESULT_BYTES = 32;
const RESULTS = memory.data((CANDIDATE_COST / CANDIDATE_BYTES) * RESULT_BYTES, 64);

/** For each four-bit mask, the byte shuffle that moves the lanes in the mask to the front. */
const LEFT_PACK = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, place = 0; lane < 4; lane++) {
    if (mask & (1 << lane)) store<u32>(LEFT_PACK + mask * 16 + place++ * 4, 0x03020100 + lane * 0x04040404);
  }
}

const CODE_MASK = MAX_CODES - 1;
/** Shifting a tag left by this gives the offset of its code's first chunk, and drops its top bit. */
const LOG2_CHUNK_BYTES = 6;

/**
 * Where at least this many pixels can be kept, the search starts `RUN_MARGIN` pixels before the end of that run.
 * Besides saving time, this makes the dictionary learn long runs where a painted string would at first be longer.
 */
const MIN_SKIPPED_RUN = 12;
const RUN_MARGIN = 4;

/** Writes a candidate of no cost at `end`, and returns the new end of the list. */
function addCandidate(end: usize, chunk: usize): usize {
  store<usize>(end, chunk);
  store<f32>(end, 0, CANDIDATE_COST);
  return end + CANDIDATE_BYTES;
}

/** Counts the pixels from `position` for which keeping is about as good as painting. */
function countKeepable(position: i32, maxLength: i32): i32 {
  const tolerance = lambda / <f32>(maxLength + 32);
  let excess: f32 = 0;
  let length = 0;
  for (; length < maxLength; length++) {
    const costs = costsAt((position + length) & ringMask);
    excess = max<f32>(0, excess + costs.keep - costs.minimum - tolerance);
    if (excess > lambda * BEAM_WIDTH) break;
  }
  return length;
}

/** Starts the list with the keep index, and the colours near enough in luma to be within the beam. */
function addFirstSymbols(position: i32): usize {
  const target = targetAt(position & ringMask);
  const luma = target.luma;
  const radius = sqrt((costsAt(position & ringMask).minimum + lambda * BEAM_WIDTH) / target.weight);
  const last = chunkAtLuma(luma + radius + 1);
  let end = addCandidate(CANDIDATES, KEEP_CHUNK);
  for (let chunk = chunkAtLuma(luma - radius - 1); chunk <= last; chunk += CHUNK_BYTES)
    end = addCandidate(end, chunk);
  return end;
}

/**
 * Returns the code whose string scores best on the `available` pixels from `position`. For each pixel, a string
 * scores a fixed reward, less its distortion beyond the minimum for that pixel. So a string goes on for as long as
 * it is nearly right.
 *
 * The search descends the trie one pixel at a time. Each step expands every candidate, notes the best string of
 * that length, and prunes the strings outside the beam. The two inner loops have no branch that depends on the
 * picture, since mispredictions would cost more than the arithmetic.
 */
export function chooseCode(position: i32, available: i32): i32 {
  // Locals stay in registers, whereas globals would be loaded again after every store.
  const codeCost = lambda;
  const mask = ringMask;
  let bestCode = 0;
  let bestScore = -f32.MAX_VALUE;
  let score: f32 = 0;
  let depth = 0;
  let end: usize;

  const longestRun = min(longestKeepRun, available);
  const keepable = countKeepable(position, min(max(longestKeepRun, MIN_SKIPPED_RUN), available));
  if (keepable >= MIN_SKIPPED_RUN && longestRun > 0) {
    if (keepable >= longestRun) return keepRun(longestRun);
    depth = keepable - RUN_MARGIN;
    bestCode = keepRun(depth);
    bestScore = 0;
    if (!entryOf(bestCode).lastChildLane) return bestCode;
    end = addCandidate(CANDIDATES, CHUNKS + bestCode * CHUNK_BYTES);
  } else {
    end = addFirstSymbols(position);
  }

  while (end > CANDIDATES && depth < available) {
    const slot = (position + depth) & mask;
    const costs = costsAt(slot);
    const target = v128.load(changetype<usize>(targetAt(slot)));
    const targetLuma = lane0(target);
    const targetBlue = lane1(target);
    const targetRed = lane2(target);
    const weight = lane3(target);
    const keepCost = f32x4.splat(costs.keep);

    // Expand: cost every child. Its code replaces the cost's lowest bits, so one minimum finds both.
    let best = f32x4.splat(f32.MAX_VALUE);
    let resultsEnd = RESULTS;
    for (
      let candidate = CANDIDATES;
      candidate < end;
      candidate += CANDIDATE_BYTES, resultsEnd += RESULT_BYTES
    ) {
      const chunk = load<usize>(candidate);
      if (depth > 0) {
        // Append the same parent's next chunk. It is always written, but the list grows only if it exists.
        const sibling = load<usize>(nextChunkLink(chunk));
        store<usize>(end, sibling);
        store<i32>(end, load<i32>(candidate, CANDIDATE_COST), CANDIDATE_COST);
        end += <usize>(sibling !== 0) * CANDIDATE_BYTES;
      }
      const luma = v128.load(chunk, CHUNK_LUMA);
      const tags = v128.load(chunk, CHUNK_TAG);
      const distance = sumOfSquares(
        f32x4.sub(targetLuma, luma),
        f32x4.sub(targetBlue, v128.load(chunk, CHUNK_BLUE)),
        f32x4.sub(targetRed, v128.load(chunk, CHUNK_RED)),
      );
      const isKeep = f32x4.eq(luma, f32x4.splat(KEEP_LUMA));
      const distortion = v128.bitselect(keepCost, f32x4.mul(distance, weight), isKeep);
      const cost = f32x4.add(v128.load32_splat(candidate, CANDIDATE_COST), distortion);
      v128.store(resultsEnd, cost, RESULT_COSTS);
      v128.store(resultsEnd, tags, RESULT_TAGS);
      best = i32x4.min_s(best, v128.bitselect(tags, cost, i32x4.splat(CODE_MASK)));
    }
    best = minOfLanes(best);
    const bestCost = v128.andnot(best, i32x4.splat(CODE_MASK));

    // Score the best string of this length, and remember it if it beats every shorter one.
    depth++;
    score += codeCost * PIXEL_REWARD + costs.minimum - f32x4.extract_lane(bestCost, 0);
    if (score < bestScore - codeCost * MAX_SCORE_DROP) break;
    bestCode = select<i32>(i32x4.extract_lane(best, 0) & CODE_MASK, bestCode, score > bestScore);
    bestScore = f32x4.extract_lane(f32x4.pmax(f32x4.splat(score), f32x4.splat(bestScore)), 0);

    // Prune: a child survives if it is within the beam and has children, which is its tag's sign bit.
    // From here on, costs are relative to the best.
    const narrowing = f32x4.splat((BEAM_CHUNKS * <f32>CANDIDATE_BYTES) / <f32>(<i32>(end - CANDIDATES)));
    const beam = scale(f32x4.pmin(narrowing, f32x4.splat(1)), codeCost * BEAM_WIDTH);
    end = CANDIDATES;
    for (let result = RESULTS; result < resultsEnd; result += RESULT_BYTES) {
      const cost = f32x4.sub(v128.load(result, RESULT_COSTS), bestCost);
      const tags = v128.load(result, RESULT_TAGS);
      const survivors = i32x4.bitmask(v128.and(f32x4.le(cost, beam), tags));
      const order = v128.load(LEFT_PACK + survivors * 16);
      const childChunks = i32x4.add(i32x4.shl(tags, LOG2_CHUNK_BYTES), i32x4.splat(<i32>CHUNKS));
      v128.store(end, i8x16.swizzle(childChunks, order));
      v128.store(end, i8x16.swizzle(cost, order), CANDIDATE_COST);
      end += popcnt(survivors) * CANDIDATE_BYTES;
    }
  }
  return bestCode;
}
