// Temporal denoising. A still pixel is painted once and then kept, so it should be painted with its average over
// the frames that keep it, not with one frame's noise. The filter is recursive, and runs backwards in time.
import { greenAlpha4, redBlue4, roughQuotient4 } from './colour';
import { blockCount, denoised, denoiseInput, masking, persistence, rowBytes, source } from './planes';
import { DENOISE_STRENGTH, DENOISE_THRESHOLD } from './tuning';
import { durationAt } from './weights';

/** A weaker blend is not worth its time. */
const MIN_STRENGTH: f32 = 0.1;

/**
 * Steps back from the frame that is `next` frames ahead of this one to the frame that is `ahead`, which is in
 * `denoiseInput`. The result replaces `denoised`.
 */
export function denoiseAhead(ahead: i32, next: i32, lambda: f32): void {
  blendFrame(denoiseInput, denoised, ahead, next, lambda);
}

/** The last step back, which replaces `source` with its denoised form. */
export function denoiseSource(lambda: f32): void {
  blendFrame(source, source, 0, 1, lambda);
}

/**
 * Blends `frame` with `denoised`, which holds the frames after it. `result` is one of those two.
 * The longer a block persists, the more the later frames count.
 */
function blendFrame(frame: usize, result: usize, framesAhead: i32, next: i32, lambda: f32): void {
  // `frame` also stands for the frames that are skipped between it and the next one blended.
  let duration: f32 = 0;
  for (let frames = framesAhead; frames < next; frames++) duration += durationAt(frames);
  const stride = rowBytes;
  const ahead = denoised - frame;
  const out = result - frame;
  let block: usize = 0;
  for (let top = frame; block < <usize>blockCount * 4; top += stride * 4) {
    for (let at = top; at < top + stride; at += 16, block += 4) {
      const strength = DENOISE_STRENGTH - (DENOISE_STRENGTH * duration) / load<f32>(persistence + block);
      if (strength <= MIN_STRENGTH) {
        for (let row = at; out && row < at + stride * 4; row += stride) v128.store(row + out, v128.load(row));
      } else if (!isBlockIdentical(at, stride, ahead)) {
        // The threshold is for the mean of three channels, and `blend4` has their sum.
        const threshold = (lambda * (DENOISE_THRESHOLD * 3)) / load<f32>(masking + block);
        const thresholds = f32x4.splat(threshold);
        const shares = f32x4.splat(threshold * (strength * 256));
        // With the stores last, the compiler interleaves the four rows' work.
        const first = blend4(at, ahead, thresholds, shares);
        const second = blend4(at + stride, ahead, thresholds, shares);
        const third = blend4(at + stride * 2, ahead, thresholds, shares);
        const fourth = blend4(at + stride * 3, ahead, thresholds, shares);
        v128.store(at + out, first);
        v128.store(at + out + stride, second);
        v128.store(at + out + stride * 2, third);
        v128.store(at + out + stride * 3, fourth);
      }
    }
  }
}

function differences4(at: usize, ahead: usize): v128 {
  return v128.xor(v128.load(at), v128.load(at + ahead));
}

export function isBlockIdentical(at: usize, stride: usize, ahead: usize): bool {
  const upper = v128.or(differences4(at, ahead), differences4(at + stride, ahead));
  const lower = v128.or(differences4(at + stride * 2, ahead), differences4(at + stride * 3, ahead));
  return !v128.any_true(v128.or(upper, lower));
}

/**
 * Moves four pixels towards those `ahead` of them, by `shares / (thresholds + distance)` in 256ths. Plain RGB
 * distance is accurate enough to tell noise from motion.
 */
function blend4(at: usize, ahead: usize, thresholds: v128, shares: v128): v128 {
  const now = v128.load(at);
  const future = v128.load(at + ahead);
  const up = i8x16.sub_sat_u(future, now);
  const down = i8x16.sub_sat_u(now, future);
  // Alpha stays as it is, and a transparent pixel has no colour to blend with.
  const gap = v128.and(v128.or(up, down), i32x4.shr_u(i32x4.shr_s(future, 31), 8));
  const redBlue = redBlue4(gap);
  const green = greenAlpha4(gap);
  const distance = i32x4.add(i32x4.dot_i16x8_s(redBlue, redBlue), i32x4.dot_i16x8_s(green, green));
  const fraction = roughQuotient4(shares, f32x4.add(thresholds, f32x4.convert_i32x4_s(distance)));
  // Adding 2²³ leaves the nearest integer in the low half of each lane.
  const low = f32x4.add(fraction, f32x4.splat(8388608));
  const share = v128.shuffle<i16>(low, low, 0, 0, 2, 2, 4, 4, 6, 6);
  const half = i16x8.splat(128);
  const step = v128.or(
    i16x8.shr_u(i16x8.add(i16x8.mul(redBlue, share), half), 8),
    v128.andnot(i16x8.add(i16x8.mul(green, share), half), i16x8.splat(255)),
  );
  return i8x16.sub(i8x16.add(now, i8x16.min_u(step, up)), i8x16.min_u(step, down));
}
