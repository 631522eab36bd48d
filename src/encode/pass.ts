// One pass over a clip, from frames to coded images.

import type { AnalysedClip } from './analyse.ts';
import { BLOCK, blockCount, sharedBytes } from './clip.ts';
import { mapFrames, type WorkerOptions } from './map-frames.ts';
import type { PalettePlan } from './palette/choose.ts';
import type { CodedImage, EncodeTask } from './tasks/encode-frame.ts';

/** How many later frames are used to work out persistence, and how many for temporal denoising. */
const LOOKAHEAD_FRAMES = 40;
const DENOISE_FRAMES = 5;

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
  const images: CodedImage[] = [];
  const lambdas: number[] = [];
  await mapFrames<EncodeTask>(clip, workers, {
    lag: schedule.lag,
    makeTask(index, frames) {
      const lambda = schedule.lambdaFor(index, images);
      lambdas.push(lambda);
      const lookaheadEnd = Math.min(frameCount, index + 1 + LOOKAHEAD_FRAMES);
      const denoiseCount = lambda === 0 ? 0 : Math.min(DENOISE_FRAMES, frameCount - index - 1);
      return {
        kind: 'encode',
        width,
        height,
        index,
        previous: frames.get(Math.max(0, index - 1)).pixels,
        frame: frames.get(index),
        following: Array.from({ length: denoiseCount }, (_, ahead) => frames.get(index + 1 + ahead).pixels),
        changes: clip.changes.subarray(index * blocks, lookaheadEnd * blocks),
        focus: clip.focus?.subarray(index * blocks, (index + 1) * blocks),
        durations: clip.durations.slice(index, lookaheadEnd),
        disposeRect: clip.disposeRects[index],
        lambda,
        palette: palette.forFrame(index),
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
