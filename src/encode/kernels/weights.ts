// Perceptual weights for each block's error: lower where texture masks it, and higher where it will persist on
// screen. Persistence plays the part that the macroblock tree does in a video encoder.
import { luma4, roughPower4, scale, sumOfLanes } from './colour';
import {
  allowances,
  blockCount,
  blocksAcross,
  changes,
  focus,
  futureChanges,
  masking,
  packedMasking,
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
/** The bits of the masking that packs to 0, which is 2 to the power of -10. */
const LEAST_MASKING_BITS = (127 - 10) << 23;

/** Packs a weighted mean squared difference into a byte, eight steps an octave, by taking the float's top bits. */
export function packChange(change: f32): i32 {
  return min(255, (reinterpret<i32>(change + CHANGE_BIAS) - reinterpret<i32>(CHANGE_BIAS)) >> 20);
}

function stillness4(changesAt: usize, lambda: f32): v128 {
  return stillnessOf4(i32x4.extend_low_i16x8_u(v128.load8x8_u(changesAt)), lambda);
}

/** The chance that each of four blocks is kept from the frame before, given their packed changes. */
export function stillnessOf4(packed: v128, lambda: f32): v128 {
  const bias = f32x4.splat(CHANGE_BIAS);
  const change = f32x4.sub(i32x4.add(i32x4.shl(packed, 20), bias), bias);
  const halfway = f32x4.splat(lambda * STILL_CHANGE + 1e-9);
  return f32x4.div(halfway, f32x4.add(halfway, change));
}

/** The squared steps in luma within a row of a block, and from the row above. */
function squaredSteps4(luma: v128, above: v128): v128 {
  const across = f32x4.sub(luma, v128.shuffle<f32>(luma, luma, 0, 0, 1, 2));
  const down = f32x4.sub(luma, above);
  return f32x4.add(f32x4.mul(across, across), f32x4.mul(down, down));
}

/** Puts each block's sum of squared steps in `rawMasking`, and the sum of its bottom row's lumas in `masking`. */
function measureTexture(): void {
  const stride = rowBytes;
  let block: usize = 0;
  for (let row = source; block < <usize>blockCount * 4; row += stride * 4) {
    for (let at = row; at < row + stride; at += 16, block += 4) {
      const first = luma4(v128.load(at));
      const second = luma4(v128.load(at + stride));
      const third = luma4(v128.load(at + stride * 2));
      const fourth = luma4(v128.load(at + stride * 3));
      const squares = f32x4.add(
        f32x4.add(squaredSteps4(first, first), squaredSteps4(second, first)),
        f32x4.add(squaredSteps4(third, second), squaredSteps4(fourth, third)),
      );
      store<f32>(rawMasking + block, sumOfLanes(squares));
      store<f32>(masking + block, sumOfLanes(fourth));
    }
  }
}

/** Fills `masking` from the texture and brightness of each block of `source`, smoothed with its neighbours. */
export function computeMasking(): void {
  measureTexture();
  for (let at: usize = 0; at < <usize>blockCount * 4; at += 16) {
    // A block has 12 steps in each direction.
    const knee = f32x4.splat(TEXTURE_KNEE);
    const smoothness = f32x4.div(knee, f32x4.add(knee, scale(v128.load(rawMasking + at), 1.0 / 12)));
    const darkness = f32x4.div(
      f32x4.splat(128),
      f32x4.add(scale(v128.load(masking + at), 0.25), f32x4.splat(30)),
    );
    v128.store(
      rawMasking + at,
      f32x4.mul(roughPower4(smoothness, TEXTURE_POWER), roughPower4(darkness, DARK_POWER)),
    );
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

/** Fills `packedMasking`, with sixteen steps an octave, by taking each float's top bits. */
export function packMasking(): void {
  for (let block = 0; block < blockCount; block += 4) {
    const rounded = i32x4.add(v128.load(masking + block * 4), i32x4.splat((1 << 18) - LEAST_MASKING_BITS));
    const halves = i16x8.narrow_i32x4_s(i32x4.shr_s(rounded, 19), rounded);
    v128.store32_lane(packedMasking + block, i8x16.narrow_i16x8_u(halves, halves), 0);
  }
}

export function unpackMasking(): void {
  for (let block = 0; block < blockCount; block += 4) {
    const packed = i32x4.extend_low_i16x8_u(v128.load8x8_u(packedMasking + block));
    v128.store(masking + block * 4, i32x4.add(i32x4.shl(packed, 19), i32x4.splat(LEAST_MASKING_BITS)));
  }
}

/** A float for each frame of `futureChanges`: how long it is shown. */
export const DURATIONS = memory.data(41 * 4, 16);

export function durationAt(ahead: i32): f32 {
  return load<f32>(DURATIONS + ahead * 4);
}

/**
 * Fills `persistence` for the frame that is `ahead` of this one, going back from the `last` of the lookahead. The
 * last change is assumed to repeat, since otherwise still blocks near the end of a clip would be coded coarsely.
 */
export function startPersistence(last: i32, ahead: i32, lambda: f32): void {
  for (let block = 0; block < blockCount; block += 4) v128.store(persistence + block * 4, f32x4.splat(1));
  stepBack(last, 1, lambda);
  stepBack(last, durationAt(last), lambda);
  for (let frame = last - 1; frame >= ahead; frame--) extendPersistence(frame, lambda);
}

/** Turns `persistence` from that of the next frame into that of the frame `ahead` of this one. */
export function extendPersistence(ahead: i32, lambda: f32): void {
  stepBack(ahead + 1, durationAt(ahead), lambda);
}

/** A block persists for `duration`, plus its persistence in the `next` frame times the chance that it is kept there. */
function stepBack(next: i32, duration: f32, lambda: f32): void {
  const nextChanges = futureChanges + next * blockCount;
  const end = <usize>blockCount;
  const plane = persistence;
  for (let block: usize = 0; block < end; block += 4) {
    const later = f32x4.mul(stillness4(nextChanges + block, lambda), v128.load(plane + block * 4));
    v128.store(plane + block * 4, f32x4.add(f32x4.splat(duration), later));
  }
}

export function computeWeights(): void {
  for (let at: usize = 0; at < <usize>blockCount * 4; at += 16) {
    const lasting = roughPower4(v128.load(persistence + at), PERSISTENCE_POWER);
    v128.store(weights + at, f32x4.mul(v128.load(masking + at), lasting));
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
    v128.store(allowances + block * 4, scale(allowance, lambda > 0 ? 1 : 0));
  }
}
