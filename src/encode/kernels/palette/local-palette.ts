// Gives a frame a palette of its own, fitted to the pixels that it is likely to paint.

import { flatColourAt, isFlatAt } from '../flat/fill';
import { blockCount, blockOffset, changes, rowBytes, source, weights } from '../planes';
import { ENTRY_CODES, LOCAL_GAIN } from '../tuning';
import { stillness4 } from '../weights';
import { addSample, choosePalette, clearSamples, paletteError } from './cluster';
import { colourCount } from './palette';

const SAMPLES_WANTED: f32 = 6000;
const K_MEANS_ROUNDS = 2;

/** The chance that a block is repainted in this frame. */
function paintedShare(block: i32, lambda: f32): f32 {
  return 1 - f32x4.extract_lane(stillness4(changes + block, lambda), 0);
}

/** Samples evenly through the changed blocks. Returns about how many pixels they hold. */
function sampleChanges(lambda: f32, areaShare: f32): f32 {
  let pixels: f32 = 0;
  for (let block = 0; block < blockCount; block++) pixels += 16 * paintedShare(block, lambda);
  const spacing = max<f32>(1, pixels / (SAMPLES_WANTED * sqrt(areaShare)));
  clearSamples();
  let pending: f32 = 0;
  let place: usize = 0;
  for (let block = 0; block < blockCount; block++) {
    for (pending += 16 * paintedShare(block, lambda); pending >= spacing; pending -= spacing) {
      // Steps of 7 visit all 16 places in a block, scattered.
      place = (place + 7) & 15;
      const offset = blockOffset(block) + (place >> 2) * rowBytes + (place & 3) * 4;
      const pixel = isFlatAt(offset) ? flatColourAt(offset) : load<u32>(source + offset);
      if (pixel >> 31) addSample(pixel, spacing * load<f32>(weights + block * 4));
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
