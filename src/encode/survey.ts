// The first look at a whole clip: what changes, what vanishes, and which colours it has.
import { clamp } from '../system/numbers.ts';
import { blockCount, type Clip, clipOf, sharedBytes, sharedFrame } from './clip.ts';
import type { Edges, FrameSurvey, SurveyTask } from './survey-task.ts';
import { type Crew, sweep } from './sweep.ts';
import type { FrameReader } from './types.ts';

/** A clip, with what its frames' tasks need to know of their neighbours. */
export interface SurveyedClip extends Clip {
  /** A byte for each block of each frame. */
  readonly changes: Uint8Array;
  /** In typical frames. */
  readonly durations: readonly number[];
  /** For each frame, what to erase after it. */
  readonly erasures: readonly (Edges | undefined)[];
  /** The part of the whole picture that this is. */
  readonly share: number;
}

export interface FrameSamples extends Pick<FrameSurvey, 'samplePixels' | 'sampleWeights' | 'sampleChanges'> {
  readonly isWeighted: boolean;
}

export interface ColourSurvey {
  readonly samples: readonly FrameSamples[];
  /** The pixels that each sample stands for. */
  readonly pixelsPerSample: number;
  /** From a cell of a coarse colour cube to a colour in it, in the weighted frames or else in all. */
  readonly census: ReadonlyMap<number, { readonly pixel: number; count: number }>;
  /** Every colour, unless there are over 256. */
  readonly distinct: ReadonlySet<number> | undefined;
  /** Few colours with hard edges, as in a drawing; a black-and-white film has few colours too. */
  readonly isFlatArtwork: boolean;
  /** About how many pixels, in all frames, differ from the frame before. */
  readonly changedPixels: number;
}

/** For each stored change, how surely the block is moving: by half at a mean squared difference of 8. */
export const MOVING: Float32Array = Float32Array.from(
  { length: 256 },
  (_, change) => 1 / (1 + 2 ** ((56 - change) / 8)),
);

const TOTAL_SAMPLES = 40_000;
const FLAT_SOFTNESS = 0.1;
/** A frame that is held matters more, but not without end. */
const LONGEST_DURATION = 8;

export async function survey(
  reader: FrameReader,
  weightedFrames: ReadonlySet<number>,
  crew: Crew,
): Promise<{ clip: SurveyedClip; colours: ColourSurvey }> {
  const clip = clipOf(reader);
  const { width, height, frameCount } = clip;
  const blocks = blockCount(clip);
  const changes = sharedBytes(blocks * frameCount);
  const sampleCount = Math.max(1, Math.min(width * height * 2, Math.floor(TOTAL_SAMPLES / frameCount)));
  const last = sharedFrame(clip);
  if (reader.hasAlpha) clip.load(frameCount - 1, last);

  const samples: FrameSamples[] = [];
  const census = new Map<number, { pixel: number; count: number }>();
  const erasures = new Array<Edges | undefined>(frameCount);
  let distinct: Set<number> | undefined = new Set();
  let softness = 0;
  let changedSamples = 0;
  await sweep<SurveyTask>(clip, crew, {
    makeTask: (index, frames) => ({
      kind: 'survey',
      width,
      height,
      index,
      previous: (index > 0 ? frames.get(index - 1) : last).pixels,
      pixels: frames.get(index).pixels,
      hasAlpha: reader.hasAlpha,
      sampleCount,
      changes: changes.subarray(index * blocks, (index + 1) * blocks),
    }),
    takeResult(index, frame) {
      const { samplePixels, sampleWeights, sampleChanges } = frame;
      const isWeighted = weightedFrames.has(index);
      samples.push({ samplePixels, sampleWeights, sampleChanges, isWeighted });
      if (isWeighted || weightedFrames.size === 0) addToCensus(census, frame.census);
      erasures[(index || frameCount) - 1] = frame.vanishing;
      for (const pixel of frame.distinct ?? []) distinct?.add(pixel);
      if (!frame.distinct || (distinct && distinct.size > 256)) distinct = undefined;
      for (const change of sampleChanges) changedSamples += MOVING[change];
      softness += frame.softness / frameCount;
    },
  });
  return {
    clip: { ...clip, changes, durations: relativeDurations(reader.delaysCs), erasures, share: 1 },
    colours: {
      samples,
      pixelsPerSample: (width * height) / sampleCount,
      changedPixels: (changedSamples * width * height) / sampleCount,
      census,
      distinct,
      isFlatArtwork: distinct !== undefined && softness < FLAT_SOFTNESS,
    },
  };
}

function addToCensus(census: Map<number, { pixel: number; count: number }>, pairs: Uint32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const cell = pairs[at + 1] & 0xf0f0f0;
    const entry = census.get(cell);
    if (entry) entry.count += pairs[at];
    else census.set(cell, { pixel: pairs[at + 1], count: pairs[at] });
  }
}

/** Whole numbers, so that delays such as 3, 3, 4 do not make quality pulse. */
function relativeDurations(delaysCs: readonly number[]): number[] {
  const typicalCs = Math.max(1, delaysCs.toSorted((a, b) => a - b)[delaysCs.length >> 1]);
  return delaysCs.map((delayCs) => clamp(Math.floor(delayCs / typicalCs), 1, LONGEST_DURATION));
}
