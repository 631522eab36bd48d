// The analysis pass: reads every frame once, to find what changes, what turns transparent, and which colours occur.
import { clamp } from '../system/numbers.ts';
import { blockCount, type Clip, clipOf, sharedBytes, sharedFrame } from './clip.ts';
import { focusFactors } from './focus.ts';
import { mapFrames, type WorkerOptions } from './map-frames.ts';
import { type FlatColours, flatColoursOf } from './palette/flat-colours.ts';
import type { AnalyseTask, FlatArea, FrameAnalysis } from './tasks/analyse-frame.ts';
import type { Edges } from './tasks/bindings.ts';
import type { FrameReader } from './types.ts';

/** A clip, with what each frame's task needs to know about other frames. */
export interface AnalysedClip extends Clip {
  /** A byte for each block of each frame: how much it differs from the frame before, on a logarithmic scale. */
  readonly changes: Uint8Array;
  /** A byte for each block of each frame: the factor on its weight. See `focus.ts`. */
  readonly focus: Uint8Array | undefined;
  /** Each frame's delay, as a multiple of the median delay. */
  readonly durations: readonly number[];
  /** For each frame, what must be cleared after it is shown, because the next is transparent there. */
  readonly disposeRects: readonly (Edges | undefined)[];
  /** How much of the picture this clip holds: 1, or less for rate control's sample of rows. */
  readonly areaShare: number;
}

export interface FrameSamples
  extends Pick<FrameAnalysis, 'samplePixels' | 'sampleWeights' | 'sampleChanges'> {
  readonly isWeighted: boolean;
}

export interface ColourAnalysis {
  readonly samples: readonly FrameSamples[];
  /** The pixels that each sample stands for. */
  readonly pixelsPerSample: number;
  /**
   * For each cell of a coarse colour cube: a colour in it, and a count. If any frames are weighted, only they
   * count.
   */
  readonly histogram: ReadonlyMap<number, { readonly pixel: number; count: number }>;
  /** Every colour, unless there are over 256. */
  readonly distinct: ReadonlySet<number> | undefined;
  /** Few colours with hard edges, as in a drawing. The edges tell it from black-and-white film. */
  readonly isFlatArtwork: boolean;
  readonly flat: FlatColours;
  /** About how many pixels, in all frames, differ from the frame before. */
  readonly changedPixels: number;
}

/** For each value of a block's change, the chance that it is moving. It is 0.5 at a mean squared difference of 8. */
export const MOTION_PROBABILITY: Float32Array = Float32Array.from(
  { length: 256 },
  (_, change) => 1 / (1 + 2 ** ((56 - change) / 8)),
);

const TOTAL_SAMPLES = 40_000;
const MAX_FLAT_SOFTNESS = 0.1;
/** A frame that is shown for longer matters more, up to this many median delays. */
const MAX_DURATION = 8;

export async function analyse(
  reader: FrameReader,
  weightedFrames: ReadonlySet<number>,
  workers: WorkerOptions,
): Promise<{ clip: AnalysedClip; colours: ColourAnalysis }> {
  const clip = clipOf(reader);
  const { width, height, frameCount } = clip;
  const blocks = blockCount(clip);
  const changes = sharedBytes(blocks * frameCount);
  const focus = focusFactors(reader);
  const sampleCount = Math.max(1, Math.min(width * height * 2, Math.floor(TOTAL_SAMPLES / frameCount)));
  const last = sharedFrame(clip);
  if (reader.hasAlpha) clip.load(frameCount - 1, last);

  const samples: FrameSamples[] = [];
  const histogram = new Map<number, { pixel: number; count: number }>();
  const disposeRects = new Array<Edges | undefined>(frameCount);
  const flatAreas: (readonly FlatArea[])[] = [];
  let distinct: Set<number> | undefined = new Set();
  let softness = 0;
  let changedSamples = 0;
  await mapFrames<AnalyseTask>(clip, workers, {
    makeTask: (index, frames) => ({
      kind: 'analyse',
      width,
      height,
      index,
      previous: (index > 0 ? frames.get(index - 1) : last).pixels,
      pixels: frames.get(index).pixels,
      hasAlpha: reader.hasAlpha,
      sampleCount,
      changes: changes.subarray(index * blocks, (index + 1) * blocks),
      focus: focus?.subarray(index * blocks, (index + 1) * blocks),
    }),
    takeResult(index, frame) {
      const { samplePixels, sampleWeights, sampleChanges } = frame;
      const isWeighted = weightedFrames.has(index);
      samples.push({ samplePixels, sampleWeights, sampleChanges, isWeighted });
      if (isWeighted || weightedFrames.size === 0) addToHistogram(histogram, frame.histogram);
      disposeRects[(index || frameCount) - 1] = frame.disposeRect;
      flatAreas.push(frame.flatAreas);
      for (const pixel of frame.distinct ?? []) distinct?.add(pixel);
      if (!frame.distinct || (distinct && distinct.size > 256)) distinct = undefined;
      for (const change of sampleChanges) changedSamples += MOTION_PROBABILITY[change];
      softness += frame.softness / frameCount;
    },
  });
  return {
    clip: {
      ...clip,
      changes,
      focus,
      durations: relativeDurations(reader.delaysCs),
      disposeRects,
      areaShare: 1,
    },
    colours: {
      samples,
      pixelsPerSample: (width * height) / sampleCount,
      changedPixels: (changedSamples * width * height) / sampleCount,
      histogram,
      distinct,
      flat: flatColoursOf(flatAreas, reader.delaysCs),
      isFlatArtwork: distinct !== undefined && softness < MAX_FLAT_SOFTNESS,
    },
  };
}

function addToHistogram(histogram: Map<number, { pixel: number; count: number }>, pairs: Uint32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const cell = pairs[at + 1] & 0xf0f0f0;
    const entry = histogram.get(cell);
    if (entry) entry.count += pairs[at];
    else histogram.set(cell, { pixel: pairs[at + 1], count: pairs[at] });
  }
}

/** Whole numbers, so that delays such as 3, 3, 4 do not make quality pulse. */
function relativeDurations(delaysCs: readonly number[]): number[] {
  const typicalCs = Math.max(1, delaysCs.toSorted((a, b) => a - b)[delaysCs.length >> 1]);
  return delaysCs.map((delayCs) => clamp(Math.floor(delayCs / typicalCs), 1, MAX_DURATION));
}
