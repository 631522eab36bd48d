// Rate-distortion optimised LZW: chooses each code by a beam search of the dictionary against the picture.
//
// Each step of the search waits for the one before, so latency and mispredicted branches cost more than arithmetic.
// Hence the survivors are a bit mask, where a list would be more usual, and the first step has a fixed size.
import { minOfLanes, positivePart, sumOfLanes } from '../colour';
import { CHUNK_BYTES, CHUNK_TAG, HAS_CHILDREN } from '../palette/chunk';
import { listAt, NEIGHBOUR_CHUNKS, NO_CELL, neighboursOf } from '../palette/neighbours';
import { nearestToFixed } from '../palette/palette';
import { BEAM_CHUNKS, BEAM_WIDTH, MAX_SCORE_DROP } from '../tuning';
import { BIAS, CELL, KEEP_COST, keepExcess4, LUMA_BLUE, PIXEL_BYTES, RED, WEIGHT } from './costs';
import { chunkAt, keepRun, longestKeepRun, nextChunk } from './dictionary';
import { CODE_MASK, inResultBits, lesser, scoreDrop, startingCost, tryChunk } from './results';

/** A step that would need more chunks than this drops its last strings. */
const MAX_STEP_CHUNKS = 16;
const RESULTS_BYTES = MAX_STEP_CHUNKS * 16;
/** Two buffers of results. Each step reads the one that the step before wrote. */
const RESULTS = memory.data(RESULTS_BYTES * 2, RESULTS_BYTES * 2);

/** For each number of chunks in a step: added to the best result, this gives the limit for those that survive. */
const BEAMS = memory.data((MAX_STEP_CHUNKS + 1) * 4, 16);
for (let chunks = 1; chunks <= MAX_STEP_CHUNKS; chunks++)
  store<i32>(
    BEAMS + chunks * 4,
    inResultBits(BEAM_WIDTH * min<f32>(1, BEAM_CHUNKS / <f32>chunks)) | HAS_CHILDREN,
  );

/** A string this long that is the only survivor is followed alone from then on. */
const MIN_LONE_LENGTH = 16;

/**
 * Where at least this many pixels can be kept, the search starts just before the end of that run.
 * Besides saving time, this makes the dictionary learn long runs where a painted string would at first be longer.
 */
const MIN_SKIPPED_RUN = 12;

/** The excess cost that is ignored in each pixel of a run. */
function toleranceFor(maxLength: i32): f32 {
  return 1 / <f32>(maxLength + 32);
}

/** A quick test, which most pixels fail, of whether a run of `MIN_SKIPPED_RUN` may begin here. */
function mayBeginRun(first: usize): bool {
  const excess = f32x4.add(f32x4.add(keepExcess4(first), keepExcess4(first + 16)), keepExcess4(first + 32));
  return sumOfLanes(excess) <= BEAM_WIDTH + toleranceFor(MIN_SKIPPED_RUN) * <f32>MIN_SKIPPED_RUN;
}

/** Counts the pixels for which keeping is about as good as painting. */
function countKeepable(first: usize, maxLength: i32): i32 {
  const tolerance = toleranceFor(maxLength);
  let excess: f32 = 0;
  let length = 0;
  while (length < maxLength) {
    const next = keepExcess4(first + length * PIXEL_BYTES);
    if (excess === 0 && !v128.any_true(f32x4.gt(next, f32x4.splat(tolerance)))) {
      length += 4;
      continue;
    }
    excess = positivePart(excess + f32x4.extract_lane(next, 0) - tolerance);
    if (excess > BEAM_WIDTH) break;
    length++;
  }
  return min(length, maxLength);
}

function isBetween4(at: usize, low: v128, high: v128): v128 {
  return v128.and(i32x4.gt_s(v128.load(at), low), i32x4.gt_s(high, v128.load(at)));
}

/** A bit for each of sixteen results, set if it is above `low` and below `high`. */
function between16(results: usize, low: v128, high: v128): u64 {
  const first = i16x8.narrow_i32x4_s(isBetween4(results, low, high), isBetween4(results + 16, low, high));
  const second = i16x8.narrow_i32x4_s(
    isBetween4(results + 32, low, high),
    isBetween4(results + 48, low, high),
  );
  return <u64>(<u32>i8x16.bitmask(i8x16.narrow_i16x8_s(first, second)));
}

/** The list that a string's first symbol is chosen from. */
function firstSymbols(pixel: usize): usize {
  const cell = load<usize>(pixel, CELL);
  if (cell !== NO_CELL) return listAt(cell);
  return neighboursOf(nearestToFixed(v128.load32_splat(pixel, LUMA_BLUE), v128.load32_splat(pixel, RED)));
}

/**
 * Returns the code whose string scores best on the `available` pixels from `first`. For each pixel, a string scores
 * a fixed reward, less its distortion beyond the minimum for that pixel. So a string goes on for as long as it is
 * nearly right.
 */
export function chooseCode(first: usize, available: i32): i32 {
  const last = first + (available - 1) * PIXEL_BYTES;
  if (!mayBeginRun(first)) return searchBeam(first, last);
  const longestRun = min(longestKeepRun, available);
  const keepable = countKeepable(first, min(max(longestKeepRun, MIN_SKIPPED_RUN), available));
  if (keepable < MIN_SKIPPED_RUN || longestRun === 0) return searchBeam(first, last);
  if (keepable >= longestRun) return keepRun(longestRun);
  const run = keepRun(keepable - 1);
  return followLeader(first + (keepable - 2) * PIXEL_BYTES, last, run, f32x4.splat(BIAS), run, 0);
}

/**
 * Descends the trie one pixel at a time. Each step notes the best string of that length, prunes the strings outside
 * the beam, and tries the children of those that survive.
 */
function searchBeam(first: usize, last: usize): i32 {
  let pixel = first;
  let lumaBlue = v128.load32_splat(pixel, LUMA_BLUE);
  let red = v128.load32_splat(pixel, RED);
  let weight = v128.load32_splat(pixel, WEIGHT);
  let keep = v128.load32_splat(pixel, KEEP_COST);
  let results = RESULTS;
  let resultsEnd = RESULTS;
  let best = i32x4.splat(i32.MAX_VALUE);
  /** The best result that has children. Its top bit makes it negative, and so less than any that has none. */
  let leader = best;
  for (let chunk = firstSymbols(pixel); resultsEnd < RESULTS + NEIGHBOUR_CHUNKS * 16; chunk += CHUNK_BYTES) {
    const tried = tryChunk(chunk, lumaBlue, red, weight, keep, f32x4.splat(BIAS));
    v128.store(resultsEnd, tried);
    resultsEnd += 16;
    best = lesser(best, tried);
    leader = i32x4.min_s(leader, tried);
  }
  best = minOfLanes(best);
  let bestCode = i32x4.extract_lane(best, 0) & CODE_MASK;
  /** How far the latest step's score is below the best so far. */
  let drop = 0;

  while (pixel < last) {
    // Prune: a string survives if it has children and is within the beam. The leader is taken apart from the
    // others, so that work on its children need not wait for their mask.
    leader = minOfLanes(leader);
    let parent = i32x4.extract_lane(leader, 0);
    const stringCount = (resultsEnd - results) >> 2;
    if (parent >= i32x4.extract_lane(best, 0) + load<i32>(BEAMS + stringCount)) break;
    const limit = i32x4.add(best, v128.load32_splat(BEAMS + stringCount));
    let others = between16(results, leader, limit);
    for (let at: usize = 16; at < stringCount; at += 16)
      others |= between16(results + at * 4, leader, limit) << at;
    others &= <u64>-1 >> (64 - stringCount);
    if (pixel - first >= <usize>(MIN_LONE_LENGTH - 1) * PIXEL_BYTES && !others)
      return followLeader(pixel, last, parent & CODE_MASK, startingCost(leader, best), bestCode, drop);

    // Expand: try each chunk of each survivor's children.
    pixel += PIXEL_BYTES;
    lumaBlue = v128.load32_splat(pixel, LUMA_BLUE);
    red = v128.load32_splat(pixel, RED);
    weight = v128.load32_splat(pixel, WEIGHT);
    keep = v128.load32_splat(pixel, KEEP_COST);
    const parents = results;
    const bestParent = best;
    results ^= RESULTS_BYTES;
    resultsEnd = results;
    best = leader = i32x4.splat(i32.MAX_VALUE);
    let chunk = parent & CODE_MASK;
    while (true) {
      const start = startingCost(i32x4.splat(parent), bestParent);
      const tried = tryChunk(chunkAt(chunk), lumaBlue, red, weight, keep, start);
      v128.store(resultsEnd, tried);
      resultsEnd += 16;
      best = lesser(best, tried);
      leader = i32x4.min_s(leader, tried);
      const isFull = resultsEnd % RESULTS_BYTES === 0;
      if (isFull) break;
      chunk = nextChunk(chunk);
      if (chunk) continue;
      if (!others) break;
      parent = load<i32>(parents + <usize>ctz(others) * 4);
      others &= others - 1;
      chunk = parent & CODE_MASK;
    }

    // Score the best string of this length, and remember it if it beats every shorter one.
    best = minOfLanes(best);
    drop += scoreDrop(i32x4.extract_lane(best, 0), pixel);
    if (drop > inResultBits(MAX_SCORE_DROP)) break;
    bestCode = select<i32>(i32x4.extract_lane(best, 0) & CODE_MASK, bestCode, drop < 0);
    drop = max(drop, 0);
  }
  return bestCode;
}

/**
 * Goes on from the string `code`, which ends at `pixel`, with a beam of one. Deep in the trie the leader is nearly
 * always the first child. The inner loop takes that for granted, so the processor can run ahead of the arithmetic.
 */
function followLeader(pixel: usize, last: usize, code: i32, start: v128, bestCode: i32, drop: i32): i32 {
  while (pixel < last) {
    let parent: i32;
    do {
      pixel += PIXEL_BYTES;
      const lumaBlue = v128.load32_splat(pixel, LUMA_BLUE);
      const red = v128.load32_splat(pixel, RED);
      const weight = v128.load32_splat(pixel, WEIGHT);
      const keep = v128.load32_splat(pixel, KEEP_COST);
      let leader = tryChunk(chunkAt(code), lumaBlue, red, weight, keep, start);
      let best = v128.and(leader, i32x4.splat(~HAS_CHILDREN));
      for (let chunk = nextChunk(code); chunk; chunk = nextChunk(chunk)) {
        const tried = tryChunk(chunkAt(chunk), lumaBlue, red, weight, keep, start);
        best = lesser(best, tried);
        leader = i32x4.min_s(leader, tried);
      }
      best = minOfLanes(best);
      leader = minOfLanes(leader);
      const result = i32x4.extract_lane(best, 0);
      parent = i32x4.extract_lane(leader, 0);
      drop += scoreDrop(result, pixel);
      bestCode = select<i32>(result & CODE_MASK, bestCode, drop < 0);
      if (drop > inResultBits(MAX_SCORE_DROP) || parent >= result + load<i32>(BEAMS, 4)) return bestCode;
      drop = max(drop, 0);
      start = startingCost(leader, best);
      code = load<i32>(chunkAt(code), CHUNK_TAG) & CODE_MASK;
    } while ((parent & CODE_MASK) === code && pixel < last);
    code = parent & CODE_MASK;
  }
  return bestCode;
}
