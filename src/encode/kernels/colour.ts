// Colour distance: squared distance in luma and two scaled colour differences, on gamma-coded values.
//
//   pixel   u32    | red | green | blue | alpha |     from the lowest byte; it is opaque if its top bit is set
//   point   f32×4  | luma | blue | red | spare |      blue and red are scaled Cb and Cr; the spare may hold a weight
//
// A function whose name ends in 4 works on four pixels at once, one in each lane.
import { BLUE_WEIGHT, RED_WEIGHT } from './tuning';

export const OPAQUE: u32 = 0xff000000;
export const POINT_BYTES = 16;

export function red4(pixels: v128): v128 {
  return f32x4.convert_i32x4_s(v128.and(pixels, i32x4.splat(255)));
}

function green4(pixels: v128): v128 {
  return red4(i32x4.shr_u(pixels, 8));
}

export function blue4(pixels: v128): v128 {
  return red4(i32x4.shr_u(pixels, 16));
}

export function scale(lanes: v128, factor: f32): v128 {
  return f32x4.mul(lanes, f32x4.splat(factor));
}

export function luma4(pixels: v128): v128 {
  return lumaOf(red4(pixels), green4(pixels), blue4(pixels));
}

function lumaOf(red: v128, green: v128, blue: v128): v128 {
  return f32x4.add(f32x4.add(scale(red, 0.299), scale(green, 0.587)), scale(blue, 0.114));
}

export function blueDifference(blue: v128, luma: v128): v128 {
  return scale(f32x4.sub(blue, luma), 0.564 * BLUE_WEIGHT);
}

export function redDifference(red: v128, luma: v128): v128 {
  return scale(f32x4.sub(red, luma), 0.713 * RED_WEIGHT);
}

export function sumOfSquares(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, a), f32x4.add(f32x4.mul(b, b), f32x4.mul(c, c)));
}

/** The squared distances between four pairs of pixels. */
export function distance4(a: v128, b: v128): v128 {
  const red = f32x4.sub(red4(a), red4(b));
  const blue = f32x4.sub(blue4(a), blue4(b));
  const luma = lumaOf(red, f32x4.sub(green4(a), green4(b)), blue);
  return sumOfSquares(luma, blueDifference(blue, luma), redDifference(red, luma));
}

export function toPoint(pixel: u32): v128 {
  const red = <f32>(pixel & 255);
  const blue = <f32>((pixel >> 16) & 255);
  const luma = red * 0.299 + <f32>((pixel >> 8) & 255) * 0.587 + blue * 0.114;
  return f32x4(luma, (blue - luma) * (0.564 * BLUE_WEIGHT), (red - luma) * (0.713 * RED_WEIGHT), 0);
}

export function toPixel(point: v128): u32 {
  const towardsBlue: f32 = 1 / (0.564 * BLUE_WEIGHT);
  const towardsRed: f32 = 1 / (0.713 * RED_WEIGHT);
  const fromBlue = f32x4(0, (-0.114 / 0.587) * towardsBlue, towardsBlue, 0);
  const fromRed = f32x4(towardsRed, (-0.299 / 0.587) * towardsRed, 0, 0);
  const colour = f32x4.add(f32x4.mul(lane1(point), fromBlue), f32x4.mul(lane2(point), fromRed));
  const whole = round4(f32x4.add(lane0(point), colour));
  const halves = i16x8.narrow_i32x4_s(whole, whole);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0) | OPAQUE;
}

/** Rounds to integers by adding 1.5 × 2²³, which is far quicker than WebAssembly's checked conversion. */
export function round4(lanes: v128): v128 {
  return i32x4.sub(f32x4.add(lanes, f32x4.splat(12582912)), f32x4.splat(12582912));
}

export function pointDistance(a: v128, b: v128): f32 {
  const difference = f32x4.sub(a, b);
  const squares = f32x4.mul(difference, difference);
  return f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1) + f32x4.extract_lane(squares, 2);
}

/** `lane0` to `lane3` copy one lane to all four. */
export function lane0(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 0, 0, 0, 0);
}

export function lane1(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 1, 1, 1, 1);
}

export function lane2(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 2, 2, 2, 2);
}

export function lane3(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 3, 3, 3, 3);
}

export function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The smallest lane, in all four. It compares as integers, which is right for floats that are not negative. */
export function minOfLanes(lanes: v128): v128 {
  const pairs = i32x4.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.min_s(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2));
}

/** A power to within a few percent, treating a float's bits as its logarithm. */
export function roughPower(base: f32, exponent: f32): f32 {
  const one = 0x3f800000;
  return reinterpret<f32>(<i32>(<f32>(reinterpret<i32>(base) - one) * exponent) + one);
}
