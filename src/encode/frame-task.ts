// Encodes one frame. Runs in any thread, following the frame before it down the picture.
import type { Dither } from '../system/dither.ts';
import type { Size } from '../system/geometry.ts';
import { BLOCK, blockCount, blocksIn, type SharedFrame } from './clip.ts';
import { planDither } from './dithers.ts';
import type { Kernels, RowExchange } from './kernels.ts';
import { type Edges, readEdges } from './survey-task.ts';

export interface PalettePlan {
  readonly global: Uint32Array;
  /** Whether a frame gets a palette of its own. */
  readonly local: 'never' | 'always' | 'when it pays';
  /** A local palette holds these, and up to `freeCount` more. */
  readonly fixed: Uint32Array;
  readonly freeCount: number;
  readonly dither: Dither;
}

export interface FrameTask extends Size {
  readonly kind: 'frame';
  readonly index: number;
  readonly frame: SharedFrame;
  readonly previous: Uint8Array;
  /** The next few frames. */
  readonly following: readonly Uint8Array[];
  /** Of this frame and many more: block changes back to back, and durations in typical frames. */
  readonly changes: Uint8Array;
  readonly durations: readonly number[];
  /** What must be erased after this frame, because the next is transparent there. */
  readonly erase: Edges | undefined;
  /** What one code is worth in error; 0 is lossless. */
  readonly price: number;
  readonly palette: PalettePlan;
  /** The part of the whole picture that this is. */
  readonly share: number;
  /** What the viewer sees, and for each frame the rows of it that are done. */
  readonly screen: Uint8Array;
  readonly rowsDone: Int32Array;
}

export interface CodedImage {
  /** Empty when the frame looks like the one before. */
  readonly codes: Uint8Array;
  readonly minCodeSize: number;
  readonly edges: Edges;
  readonly localPalette: Uint32Array | undefined;
  readonly isErased: boolean;
}

/** Lossless coding has no price, but its palettes must still be weighed against their bytes. */
export const LOSSLESS_PALETTE_PRICE = 8;

/** Blocks are taken to go on as they ended for this long, or the last frames would be coded as if unseen. */
const FRAMES_BEYOND = 2;

export function encodeFrame(task: FrameTask, kernels: Kernels): CodedImage {
  const { run } = kernels;
  try {
    run.setSize(task.width, task.height);
    weigh(task, kernels);
    const isLocal = setPalette(task, kernels);
    setDither(task, kernels);
    kernels.words('BOX', 4).set(task.erase ?? [0, 0, 0, 0]);
    const codes = kernels.encodeImage(task.price, rowExchange(task, kernels));
    return {
      codes,
      minCodeSize: run.minCodeSize.value,
      edges: readEdges(kernels.words('BOX', 4)),
      localPalette: isLocal && codes.length > 0 ? kernels.palette() : undefined,
      isErased: task.erase !== undefined,
    };
  } finally {
    // Even after a fault, the next frame must not be left waiting.
    announceRows(task, task.height);
  }
}

/** Walks back from the frames to come, leaving this frame's weights, changes and denoised pixels in place. */
function weigh(task: FrameTask, kernels: Kernels): void {
  const { run } = kernels;
  const { durations, following } = task;
  const price = task.price || LOSSLESS_PALETTE_PRICE;
  const blocks = blockCount(task);
  const putChanges = (ahead: number): void =>
    kernels.put('changes', task.changes.subarray(ahead * blocks, (ahead + 1) * blocks));
  kernels.put('target', task.frame.pixels);
  run.weighTexture();
  run.resetLives(durations[durations.length - 1]);
  putChanges(durations.length - 1);
  for (let beyond = 0; beyond < FRAMES_BEYOND; beyond++) run.extendLives(1, price);
  if (following.length > 0) kernels.put('other', following[following.length - 1]);
  for (let ahead = durations.length - 2; ahead >= 0; ahead--) {
    putChanges(ahead + 1);
    run.extendLives(durations[ahead], price);
    if (ahead >= following.length) continue;
    kernels.put('target', ahead > 0 ? following[ahead - 1] : task.frame.pixels);
    run.pullTowardsFuture(durations[ahead], price);
  }
  if (following.length > 0) run.takePulled();
  run.weighLives();
  putChanges(0);
  run.setAllowances(task.price);
}

/** Returns whether the frame has its own. */
function setPalette(task: FrameTask, kernels: Kernels): boolean {
  const { global, local, fixed, freeCount } = task.palette;
  kernels.put('FIXED', fixed);
  if (local === 'always') {
    kernels.run.forceLocalPalette(fixed.length, freeCount, task.share);
    return true;
  }
  kernels.setPalette(global);
  if (local === 'never') return false;
  const price = task.price || LOSSLESS_PALETTE_PRICE;
  if (kernels.run.tryLocalPalette(fixed.length, freeCount, price, task.share)) return true;
  kernels.setPalette(global);
  return false;
}

function setDither(task: FrameTask, kernels: Kernels): void {
  const { run } = kernels;
  const { dither, fixed, freeCount } = task.palette;
  const { bayerAmplitude, taps } = planDither(dither, task.price, fixed.length + freeCount);
  if (task.price === 0) {
    kernels.put('other', task.previous);
    run.markUnchanged();
  }
  kernels.put('emphasis', task.frame.emphasis);
  if (bayerAmplitude >= 1) run.addBayerPattern(bayerAmplitude);
  run.clearTaps();
  for (const tap of taps) run.addTap(...tap);
}

function announceRows({ rowsDone, index }: FrameTask, rows: number): void {
  Atomics.store(rowsDone, index, rows);
  Atomics.notify(rowsDone, index);
}

function rowExchange(task: FrameTask, kernels: Kernels): RowExchange {
  const { index, height, rowsDone } = task;
  const rowBytes = blocksIn(task.width) * BLOCK * 4;
  const screen = kernels.bytes('screen', height * rowBytes);
  let taken = 0;
  let given = 0;
  return {
    takeRows(through) {
      let ready = height;
      while (index > 0) {
        ready = Atomics.load(rowsDone, index - 1);
        if (ready > through) break;
        Atomics.wait(rowsDone, index - 1, ready);
      }
      screen.set(task.screen.subarray(taken * rowBytes, ready * rowBytes), taken * rowBytes);
      taken = ready;
      return ready;
    },
    giveRows(rows) {
      task.screen.set(screen.subarray(given * rowBytes, rows * rowBytes), given * rowBytes);
      given = rows;
      announceRows(task, rows);
    },
  };
}
