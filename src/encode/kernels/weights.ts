// Perceptual weights for each block's error: lower where texture masks it, and higher where it will persist on
// screen. Persistence plays the part that the macroblock tree does in a video encoder.
import { luma4, roughPower, scale, sumOfLanes } from './colour';
import {
  allowances,
  blockCount,
  blocksAcross,
  changes,
  focus,
  futureChanges,
  masking,
  persistence,
  rawMasking,
  rowBytes,
  source,
  weights,
} from './planes';
import {
  DARK_POWER,
  NEIGHBOURS_SHARE,
  PERSISTENCE_POWER,
  STILL_ALLOWANCE,
  STILL_CHANGE,
  TEXTURE_KNEE,
  TEXTURE_POWER,
} from './tuning';

/** Added before taking the logarithm, so that a change of 0 packs to 0. */
const CHANGE_BIAS: f32 = 0.0625;

/** Packs a weighted mean squared difference into a byte, eight steps an octave, by taking the float's top bits. */
export function packChange(change: f32): i32 {
  return min(255, (reinterpret<i32>(change + CHANGE_BIAS) - reinterpret<i32>(CHANGE_BIAS)) >> 20);
}

/** The chance that each of four blocks is kept from the frame before, given the address of their packed changes. */
export function stillness4(changesAt: usize, lambda: f32): v128 {
  const packed = i32x4.extend_low_i16x8_u(v128.load8x8_u(changesAt));
  const bias = f32x4.splat(CHANGE_BIAS);
  const change = f32x4.sub(i32x4.add(i32x4.shl(packed, 20), bias), bias);
  const halfway = f32x4.splat(lambda * STILL_CHANGE + 1e-9);
  return f32x4.div(halfway, f32x4.add(halfway, change));
}

/** Fills `masking` from the texture and brightness of each block of `source`, smoothed with its neighbours. */
export function computeMasking(): void {
  let raw = rawMasking;
  for (let row = source; raw < rawMasking + blockCount * 4; row += rowBytes * 4) {
    for (let at = row; at < row + rowBytes; at += 16, raw += 4) {
      let squares = f32x4.splat(0);
      let above = luma4(v128.load(at));
      for (let down: usize = 0; down < 4; down++) {
        const luma = luma4(v128.load(at + down * rowBytes));
        const stepAcross = f32x4.sub(luma, v128.shuffle<f32>(luma, luma, 0, 0, 1, 2));
        const stepDown = f32x4.sub(luma, above);
        squares = f32x4.add(
          squares,
          f32x4.add(f32x4.mul(stepAcross, stepAcross), f32x4.mul(stepDown, stepDown)),
        );
        above = luma;
      }
      // A block has 12 steps in each direction. Its brightness is taken from its bottom row.
      const texture = roughPower(TEXTURE_KNEE / (TEXTURE_KNEE + sumOfLanes(squares) / 12), TEXTURE_POWER);
      store<f32>(raw, texture * roughPower(128 / (sumOfLanes(above) / 4 + 30), DARK_POWER));
    }
  }
  for (let block = 0; block < blockCount; block++) {
    const beside = rawMaskingAt(max(block - 1, 0)) + rawMaskingAt(min(block + 1, blockCount - 1));
    const above = rawMaskingAt(block >= blocksAcross ? block - blocksAcross : block);
    const below = rawMaskingAt(block + blocksAcross < blockCount ? block + blocksAcross : block);
    const around = (beside + above + below) / 4;
    store<f32>(masking + block * 4, rawMaskingAt(block) * (1 - NEIGHBOURS_SHARE) + around * NEIGHBOURS_SHARE);
  }
}

function rawMaskingAt(block: i32): f32 {
  return load<f32>(rawMasking + block * 4);
}

/** Multiplies `masking` by `focus`. Changes, denoising, palettes and weights all start from it, so all follow. */
export function applyFocus(): void {
  for (let block = 0; block < blockCount; block++) {
    const at = masking + block * 4;
    store<f32>(at, (load<f32>(at) * <f32>load<u8>(focus + block)) / 16);
  }
}

/** Starts from the last frame of the lookahead, which is shown for `duration`. */
export function resetPersistence(duration: f32): void {
  for (let block = 0; block < blockCount; block += 4)
    v128.store(persistence + block * 4, f32x4.splat(duration));
}

/**
 * Steps back one frame. A block persists for that frame's `duration`, plus its persistence in the next frame times
 * the chance that the next frame keeps it. `futureChanges` must be those of the next frame.
 */
export function extendPersistence(duration: f32, lambda: f32): void {
  for (let block = 0; block < blockCount; block += 4) {
    const later = f32x4.mul(stillness4(futureChanges + block, lambda), v128.load(persistence + block * 4));
    v128.store(persistence + block * 4, f32x4.add(f32x4.splat(duration), later));
  }
}

export function computeWeights(): void {
  for (let block = 0; block < blockCount; block++) {
    const at = block * 4;
    store<f32>(
      weights + at,
      load<f32>(masking + at) * roughPower(load<f32>(persistence + at), PERSISTENCE_POWER),
    );
  }
}

/**
 * Repainting a block that has not changed would be seen as flicker. So some distortion is ignored in a block that
 * is nearly still, and all of it in one that is unchanged.
 */
export function computeAllowances(lambda: f32): void {
  for (let block = 0; block < blockCount; block += 4) {
    const stillness = stillness4(changes + block, lambda);
    const isUnchanged = f32x4.eq(stillness, f32x4.splat(1));
    const allowance = v128.bitselect(f32x4.splat(1e9), scale(stillness, STILL_ALLOWANCE), isUnchanged);
    v128.store(allowances + block * 4, scale(allowance, lambda));
  }
}
