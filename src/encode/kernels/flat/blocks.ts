// Sums up each block as a mean colour and a range, which is all that finding and marking flat areas need.
import { blockColours, blockCount, rowBytes, source } from '../planes';

/** A block whose range is wider than this holds detail, not noise. */
export const MAX_NOISE_RANGE = 36;

/** The levels by which a block's mean may differ from its area's colour, given the range of the noise. */
export function maxMeanDistance(noise: i32): i32 {
  return 2 + noise / 4;
}

export function maxMeanDistance4(noise: v128): v128 {
  return i32x4.add(i32x4.splat(2), i32x4.shr_u(noise, 2));
}

export function byteDistances(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/** For each of four pixels, the largest of its red, green and blue. */
export function largestChannel4(pixels: v128): v128 {
  const largest = i8x16.max_u(pixels, i8x16.max_u(i32x4.shr_u(pixels, 8), i32x4.shr_u(pixels, 16)));
  return v128.and(largest, i32x4.splat(255));
}

/** The most that two colours differ by in any channel. */
export function levelDistance(a: u32, b: u32): i32 {
  return i32x4.extract_lane(largestChannel4(byteDistances(i32x4.splat(a), i32x4.splat(b))), 0);
}

/** The block's mean colour, with its range in place of alpha. */
export function blockColour(block: i32): u32 {
  return load<u32>(blockColours + block * 4);
}

/** The most that two of the block's pixels differ by in any channel, or 255 if any is transparent. */
export function blockRange(block: i32): i32 {
  return load<u8>(blockColours + block * 4, 3);
}

function swapPairs(pixels: v128): v128 {
  return v128.shuffle<u32>(pixels, pixels, 2, 3, 0, 1);
}

function swapNeighbours(pixels: v128): v128 {
  return v128.shuffle<u32>(pixels, pixels, 1, 0, 3, 2);
}

function sumOfHalves(pixels: v128): v128 {
  return i16x8.add(i16x8.extend_low_i8x16_u(pixels), i16x8.extend_high_i8x16_u(pixels));
}

/** Fills `blockColours` from `source`. */
export function measureBlocks(): void {
  let to = blockColours;
  for (let row = source; to < blockColours + blockCount * 4; row += rowBytes * 4) {
    for (let at = row; at < row + rowBytes; at += 16, to += 4) {
      let low = v128.load(at);
      let high = low;
      let sum = sumOfHalves(low);
      for (let down = at + rowBytes; down < at + rowBytes * 4; down += rowBytes) {
        const pixels = v128.load(down);
        low = i8x16.min_u(low, pixels);
        high = i8x16.max_u(high, pixels);
        sum = i16x8.add(sum, sumOfHalves(pixels));
      }
      low = i8x16.min_u(low, swapPairs(low));
      low = i8x16.min_u(low, swapNeighbours(low));
      high = i8x16.max_u(high, swapPairs(high));
      high = i8x16.max_u(high, swapNeighbours(high));
      const mean = i16x8.shr_u(i16x8.add(i16x8.add(sum, swapPairs(sum)), i16x8.splat(8)), 4);
      const range = i32x4.extract_lane(largestChannel4(i8x16.sub(high, low)), 0);
      store<u32>(to, i32x4.extract_lane(i8x16.narrow_i16x8_u(mean, mean), 0));
      store<u8>(to, i32x4.extract_lane(low, 0) < 0 ? range : 255, 3);
    }
  }
}
