// Converts 10-bit planar YUV 4:4:4 of limited range to RGBA, in AssemblyScript. `../raw-format.ts` lays out the memory.
//
// Samples are shifted up to fill 16 bits, and factors have 13 bits of fraction. A rounding multiply drops 15 bits,
// which leaves levels with 5 bits of fraction.
const SAMPLE_SHIFT = 5;
const FACTOR_ONE: f32 = 8192;
const LEVEL_SHIFT = 5;
const LEVEL_ONE: i16 = 32;

/** The loop's vectors are loaded from here, since V8 would otherwise work each out again for every eight pixels. */
@unmanaged
class Matrix {
  black!: v128;
  grey!: v128;
  half!: v128;
  opaque!: v128;
  perLuma!: v128;
  redPerCr!: v128;
  bluePerCb!: v128;
  greenPerCr!: v128;
  greenPerCb!: v128;
}

const matrix = changetype<Matrix>(memory.data(offsetof<Matrix>(), 16));

function factor(value: f32): v128 {
  return i16x8.splat(<i16>nearest(value * FACTOR_ONE));
}

/** Takes the shares of red and of blue in luma. */
export function setMatrix(redShare: f32, blueShare: f32): void {
  const greenShare: f32 = 1 - redShare - blueShare;
  const redPerCr: f32 = (2 * (1 - redShare) * 255) / 224;
  const bluePerCb: f32 = (2 * (1 - blueShare) * 255) / 224;
  matrix.black = i16x8.splat(64);
  matrix.grey = i16x8.splat(512);
  matrix.half = i16x8.splat(LEVEL_ONE / 2);
  matrix.opaque = i16x8.splat(255);
  matrix.perLuma = factor(<f32>255 / 219);
  matrix.redPerCr = factor(redPerCr);
  matrix.bluePerCb = factor(bluePerCb);
  matrix.greenPerCr = factor((-redPerCr * redShare) / greenShare);
  matrix.greenPerCb = factor((-bluePerCb * blueShare) / greenShare);
}

function samples8(at: usize, zero: v128): v128 {
  return i16x8.shl(i16x8.sub(v128.load(at), zero), SAMPLE_SHIFT);
}

function level8(luma: v128, tint: v128): v128 {
  return i16x8.shr_s(i16x8.add(luma, tint), LEVEL_SHIFT);
}

/** Clamps four channels to bytes, and writes them as eight pixels. */
function storePixels8(at: usize, red: v128, green: v128, blue: v128, alpha: v128): void {
  const even = i8x16.narrow_i16x8_u(red, blue);
  const odd = i8x16.narrow_i16x8_u(green, alpha);
  const low = i8x16.shuffle(even, odd, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const high = i8x16.shuffle(even, odd, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  v128.store(at, i16x8.shuffle(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(at, i16x8.shuffle(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}

/** It may read and write up to seven pixels beyond the last. */
export function convert(planes: usize, planeBytes: usize, rgba: usize): void {
  for (let from = planes, to = rgba; from < planes + planeBytes; from += 16, to += 32) {
    const luma = i16x8.add(i16x8.q15mulr_sat_s(samples8(from, matrix.black), matrix.perLuma), matrix.half);
    const cb = samples8(from + planeBytes, matrix.grey);
    const cr = samples8(from + 2 * planeBytes, matrix.grey);
    const red = i16x8.q15mulr_sat_s(cr, matrix.redPerCr);
    const green = i16x8.add(
      i16x8.q15mulr_sat_s(cb, matrix.greenPerCb),
      i16x8.q15mulr_sat_s(cr, matrix.greenPerCr),
    );
    const blue = i16x8.q15mulr_sat_s(cb, matrix.bluePerCb);
    storePixels8(to, level8(luma, red), level8(luma, green), level8(luma, blue), matrix.opaque);
  }
}
