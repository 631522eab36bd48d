// Scales a screen of RGBA words, first across and then down.

import type { Size } from '../system/geometry.ts';
import { clamp, sum } from '../system/numbers.ts';
import { type Gamma, lightTable } from './colour/nearest.ts';

/** The source pixels, from `first` on, that make one result pixel. */
interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
}

/** Takes the span of the source that a result pixel covers. */
type Method = (from: number, to: number) => Taps;

const sample: Method = (from, to) => ({ first: Math.floor((from + to) / 2), weights: [1] });

export const RESIZE_METHODS = {
  sample,
  box: (from, to) => (to - from <= 1 ? sample(from, to) : taps(Math.round(from), Math.round(to), () => 1)),
  mix: (from, to) => taps(Math.floor(from), Math.ceil(to), (at) => Math.min(at + 1, to) - Math.max(at, from)),
  catrom: filter(2, cubic(0, 1 / 2)),
  mitchell: filter(2, cubic(1 / 3, 1 / 3)),
  lanczos2: filter(2, (x) => sinc(x) * sinc(x / 2)),
  lanczos3: filter(3, (x) => sinc(x) * sinc(x / 3)),
} satisfies Record<string, Method>;

export type ResizeMethod = keyof typeof RESIZE_METHODS;

/** Enough that the darkest values, which lie closest in light, come back unchanged. */
const LIGHT_STEPS = 1 << 16;

/** Colours are averaged as light, and by coverage; a pixel under half covered is transparent. */
export function createResampler(
  from: Size,
  to: Size,
  { method, gamma }: { method: ResizeMethod; gamma: Gamma },
): (screen: Uint32Array) => Uint32Array {
  const columns = tapsAlong(from.width, to.width, RESIZE_METHODS[method]);
  const rows = tapsAlong(from.height, to.height, RESIZE_METHODS[method]);
  const light = lightTable(gamma);
  const bytes = new Uint8Array(LIGHT_STEPS + 1);
  for (let step = 0, byte = 0; step <= LIGHT_STEPS; step++) {
    while (byte < 255 && step / LIGHT_STEPS > (light[byte] + light[byte + 1]) / 2) byte++;
    bytes[step] = byte;
  }
  const toByte = (value: number): number => bytes[Math.round(clamp(value, 0, 1) * LIGHT_STEPS)];

  const scaleRow = (screen: Uint32Array, y: number): Float32Array => {
    const row = new Float32Array(to.width * 4);
    for (let x = 0; x < to.width; x++) {
      const { first, weights } = columns[x];
      for (let tap = 0; tap < weights.length; tap++) {
        const word = screen[y * from.width + first + tap];
        if (word === 0) continue;
        row[x * 4] += weights[tap] * light[word & 0xff];
        row[x * 4 + 1] += weights[tap] * light[(word >> 8) & 0xff];
        row[x * 4 + 2] += weights[tap] * light[(word >> 16) & 0xff];
        row[x * 4 + 3] += weights[tap];
      }
    }
    return row;
  };

  return (screen) => {
    const result = new Uint32Array(to.width * to.height);
    const scaledRows = new Map<number, Float32Array>();
    const sums = new Float32Array(to.width * 4);
    for (const [y, { first, weights }] of rows.entries()) {
      for (const source of scaledRows.keys()) if (source < first) scaledRows.delete(source);
      sums.fill(0);
      for (const [tap, weight] of weights.entries()) {
        const row = scaledRows.get(first + tap) ?? scaleRow(screen, first + tap);
        scaledRows.set(first + tap, row);
        for (let at = 0; at < sums.length; at++) sums[at] += weight * row[at];
      }
      for (let x = 0; x < to.width; x++) {
        const cover = sums[x * 4 + 3];
        if (cover < 0.5) continue;
        const red = toByte(sums[x * 4] / cover);
        const green = toByte(sums[x * 4 + 1] / cover);
        result[y * to.width + x] = 0xff000000 | (toByte(sums[x * 4 + 2] / cover) << 16) | (green << 8) | red;
      }
    }
    return result;
  };
}

/** Drops the taps that fall off the edge, and makes the rest sum to 1. */
function tapsAlong(fromLength: number, toLength: number, method: Method): Taps[] {
  return Array.from({ length: toLength }, (_, at) => {
    const { first, weights } = method((at * fromLength) / toLength, ((at + 1) * fromLength) / toLength);
    const inside = weights.slice(Math.max(0, -first), fromLength - first);
    const total = sum(inside);
    return { first: Math.max(0, first), weights: inside.map((weight) => weight / total) };
  });
}

function taps(first: number, end: number, weigh: (at: number) => number): Taps {
  return { first, weights: Array.from({ length: end - first }, (_, tap) => weigh(first + tap)) };
}

/** The kernel is widened when shrinking, so that every source pixel counts. */
function filter(radius: number, kernel: (distance: number) => number): Method {
  return (from, to) => {
    const centre = (from + to) / 2;
    const scale = Math.max(1, to - from);
    return taps(Math.round(centre - radius * scale), Math.round(centre + radius * scale), (at) =>
      kernel(Math.abs(at + 0.5 - centre) / scale),
    );
  };
}

/** Mitchell and Netravali's family of cubics, times six. */
function cubic(b: number, c: number): (distance: number) => number {
  return (x) =>
    x < 1
      ? (12 - 9 * b - 6 * c) * x ** 3 + (-18 + 12 * b + 6 * c) * x ** 2 + 6 - 2 * b
      : (-b - 6 * c) * x ** 3 + (6 * b + 30 * c) * x ** 2 + (-12 * b - 48 * c) * x + 8 * b + 24 * c;
}

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}
