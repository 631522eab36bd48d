// The rate model: predicts each frame's size at any lambda from its size at one, as bytes ∝ lambda ^ -slope.
// It is measured from a whole pass, or more cheaply from a sample of the rows.
import { clamp, sum } from '../../system/numbers.ts';
import type { AnalysedClip } from '../analyse.ts';
import { codeBytes, overheadBytes } from '../assemble.ts';
import { BLOCK, blocksIn, sharedBytes, sharedFrame } from '../clip.ts';
import { RATE_SLOPE } from '../lambda.ts';
import type { PassResult } from '../pass.ts';

export interface Forecast {
  readonly lambda: number;
  /** For each frame, the size of its codes at that lambda. */
  readonly codeBytes: readonly number[];
  /** For each frame, the size of its headers and local palette, which is taken not to depend on lambda. */
  readonly overheadBytes: readonly number[];
  readonly slope: number;
}

const MIN_SLOPE = 0.08;
const MAX_SLOPE = 0.7;
/** Two lambdas give a slope only if their natural logarithms are this far apart. */
const MIN_LOG_DISTANCE = 0.15;
/** Bytes grow as area to this power. It is under 1 because the dictionary learns more from a larger image. */
const AREA_POWER = 0.94;
/** A sample takes one row of blocks in nine, or fewer if that still gives about this many pixels a frame. */
const MIN_ROW_SPACING = 9;
const SAMPLE_PIXELS = 20_000;

/** In ordinary footage the slope is steeper at a higher lambda, where whole areas stop being repainted. */
export function usualSlopeAt(lambda: number): number {
  return clamp(RATE_SLOPE + 0.05 * Math.log(lambda / 50), 0.25, 0.6);
}

/** `areaShare` is that of the clip which the pass coded. The usual slope serves until two passes give one. */
export function forecastFrom(
  { images, lambdas }: PassResult,
  { areaShare = 1, slope = RATE_SLOPE }: { areaShare?: number; slope?: number },
): Forecast {
  const sizes = images.map((image) => codeBytes(image) / areaShare ** AREA_POWER);
  const lambda = geometricMean(lambdas, sizes);
  return {
    lambda,
    codeBytes: sizes.map((size, index) => (lambda === 0 ? size : size * (lambdas[index] / lambda) ** slope)),
    overheadBytes: images.map(overheadBytes),
    slope,
  };
}

/** One lambda that stands for a whole pass. Each frame counts by its size. */
export function meanLambda({ images, lambdas }: PassResult): number {
  return geometricMean(lambdas, images.map(codeBytes));
}

function geometricMean(values: readonly number[], weights: readonly number[]): number {
  if (values.every((value) => value === values[0])) return values[0];
  return Math.exp(sum(values.map((value, index) => Math.log(value) * weights[index])) / sum(weights));
}

export function totalBytes(forecast: Forecast): number {
  return sum(forecast.codeBytes) + sum(forecast.overheadBytes);
}

/** How many more bytes a pass would have taken with this lambda for every frame. */
export function extraBytesAt({ images, lambdas }: PassResult, lambda: number, slope: number): number {
  return sum(images.map((image, index) => codeBytes(image) * ((lambdas[index] / lambda) ** slope - 1)));
}

/** Returns `later`, with the slope between the two if it can be told. Both must come from the same rows. */
export function withSlopeFrom(earlier: Forecast, later: Forecast): Forecast {
  const logDistance = earlier.lambda > 0 && later.lambda > 0 ? Math.log(later.lambda / earlier.lambda) : 0;
  if (Math.abs(logDistance) < MIN_LOG_DISTANCE) return later;
  const slope = Math.log(totalBytes(earlier) / totalBytes(later)) / logDistance;
  return { ...later, slope: clamp(slope, MIN_SLOPE, MAX_SLOPE) };
}

/** The lambda at which the frames would total this many bytes. */
export function lambdaForBytes(forecast: Forecast, bytes: number): number {
  // Codes get at least half. At a high lambda the overheads shrink too, as frames merge and lose their palettes.
  const codes = Math.max(bytes - sum(forecast.overheadBytes), bytes / 2);
  const excess = totalBytes(forecast) - bytes;
  return forecast.lambda * Math.max(0.01, (codes + excess) / codes) ** (1 / forecast.slope);
}

/**
 * Makes a shorter picture from evenly spaced rows of blocks of every frame. A row depends only on the same row of
 * earlier frames, so coding this clip predicts each whole frame's size for a fraction of the work.
 */
export function sampleRows(clip: AnalysedClip): AnalysedClip {
  const across = blocksIn(clip.width);
  const down = blocksIn(clip.height);
  const spacing = Math.max(MIN_ROW_SPACING, (clip.width * clip.height) / SAMPLE_PIXELS);
  const count = Math.max(1, Math.round(down / spacing));
  const rows = Array.from({ length: count }, (_, at) => Math.floor(((at + 0.5) * down) / count));
  const copyRows = (from: Uint8Array, to: Uint8Array): void => {
    const length = from.length / down;
    for (const [at, row] of rows.entries())
      to.set(from.subarray(row * length, (row + 1) * length), at * length);
  };

  const sampleBlocks = (all: Uint8Array): Uint8Array => {
    const sampled = sharedBytes(clip.frameCount * count * across);
    for (let index = 0; index < clip.frameCount; index++) {
      const frame = all.subarray(index * down * across, (index + 1) * down * across);
      copyRows(frame, sampled.subarray(index * count * across));
    }
    return sampled;
  };
  const whole = sharedFrame(clip);
  const height = count * BLOCK;
  return {
    ...clip,
    height,
    spare: [],
    changes: sampleBlocks(clip.changes),
    masking: sampleBlocks(clip.masking),
    areaShare: height / clip.height,
    disposeRects: clip.disposeRects.map((edges) => edges && [edges[0], 0, edges[2], height]),
    load(index, into) {
      clip.load(index, whole);
      copyRows(whole.pixels, into.pixels);
      copyRows(whole.emphasis, into.emphasis);
    },
  };
}
