// Finds which rows and columns of a frame are worth painting.
import { positivePart, sumOfLanes } from '../colour';
import { width } from '../planes';
import { CODES_PER_PIXEL, MIN_PAINT_GAIN } from '../tuning';
import { keepExcess4, measureCosts, skipFreeToKeep } from './costs';
import { spareCosts } from './queue';

/** Costs are measured for this many pixels at a time. */
const SPAN = 32;

/** The columns found to be worth painting so far. The right one is exclusive. */
export let paintLeft = 0;
export let paintRight = 0;

export function clearPaintColumns(): void {
  paintLeft = width;
  paintRight = 0;
}

export function widenPaintColumns(left: i32, right: i32): void {
  paintLeft = min(paintLeft, left);
  paintRight = max(paintRight, right);
}

/**
 * Returns whether painting some stretch of a row would remove more distortion than its rate is worth, and widens
 * the columns to paint so that they hold every such stretch. Stretches are found as in the maximum subarray
 * problem: a running sum of gains, four pixels at a time, which starts again whenever it falls to 0.
 * `left` and `right` bound the scan, and lie between blocks or at the picture's edge.
 */
export function scanRow(y: i32, left: i32, right: i32): bool {
  let isFound = false;
  let stretchGain: f32 = 0;
  let start = 0;
  for (let x = left; x < right; ) {
    if (stretchGain <= 0) x = skipFreeToKeep(y, x, right);
    if (x >= right) break;
    const spanEnd = min(x + SPAN, right);
    measureCosts(y, x, spanEnd, spareCosts());
    for (let pixel = spareCosts(); x < spanEnd; x += 4, pixel += 16) {
      const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
      const gains = f32x4.sub(v128.and(keepExcess4(pixel), isInside), f32x4.splat(CODES_PER_PIXEL));
      const gainers = i32x4.bitmask(f32x4.gt(gains, f32x4.splat(0)));
      start = select<i32>(x + ctz(gainers), start, stretchGain <= 0);
      stretchGain = positivePart(stretchGain + sumOfLanes(gains));
      if (stretchGain < MIN_PAINT_GAIN || !gainers) continue;
      if (paintLeft <= left && paintRight >= right) return true;
      isFound = true;
      stretchGain = MIN_PAINT_GAIN;
      widenPaintColumns(start, x + 32 - clz(gainers));
      // Nothing more can be learnt from the columns that will be painted anyway.
      const skipped = max(0, (paintRight & ~3) - 8 - x);
      x += skipped;
      pixel += skipped * 4;
    }
  }
  return isFound;
}
