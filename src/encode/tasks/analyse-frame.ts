// The analysis pass for one frame. Runs in any thread.

import type { Size } from '../../system/geometry.ts';
import { BLOCK, blockCount, blocksIn } from '../clip.ts';
import type { Edges, Kernels } from './bindings.ts';

export interface AnalyseTask extends Size {
  readonly kind: 'analyse';
  readonly index: number;
  readonly pixels: Uint8Array;
  /** The frame before; for the first, the last. */
  readonly previous: Uint8Array;
  readonly hasAlpha: boolean;
  readonly sampleCount: number;
  /** The task fills this with each block's change from `previous`. */
  readonly changes: Uint8Array;
  /** This frame's part of `AnalysedClip.focus`. */
  readonly focus: Uint8Array | undefined;
}

export interface FlatArea {
  readonly pixel: number;
  /** The mean range of levels within one of its blocks. */
  readonly noise: number;
  /** How much of the picture it covers. */
  readonly share: number;
}

export interface FrameAnalysis {
  readonly samplePixels: Uint32Array;
  /** For each sample: its block's masking weight (0 if it is transparent), and its block's change. */
  readonly sampleWeights: Float32Array;
  readonly sampleChanges: Uint8Array;
  /** Pairs of a count and a colour, one for each occupied cell of a coarse colour cube. */
  readonly histogram: Uint32Array;
  /** Every colour in the frame, unless there are over 256. */
  readonly distinct: Uint32Array | undefined;
  /** The share of pixels that differ only slightly from their neighbour: high in photographs, low in drawings. */
  readonly softness: number;
  readonly flatAreas: readonly FlatArea[];
  /** Surrounds the pixels that turn transparent in this frame. */
  readonly disposeRect: Edges | undefined;
}

const HISTOGRAM_BINS = 4096;
/** Steps of these fractions cover a plane evenly, however many are taken (the R2 sequence). */
const STEP_ACROSS = 0.7548776662466927;
const STEP_DOWN = 0.5698402909980532;

export function analyseFrame(task: AnalyseTask, kernels: Kernels): FrameAnalysis {
  const { run } = kernels;
  kernels.beginFrame(task.width, task.height);
  kernels.put('source', task.pixels);
  kernels.put('previous', task.previous);
  kernels.computeMasking(task.focus);
  run.measureChanges(Number(task.index === 0));
  task.changes.set(kernels.bytes('changes', blockCount(task)));
  const distinctCount = run.listDistinctColours();
  const isFew = distinctCount <= 256;
  const flatAreas = findFlatAreas(task, kernels);
  return {
    ...takeSamples(task, flatAreas, kernels),
    histogram: occupiedBins(kernels.words('HISTOGRAM', HISTOGRAM_BINS * 2)),
    distinct: isFew ? kernels.words('DISTINCT', distinctCount).slice() : undefined,
    softness: isFew ? run.measureSoftness() : 1,
    flatAreas,
    disposeRect: task.hasAlpha && run.findDisposeRect() ? kernels.edges('DISPOSE_RECT') : undefined,
  };
}

function findFlatAreas(size: Size, kernels: Kernels): FlatArea[] {
  const length = kernels.run.findFlatAreas();
  const words = kernels.words('FLAT_AREAS', length * 3);
  return Array.from({ length }, (_, at) => ({
    pixel: words[at * 3],
    noise: words[at * 3 + 1],
    share: words[at * 3 + 2] / blockCount(size),
  }));
}

function occupiedBins(bins: Uint32Array): Uint32Array {
  let length = 0;
  for (let at = 0; at < bins.length; at += 2) {
    if (bins[at] === 0) continue;
    bins[length++] = bins[at];
    bins[length++] = bins[at + 1];
  }
  return bins.slice(0, length);
}

function takeSamples(
  task: AnalyseTask,
  flatAreas: readonly FlatArea[],
  kernels: Kernels,
): Pick<FrameAnalysis, 'samplePixels' | 'sampleWeights' | 'sampleChanges'> {
  const { width, height, sampleCount } = task;
  const across = blocksIn(width);
  const pixels = new Uint32Array(task.pixels.buffer);
  const masking = kernels.floats('masking', blockCount(task));
  const labels = kernels.bytes('blockLabels', blockCount(task));
  const samplePixels = new Uint32Array(sampleCount);
  const sampleWeights = new Float32Array(sampleCount);
  const sampleChanges = new Uint8Array(sampleCount);
  for (let sample = 0; sample < sampleCount; sample++) {
    const step = task.index * sampleCount + sample;
    const x = Math.floor(((step * STEP_ACROSS) % 1) * width);
    const y = Math.floor(((step * STEP_DOWN) % 1) * height);
    const block = (y >> 2) * across + (x >> 2);
    // A flat area's noise will not be painted, so it must not draw palette entries.
    const isFlat = labels[block] > 0 && labels[block] <= flatAreas.length;
    samplePixels[sample] = isFlat ? flatAreas[labels[block] - 1].pixel : pixels[y * across * BLOCK + x];
    sampleWeights[sample] = samplePixels[sample] >>> 31 ? masking[block] : 0;
    sampleChanges[sample] = task.changes[block];
  }
  return { samplePixels, sampleWeights, sampleChanges };
}
