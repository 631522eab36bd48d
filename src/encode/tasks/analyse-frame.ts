// The analysis pass for one frame. Runs in any thread.

import type { Size } from '../../system/graphics/geometry.ts';
import { sum } from '../../system/numbers.ts';
import { blockCount, type SharedFrame } from '../clip.ts';
import { BIN_FLOATS } from '../palette/shades.ts';
import type { Edges, Kernels } from './bindings.ts';

/** Strokes are looked for only if flat areas cover this much of the picture. */
const MIN_PAGE_SHARE = 0.15;

export interface AnalyseTask extends Size {
  readonly kind: 'analyse';
  readonly index: number;
  readonly frame: SharedFrame;
  /** The frame before; for the first, the last. */
  readonly previous: Uint8Array;
  readonly hasAlpha: boolean;
  readonly sampleCount: number;
  readonly findsStrokes: boolean;
  /** The task fills this with each block's change from `previous`. */
  readonly changes: Uint8Array;
  /** The task fills this with each block's masking. */
  readonly masking: Uint8Array;
  /** A byte for each block: the factor on its masking. See `../focus.ts`. */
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
  readonly sampleContrasts: Uint8Array;
  /** About how many of the samples are moving. */
  readonly movingSamples: number;
  /** Pairs of a count and a colour, one for each occupied cell of a coarse colour cube. */
  readonly histogram: Uint32Array;
  /** Every colour in the frame, unless there are over 256. */
  readonly distinct: Uint32Array | undefined;
  /** The share of pixels that differ only slightly from their neighbour: high in photographs, low in drawings. */
  readonly softness: number;
  readonly flatAreas: readonly FlatArea[];
  /** The colours of the strokes that changed, as bins. See `../palette/shades.ts`. */
  readonly strokeColours: Float32Array | undefined;
  /** Surrounds the pixels that turn transparent in this frame. */
  readonly disposeRect: Edges | undefined;
}

export function analyseFrame(task: AnalyseTask, kernels: Kernels): FrameAnalysis {
  const { run } = kernels;
  kernels.beginFrame(task.width, task.height);
  kernels.put('source', task.frame.pixels);
  kernels.put('previous', task.previous);
  computeMasking(task, kernels);
  run.measureChanges(Number(task.index === 0), Number(task.hasAlpha));
  task.changes.set(kernels.bytes('changes', blockCount(task)));
  const distinctCount = run.listDistinctColours();
  const isFew = distinctCount <= 256;
  const flatAreas = findFlatAreas(task, kernels);
  const strokeColours = task.findsStrokes ? findStrokes(task, flatAreas, kernels) : undefined;
  return {
    ...takeSamples(task, strokeColours !== undefined, kernels),
    strokeColours,
    histogram: kernels.words('HISTOGRAM', run.countChangedColours() * 2).slice(),
    distinct: isFew ? kernels.words('DISTINCT', distinctCount).slice() : undefined,
    softness: isFew ? run.measureSoftness() : 1,
    flatAreas,
    disposeRect: task.hasAlpha && run.findDisposeRect() ? kernels.edges('DISPOSE_RECT') : undefined,
  };
}

function computeMasking(task: AnalyseTask, kernels: Kernels): void {
  kernels.run.computeMasking();
  if (task.focus) {
    kernels.put('focus', task.focus);
    kernels.run.applyFocus();
  }
  kernels.run.packMasking();
  task.masking.set(kernels.bytes('packedMasking', blockCount(task)));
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

function findStrokes(
  { frame }: AnalyseTask,
  areas: readonly FlatArea[],
  kernels: Kernels,
): Float32Array | undefined {
  if (sum(areas.map(({ share }) => share)) < MIN_PAGE_SHARE) return undefined;
  const colours = Uint32Array.from(new Set(areas.map(({ pixel }) => pixel)));
  kernels.put('emphasis', frame.emphasis);
  kernels.put('FLAT_COLOURS', colours);
  kernels.run.markStrokes(colours.length);
  return kernels.floats('STROKE_COLOURS', kernels.run.countStrokeColours() * BIN_FLOATS).slice();
}

function takeSamples(
  { index, sampleCount }: AnalyseTask,
  hasStrokes: boolean,
  kernels: Kernels,
): Pick<
  FrameAnalysis,
  'samplePixels' | 'sampleWeights' | 'sampleChanges' | 'sampleContrasts' | 'movingSamples'
> {
  return {
    movingSamples: kernels.run.takeSamples(index * sampleCount, sampleCount, Number(hasStrokes)),
    samplePixels: kernels.words('SAMPLE_PIXELS', sampleCount).slice(),
    sampleWeights: kernels.floats('SAMPLE_WEIGHTS', sampleCount).slice(),
    sampleChanges: kernels.bytes('SAMPLE_CHANGES', sampleCount).slice(),
    sampleContrasts: kernels.bytes('SAMPLE_CONTRASTS', sampleCount).slice(),
  };
}
