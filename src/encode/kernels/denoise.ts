// Temporal denoising. A still pixel is painted once and then kept, so it should be painted with its average over
// the frames that keep it, not with one frame's noise. The filter is recursive, and runs backwards in time.
import { round4, scale } from './colour';
import { blockCount, denoised, denoiseInput, masking, persistence, rowBytes, source } from './planes';
import { DENOISE_STRENGTH, DENOISE_THRESHOLD } from './tuning';

/** A weaker blend is not worth its time. */
const MIN_STRENGTH: f32 = 0.1;

/**
 * Steps back one frame: blends `denoiseInput`, which is shown for `duration`, with `denoised`, which holds the
 * frames after it, and writes the result to `denoised`. The longer a block persists, the more those frames count.
 */
export function temporalDenoise(duration: f32, lambda: f32): void {
  let block: usize = 0;
  for (let top: usize = 0; block < <usize>blockCount * 4; top += rowBytes * 4) {
    for (let start = top; start < top + rowBytes; start += 16, block += 4) {
      if (isBlockIdentical(start)) continue;
      const strength = DENOISE_STRENGTH * (1 - duration / load<f32>(persistence + block));
      const threshold = f32x4.splat((lambda * DENOISE_THRESHOLD) / load<f32>(masking + block));
      for (let offset = start; offset < start + rowBytes * 4; offset += rowBytes) {
        let now = v128.load(denoiseInput + offset);
        if (strength > MIN_STRENGTH) now = blend4(now, v128.load(denoised + offset), strength, threshold);
        v128.store(denoised + offset, now);
      }
    }
  }
}

function isBlockIdentical(start: usize): bool {
  let differences = i32x4.splat(0);
  for (let offset = start; offset < start + rowBytes * 4; offset += rowBytes) {
    differences = v128.or(
      differences,
      v128.xor(v128.load(denoiseInput + offset), v128.load(denoised + offset)),
    );
  }
  return !v128.any_true(differences);
}

/**
 * Moves four pixels towards `future`, less so the more they differ. Plain RGB distance in 16-bit lanes is
 * accurate enough to tell noise from motion.
 */
function blend4(now: v128, future: v128, strength: f32, threshold: v128): v128 {
  // Alpha stays as it is, and a transparent pixel has no colour to blend with.
  const goal = v128.bitselect(future, now, v128.and(i32x4.shr_s(future, 31), i32x4.splat(0xffffff)));
  const low = i16x8.extend_low_i8x16_u(now);
  const high = i16x8.extend_high_i8x16_u(now);
  const lowStep = i16x8.sub(i16x8.extend_low_i8x16_u(goal), low);
  const highStep = i16x8.sub(i16x8.extend_high_i8x16_u(goal), high);
  const lowSquares = i32x4.dot_i16x8_s(lowStep, lowStep);
  const highSquares = i32x4.dot_i16x8_s(highStep, highStep);
  const squares = i32x4.add(
    v128.shuffle<i32>(lowSquares, highSquares, 0, 2, 4, 6),
    v128.shuffle<i32>(lowSquares, highSquares, 1, 3, 5, 7),
  );
  const distance = scale(f32x4.convert_i32x4_s(squares), 1.0 / 3);
  const share = round4(f32x4.div(scale(threshold, strength * 32767), f32x4.add(threshold, distance)));
  const lowShare = v128.shuffle<i16>(share, share, 0, 0, 0, 0, 2, 2, 2, 2);
  const highShare = v128.shuffle<i16>(share, share, 4, 4, 4, 4, 6, 6, 6, 6);
  return i8x16.narrow_i16x8_u(
    i16x8.add(low, i16x8.q15mulr_sat_s(lowStep, lowShare)),
    i16x8.add(high, i16x8.q15mulr_sat_s(highStep, highShare)),
  );
}

/** Replaces the current frame with its denoised form. */
export function commitDenoised(): void {
  memory.copy(source, denoised, blockCount * 64);
}
