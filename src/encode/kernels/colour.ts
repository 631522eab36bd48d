// Colour distance: squared distance in luma and two scaled colour differences, on gamma-coded values.
//
//   pixel   u32    | red | green | blue | alpha |     from the lowest byte; it is opaque if its top bit is set
//   point   f32×4  | luma | blue | red | spare |      blue and red are scaled Cb and Cr; the spare may hold a weight
//
// A fixed point is a point in two words, for comparing with many colours at once. Each part is in 64ths of a level.
//
//           i16×4  | luma | blue | red | 0 |
//
// A function whose name ends in 4 works on four pixels at once, one in each lane.
import { BLUE_WEIGHT, HUE_STRESS, RED_WEIGHT } from './tuning';

export const OPAQUE: u32 = 0xff000000;
export const POINT_BYTES = 16;
export const FIXED_BITS = 6;
/** A squared distance between fixed points is this many times that between points. */
export const FIXED_SQUARE: f32 = <f32>(1 << (FIXED_BITS * 2));
const BLUE_SCALE: f32 = 0.564 * BLUE_WEIGHT;
const RED_SCALE: f32 = 0.713 * RED_WEIGHT;

export function scale(lanes: v128, factor: f32): v128 {
  return f32x4.mul(lanes, f32x4.splat(factor));
}

/** Red and blue, as pairs of 16-bit lanes. */
export function redBlue4(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

/** Green and alpha, as pairs of 16-bit lanes. */
export function greenAlpha4(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

/** Green, in both 16-bit lanes. */
function greens4(pixels: v128): v128 {
  return i8x16.swizzle(pixels, i32x4(0x80018001, 0x80058005, 0x80098009, 0x800d800d));
}

/** The factors in `mix4` are whole numbers, with this power of two as 1. */
const MIX_BITS = 15;
const MIX_ONE: f32 = <f32>(1 << MIX_BITS);

function mixFactor(factor: f32): i32 {
  return <i32>nearest<f32>(factor * MIX_ONE) & 0xffff;
}

/** A weighted sum of each pair of 16-bit lanes, times `MIX_ONE`. Integer dot products take half the steps that floats do. */
function mix4(pairs: v128, first: f32, second: f32): v128 {
  return i32x4.dot_i16x8_s(pairs, i32x4.splat(mixFactor(first) | (mixFactor(second) << 16)));
}

/** A hue is red minus green, and blue minus green. The colour differences depend on nothing else. */
function hues4(pixels: v128): v128 {
  return i16x8.sub(redBlue4(pixels), greens4(pixels));
}

function mixLuma4(hues: v128, greens: v128): v128 {
  return i32x4.add(mix4(hues, 0.299, 0.114), mix4(greens, 0.5, 0.5));
}

function mixBlue4(hues: v128): v128 {
  return mix4(hues, -0.299 * BLUE_SCALE, 0.886 * BLUE_SCALE);
}

function mixRed4(hues: v128): v128 {
  return mix4(hues, 0.701 * RED_SCALE, -0.114 * RED_SCALE);
}

export function luma4(pixels: v128): v128 {
  return scale(f32x4.convert_i32x4_s(mixLuma4(hues4(pixels), greens4(pixels))), 1 / MIX_ONE);
}

/** The first word of each pixel's fixed point. */
export function lumaBlue4(pixels: v128): v128 {
  const luma = i32x4.shr_u(mixLuma4(hues4(pixels), greens4(pixels)), MIX_BITS - FIXED_BITS);
  const blue = i32x4.shl(mixBlue4(hues4(pixels)), 16 - MIX_BITS + FIXED_BITS);
  return v128.shuffle<i16>(luma, blue, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** The second. */
export function red4(pixels: v128): v128 {
  return i32x4.shr_u(i32x4.shl(mixRed4(hues4(pixels)), 16 - MIX_BITS + FIXED_BITS), 16);
}

/** The result is in the first two words. */
export function toFixedPoint(point: v128): v128 {
  const one: f32 = <f32>(1 << FIXED_BITS);
  const parts = round4(f32x4.mul(point, f32x4(one, one, one, 0)));
  return i16x8.narrow_i32x4_s(parts, parts);
}

function sumOfSquares(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, a), f32x4.add(f32x4.mul(b, b), f32x4.mul(c, c)));
}

/** The squared distances between four pairs of pixels. */
export function distance4(a: v128, b: v128): v128 {
  const hues = i16x8.sub(hues4(a), hues4(b));
  const squares = sumOfSquares(
    f32x4.convert_i32x4_s(mixLuma4(hues, i16x8.sub(greens4(a), greens4(b)))),
    f32x4.convert_i32x4_s(mixBlue4(hues)),
    f32x4.convert_i32x4_s(mixRed4(hues)),
  );
  return scale(squares, 1 / (MIX_ONE * MIX_ONE));
}

/** For letters, whose hue has a meaning, whereas their brightness mostly says how much of a pixel they cover. */
export function distanceStressingHue4(a: v128, b: v128): v128 {
  const luma = f32x4.sub(luma4(a), luma4(b));
  const square = f32x4.mul(luma, luma);
  const hue = f32x4.pmax(f32x4.splat(0), f32x4.sub(distance4(a, b), square));
  return f32x4.add(square, scale(hue, HUE_STRESS * HUE_STRESS));
}

export function toPoint(pixel: u32): v128 {
  const red = <f32>(pixel & 255);
  const blue = <f32>((pixel >> 16) & 255);
  const luma = red * 0.299 + <f32>((pixel >> 8) & 255) * 0.587 + blue * 0.114;
  return f32x4(luma, (blue - luma) * BLUE_SCALE, (red - luma) * RED_SCALE, 0);
}

export function toPixel(point: v128): u32 {
  const towardsBlue: f32 = 1 / BLUE_SCALE;
  const towardsRed: f32 = 1 / RED_SCALE;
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

function lane2(lanes: v128): v128 {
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

/** The smallest lane of each of four vectors, as the lanes of one. */
export function minOfEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.min_s(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.min_s(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  return i32x4.min_s(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3));
}

/** `max(value, 0)`, without the branches that WebAssembly's own needs for NaN and -0. */
export function positivePart(value: f32): f32 {
  return f32x4.extract_lane(f32x4.pmax(f32x4.splat(0), f32x4.splat(value)), 0);
}

/** A power to within a few percent, treating a float's bits as its logarithm. */
export function roughPower4(bases: v128, exponent: f32): v128 {
  const one = f32x4.splat(1);
  const logarithms = i32x4.shr_s(i32x4.sub(bases, one), 10);
  return i32x4.add(i32x4.mul(logarithms, i32x4.splat(<i32>(exponent * 1024))), one);
}

/** A quotient of positive floats to within a tenth, by the same means. */
export function roughQuotient4(dividends: v128, divisors: v128): v128 {
  // Starting from just under 1 centres the error, which would otherwise always be upwards.
  return i32x4.sub(i32x4.add(dividends, f32x4.splat(0.9765625)), divisors);
}
