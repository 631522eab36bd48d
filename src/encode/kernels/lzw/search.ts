// Rate-distortion optimised LZW: chooses each code by a beam search of the dictionary against the picture.
//
// Each step of the search waits for the one before, so latency and mispredicted branches cost more than arithmetic.
// Hence the survivors are a bit mask, where a list would be more usual, and the first step has a fixed size.
import { minOfLanes, positivePart, sumOfLanes } from '../colour';
import { CHUNK_BLUE, CHUNK_BYTES, CHUNK_LUMA, CHUNK_RED, CHUNK_TAG } from '../palette/chunk';
import { NEIGHBOUR_CHUNKS, neighboursOf } from '../palette/neighbours';
import { nearest } from '../palette/palette';
import { BEAM_CHUNKS, BEAM_WIDTH, MAX_SCORE_DROP, PIXEL_REWARD } from '../tuning';
import { BLUE, KEEP_COST, LUMA, lambda, MIN_COST, NEAR_INDEX, PIXEL_BYTES, RED, WEIGHT } from './costs';
import {
  chunkAt,
  entryOf,
  HAS_CHILDREN,
  KEEP_LUMA,
  keepRun,
  longestKeepRun,
  MAX_CODES,
  nextChunk,
} from './dictionary';

// A step's results are a word for each string tried. The cost is a float without its lowest bits, so comparing words
// as integers compares costs, and the least of them names its own code:
//
//   bit   31             30 ... 12    11 ... 0
//         | has children | cost       | code     |
//
// There are two buffers, and each step reads the one that the step before wrote.
// A step that would need more chunks than this drops its last strings.
const MAX_STEP_CHUNKS = 16;
const RESULTS_BYTES = MAX_STEP_CHUNKS * 16;
const RESULTS = memory.data(RESULTS_BYTES * 2, RESULTS_BYTES * 2);
const CODE_MASK = MAX_CODES - 1;

/** For each number of chunks in a step, the width of the beam in lambdas. */
const BEAM_WIDTHS = memory.data((MAX_STEP_CHUNKS + 1) * 4, 16);
for (let chunks = 1; chunks <= MAX_STEP_CHUNKS; chunks++)
  store<f32>(BEAM_WIDTHS + chunks * 4, BEAM_WIDTH * min<f32>(1, BEAM_CHUNKS / <f32>chunks));

/**
 * Where at least this many pixels can be kept, the search starts `RUN_MARGIN` pixels before the end of that run.
 * Besides saving time, this makes the dictionary learn long runs where a painted string would at first be longer.
 */
const MIN_SKIPPED_RUN = 12;
const RUN_MARGIN = 4;

/** How much worse keeping is than the best choice, for four pixels. */
function keepExcess4(pixel: usize): v128 {
  return f32x4.sub(v128.load(pixel, KEEP_COST), v128.load(pixel, MIN_COST));
}

/** Counts the pixels for which keeping is about as good as painting. A count under `MIN_SKIPPED_RUN` may come out as 0. */
function countKeepable(first: usize, maxLength: i32): i32 {
  const tolerance = lambda / <f32>(maxLength + 32);
  const limit = lambda * BEAM_WIDTH;
  const early = f32x4.add(f32x4.add(keepExcess4(first), keepExcess4(first + 16)), keepExcess4(first + 32));
  if (sumOfLanes(early) > limit + tolerance * <f32>MIN_SKIPPED_RUN) return 0;
  let excess: f32 = 0;
  let length = 0;
  while (length < maxLength) {
    const pixel = first + length * PIXEL_BYTES;
    if (excess === 0 && !v128.any_true(f32x4.gt(keepExcess4(pixel), f32x4.splat(tolerance)))) {
      length += 4;
      continue;
    }
    excess = positivePart(excess + load<f32>(pixel, KEEP_COST) - load<f32>(pixel, MIN_COST) - tolerance);
    if (excess > limit) break;
    length++;
  }
  return min(length, maxLength);
}

function costOf(results: v128): v128 {
  return v128.and(results, i32x4.splat(~(HAS_CHILDREN | CODE_MASK)));
}

/** In each lane, the result with the lower cost. It loses its top bit. */
function lesser(best: v128, results: v128): v128 {
  return i32x4.min_s(best, v128.and(results, i32x4.splat(~HAS_CHILDREN)));
}

/** The results of extending a string that has cost `before` by each of a chunk's symbols. */
function tryChunk(chunk: usize, pixel: usize, before: v128): v128 {
  const symbolLuma = v128.load(chunk, CHUNK_LUMA);
  const isKeep = f32x4.eq(symbolLuma, f32x4.splat(KEEP_LUMA));
  const weight = v128.andnot(v128.load32_splat(pixel + WEIGHT), isKeep);
  const kept = f32x4.add(before, v128.and(v128.load32_splat(pixel + KEEP_COST), isKeep));
  const luma = f32x4.sub(v128.load32_splat(pixel + LUMA), symbolLuma);
  const blue = f32x4.sub(v128.load32_splat(pixel + BLUE), v128.load(chunk, CHUNK_BLUE));
  const red = f32x4.sub(v128.load32_splat(pixel + RED), v128.load(chunk, CHUNK_RED));
  const cost = f32x4.add(
    f32x4.add(f32x4.mul(f32x4.mul(luma, luma), weight), kept),
    f32x4.mul(f32x4.add(f32x4.mul(blue, blue), f32x4.mul(red, red)), weight),
  );
  return v128.or(costOf(cost), v128.load(chunk, CHUNK_TAG));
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

function nearIndex(pixel: usize): i32 {
  const index = load<i32>(pixel, NEAR_INDEX);
  if (index >= 0) return index;
  return nearest(f32x4(load<f32>(pixel, LUMA), load<f32>(pixel, BLUE), load<f32>(pixel, RED), 0));
}

/**
 * Returns the code whose string scores best on the `available` pixels from `first`. For each pixel, a string scores
 * a fixed reward, less its distortion beyond the minimum for that pixel. So a string goes on for as long as it is
 * nearly right.
 *
 * The search descends the trie one pixel at a time. Each step notes the best string of that length, prunes the
 * strings outside the beam, and tries the children of those that survive.
 */
export function chooseCode(first: usize, available: i32): i32 {
  // Locals stay in registers, whereas globals would be loaded again after every store.
  const codeCost = lambda;
  const last = first + (available - 1) * PIXEL_BYTES;
  let pixel = first;
  let results = RESULTS;
  let resultsEnd = RESULTS;
  let best = i32x4.splat(i32.MAX_VALUE);
  /** The best result that has children. Its top bit makes it negative, and so less than any that has none. */
  let leader = best;

  const longestRun = min(longestKeepRun, available);
  const keepable = countKeepable(first, min(max(longestKeepRun, MIN_SKIPPED_RUN), available));
  if (keepable >= MIN_SKIPPED_RUN && longestRun > 0) {
    if (keepable >= longestRun) return keepRun(longestRun);
    pixel += (keepable - RUN_MARGIN - 1) * PIXEL_BYTES;
    const run = keepRun(keepable - RUN_MARGIN);
    if (!entryOf(run).lastChildLane) return run;
    best = i32x4.splat(run);
    leader = i32x4.splat(run | HAS_CHILDREN);
    v128.store(results, leader);
    resultsEnd += 16;
  } else {
    const neighbours = neighboursOf(nearIndex(pixel), HAS_CHILDREN);
    for (let chunk = 0; chunk < NEIGHBOUR_CHUNKS; chunk++, resultsEnd += 16) {
      const tried = tryChunk(neighbours + chunk * CHUNK_BYTES, pixel, f32x4.splat(0));
      v128.store(resultsEnd, tried);
      best = lesser(best, tried);
      leader = i32x4.min_s(leader, tried);
    }
  }

  best = minOfLanes(best);
  leader = minOfLanes(leader);
  let bestCode = i32x4.extract_lane(best, 0) & CODE_MASK;
  /** How far the latest step's score is below the best so far. */
  let drop: f32 = 0;
  while (pixel < last) {
    // Prune: a string survives if it has children and is within the beam. The leader is taken apart from the
    // others, so that work on its children need not wait for their mask.
    const bestCost = costOf(best);
    const stringCount = (resultsEnd - results) >> 2;
    const beam = f32x4.splat(load<f32>(BEAM_WIDTHS + stringCount) * codeCost);
    const limit = v128.or(f32x4.add(bestCost, beam), i32x4.splat(HAS_CHILDREN));
    if (!v128.any_true(i32x4.gt_s(limit, leader))) break;
    let others = between16(results, leader, limit);
    for (let at: usize = 16; at < stringCount; at += 16)
      others |= between16(results + at * 4, leader, limit) << at;
    others &= <u64>-1 >> (64 - stringCount);

    // Expand: try each chunk of each survivor's children. From here on, costs are relative to the best.
    pixel += PIXEL_BYTES;
    const parents = results;
    results ^= RESULTS_BYTES;
    resultsEnd = results;
    let parent = i32x4.extract_lane(leader, 0);
    best = leader = i32x4.splat(i32.MAX_VALUE);
    let chunk = parent & CODE_MASK;
    while (true) {
      const before = f32x4.sub(costOf(i32x4.splat(parent)), bestCost);
      const tried = tryChunk(chunkAt(chunk), pixel, before);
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
    leader = minOfLanes(leader);

    // Score the best string of this length, and remember it if it beats every shorter one.
    best = minOfLanes(best);
    drop += f32x4.extract_lane(costOf(best), 0) - (codeCost * PIXEL_REWARD + load<f32>(pixel, MIN_COST));
    if (drop > codeCost * MAX_SCORE_DROP) break;
    bestCode = select<i32>(i32x4.extract_lane(best, 0) & CODE_MASK, bestCode, drop < 0);
    drop = positivePart(drop);
  }
  return bestCode;
}
