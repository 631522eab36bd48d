// Gives a frame a palette of its own, fitted to the pixels that it is likely to paint.

import { scale } from '../colour';
import { flatColourAt, isFlatAt } from '../flat/fill';
import { blockCount, changes, rowBytes, source, weights } from '../planes';
import { isShadeAt } from '../text/shades';
import { ENTRY_CODES, LOCAL_GAIN } from '../tuning';
import { stillnessOf4 } from '../weights';
import { addSample, choosePalette, clearSamples, paletteError } from './cluster';
import { colourCount } from './palette';

const SAMPLES_WANTED: f32 = 6000;
const K_MEANS_ROUNDS = 1;

/** A float for each packed change: the pixels of such a block that are likely to be repainted. */
const PAINTED_PIXELS = memory.data(256 * 4, 16);

function paintedPixels(block: i32): f32 {
  return load<f32>(PAINTED_PIXELS + <usize>load<u8>(changes + block) * 4);
}

/** Samples evenly through the changed blocks. Returns about how many pixels they hold. */
function sampleChanges(lambda: f32, areaShare: f32): f32 {
  for (let change = 0; change < 256; change += 4) {
    const stillness = stillnessOf4(i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(change)), lambda);
    v128.store(PAINTED_PIXELS + change * 4, scale(f32x4.sub(f32x4.splat(1), stillness), 16));
  }
  let pixels: f32 = 0;
  for (let block = 0; block < blockCount; block++) pixels += paintedPixels(block);
  const spacing = max<f32>(1, pixels / (SAMPLES_WANTED * sqrt(areaShare)));
  clearSamples();
  let pending: f32 = 0;
  let place: usize = 0;
  for (let top: usize = 0, block = 0; block < blockCount; top += rowBytes * 4) {
    for (let start = top; start < top + rowBytes; start += 16, block++) {
      for (pending += paintedPixels(block); pending >= spacing; pending -= spacing) {
        // Steps of 7 visit all 16 places in a block, scattered.
        place = (place + 7) & 15;
        const offset = start + (place >> 2) * rowBytes + (place & 3) * 4;
        const pixel = isFlatAt(offset) ? flatColourAt(offset) : load<u32>(source + offset);
        if (pixel >> 31 && !isShadeAt(offset)) addSample(pixel, spacing * load<f32>(weights + block * 4));
      }
    }
  }
  return pixels;
}

/** Always replaces the palette, with as many colours as are allowed. */
export function forceLocalPalette(fixedCount: i32, maxFree: i32, areaShare: f32): void {
  // Sample with a lambda so low that any change counts as painted.
  choosePalette(fixedCount, maxFree, 0, sampleChanges(0.01, areaShare), K_MEANS_ROUNDS);
}

/**
 * Replaces the palette, and returns whether the new one is worth its bytes.
 * `areaShare` is under 1 when rate control codes only a sample of the rows, which then bear only that
 * part of the palette's rate.
 */
export function tryLocalPalette(fixedCount: i32, maxFree: i32, lambda: f32, areaShare: f32): bool {
  const pixels = sampleChanges(lambda, areaShare);
  const globalError = paletteError();
  // Give up early if even a perfect palette could not pay for eight entries.
  if (globalError * LOCAL_GAIN < lambda * areaShare * ENTRY_CODES * 8) return false;
  choosePalette(fixedCount, maxFree, lambda * areaShare, pixels / areaShare, K_MEANS_ROUNDS);
  // A colour table is a power of two long, and includes the keep index.
  const entries = 1 << (32 - clz(colourCount));
  return (globalError - paletteError()) * LOCAL_GAIN > lambda * areaShare * ENTRY_CODES * <f32>entries;
}
