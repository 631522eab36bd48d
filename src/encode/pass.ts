// One pass over a clip, from frames to coded images.

import type { AnalysedClip } from './analyse.ts';
import { BLOCK, blockCount, sharedBytes } from './clip.ts';
import { mapFrames, type WorkerOptions } from './map-frames.ts';
import type { PalettePlan } from './palette/choose.ts';
import type { CodedImage, EncodeTask, PaletteSettings } from './tasks/encode-frame.ts';

/** Persistence is worked out from this many of the reader's later frames. The plane `futureChanges` holds no more. */
const LOOKAHEAD_FRAMES = 40;
/**
 * The frames ahead that denoising uses. A codec's noise is alike in neighbouring frames, so those between add little.
 * More weight on distant frames would make a slow fade run ahead of its source.
 */
const DENOISE_FRAMES = [5, 2, 1];

/** Gives each frame its lambda. `lambdaFor` is called once for each frame, in order. */
export interface LambdaSchedule {
  /**
   * `lambdaFor` may look only at images at least this many frames back. Those are finished however many threads
   * there are, so the bytes do not depend on the number.
   */
  readonly lag?: number;
  lambdaFor(index: number, images: readonly CodedImage[]): number;
}

export interface PassResult {
  /** One of each for every frame. */
  readonly images: readonly CodedImage[];
  readonly lambdas: readonly number[];
  /** The global palette. */
  readonly palette: Uint32Array;
}

export async function runPass(
  clip: AnalysedClip,
  {
    palette,
    schedule,
    onFrame,
  }: { palette: PalettePlan; schedule: LambdaSchedule; onFrame(index: number): void },
  workers: WorkerOptions,
): Promise<PassResult> {
  const { width, height, frameCount, areaShare } = clip;
  const blocks = blockCount(clip);
  const screen = sharedBytes(blocks * BLOCK * BLOCK * 4);
  const rowsDone = new Int32Array(sharedBytes(frameCount * 4).buffer);
  const isEverDisposed = clip.disposeRects.some(Boolean);
  const images: CodedImage[] = [];
  const lambdas: number[] = [];
  await mapFrames<EncodeTask>(clip, workers, {
    lag: schedule.lag,
    makeTask(index, frames) {
      const lambda = schedule.lambdaFor(index, images);
      lambdas.push(lambda);
      const lookaheadEnd = index + 1 + countAhead(clip, index, LOOKAHEAD_FRAMES);
      const settings = palette.forFrame(clip.readerIndexes[index]);
      const before = palette.forFrame(clip.readerIndexes[Math.max(0, index - 1)]);
      return {
        kind: 'encode',
        width,
        height,
        index,
        previous: frames.get(Math.max(0, index - 1)).pixels,
        frame: frames.get(index),
        following: (lambda === 0 ? [] : framesToDenoiseWith(clip, index)).map((ahead) => ({
          ahead,
          pixels: frames.get(index + ahead).pixels,
        })),
        changes: clip.changes.subarray(index * blocks, lookaheadEnd * blocks),
        masking: clip.masking.subarray(index * blocks, (index + 1) * blocks),
        durations: clip.durations
          .slice(index, lookaheadEnd)
          .map((duration) => Math.min(duration, LOOKAHEAD_FRAMES)),
        disposeRect: clip.disposeRects[index],
        lambda,
        palette: settings,
        isOnlyChanges: lambda > 0 && !isEverDisposed && keepsFlatColours(before, settings),
        areaShare,
        screen,
        rowsDone,
      };
    },
    takeResult(index, image) {
      images.push(image);
      onFrame(index);
    },
  });
  return { images, lambdas, palette: palette.global };
}

/** Near the end of a clip, or before a frame that lasts long, there are fewer. */
function framesToDenoiseWith(clip: AnalysedClip, index: number): number[] {
  const furthest = countAhead(clip, index, DENOISE_FRAMES[0]);
  return furthest > 0 ? [furthest, ...DENOISE_FRAMES.filter((ahead) => ahead < furthest)] : [];
}

/** How many later frames begin within this many of the reader's frames. */
function countAhead(
  { readerIndexes, frameCount }: AnalysedClip,
  index: number,
  readerFrames: number,
): number {
  let next = index + 1;
  while (next < frameCount && readerIndexes[next] - readerIndexes[index] <= readerFrames) next++;
  return next - index - 1;
}

/** A flat area is repainted, though it has not changed, if it is new or if its palette entry is another colour. */
function keepsFlatColours(before: PaletteSettings, now: PaletteSettings): boolean {
  const isExactIn = ({ global, local, fixed }: PaletteSettings, pixel: number): boolean =>
    local === 'never' || (fixed.includes(pixel) && (local === 'always' || global.includes(pixel)));
  return now.flat.every(
    ({ pixel }) =>
      before.flat.some((flat) => flat.pixel === pixel) && isExactIn(before, pixel) && isExactIn(now, pixel),
  );
}
