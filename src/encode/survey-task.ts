// The first look at one frame. Runs in any thread.

import type { Size } from '../system/geometry.ts';
import { BLOCK, blockCount, blocksIn } from './clip.ts';
import type { Kernels } from './kernels.ts';

export type Edges = readonly [left: number, top: number, right: number, bottom: number];

export interface SurveyTask extends Size {
  readonly kind: 'survey';
  readonly index: number;
  readonly pixels: Uint8Array;
  /** The frame before; for the first, the last. */
  readonly previous: Uint8Array;
  readonly hasAlpha: boolean;
  readonly sampleCount: number;
  /** Filled with a byte for each block. */
  readonly changes: Uint8Array;
}

export interface FrameSurvey {
  readonly samplePixels: Uint32Array;
  /** For each sample: how visible error is there, and its block's change. */
  readonly sampleWeights: Float32Array;
  readonly sampleChanges: Uint8Array;
  /** Pairs of a count and a colour, one for each occupied cell of a coarse colour cube. */
  readonly census: Uint32Array;
  /** Missing when there are over 256. */
  readonly distinct: Uint32Array | undefined;
  readonly softness: number;
  /** Surrounds the pixels that turn transparent in this frame. */
  readonly vanishing: Edges | undefined;
}

const CENSUS_CELLS = 4096;
/** Steps of these fractions cover a plane evenly, however many are taken (the R2 sequence). */
const STEP_ACROSS = 0.7548776662466927;
const STEP_DOWN = 0.5698402909980532;

export function surveyFrame(task: SurveyTask, kernels: Kernels): FrameSurvey {
  const { run } = kernels;
  run.setSize(task.width, task.height);
  kernels.put('target', task.pixels);
  kernels.put('other', task.previous);
  run.measureChanges(Number(task.index === 0));
  task.changes.set(kernels.bytes('changes', blockCount(task)));
  const distinctCount = run.listDistinctColours();
  const isFew = distinctCount <= 256;
  return {
    ...takeSamples(task, kernels),
    census: occupiedCells(kernels.words('CENSUS', CENSUS_CELLS * 2)),
    distinct: isFew ? kernels.words('DISTINCT', distinctCount).slice() : undefined,
    softness: isFew ? run.measureSoftness() : 1,
    vanishing: task.hasAlpha && run.findVanishing() ? readEdges(kernels.words('VANISHING', 4)) : undefined,
  };
}

export function readEdges([left, top, right, bottom]: Uint32Array): Edges {
  return [left, top, right, bottom];
}

function occupiedCells(cells: Uint32Array): Uint32Array {
  let length = 0;
  for (let at = 0; at < cells.length; at += 2) {
    if (cells[at] === 0) continue;
    cells[length++] = cells[at];
    cells[length++] = cells[at + 1];
  }
  return cells.slice(0, length);
}

function takeSamples(
  task: SurveyTask,
  kernels: Kernels,
): Pick<FrameSurvey, 'samplePixels' | 'sampleWeights' | 'sampleChanges'> {
  const { width, height, sampleCount } = task;
  const across = blocksIn(width);
  const pixels = new Uint32Array(task.pixels.buffer);
  const weights = kernels.floats('weights', blockCount(task));
  const samplePixels = new Uint32Array(sampleCount);
  const sampleWeights = new Float32Array(sampleCount);
  const sampleChanges = new Uint8Array(sampleCount);
  for (let sample = 0; sample < sampleCount; sample++) {
    const step = task.index * sampleCount + sample;
    const x = Math.floor(((step * STEP_ACROSS) % 1) * width);
    const y = Math.floor(((step * STEP_DOWN) % 1) * height);
    const block = (y >> 2) * across + (x >> 2);
    samplePixels[sample] = pixels[y * across * BLOCK + x];
    sampleWeights[sample] = samplePixels[sample] >>> 31 ? weights[block] : 0;
    sampleChanges[sample] = task.changes[block];
  }
  return { samplePixels, sampleWeights, sampleChanges };
}
