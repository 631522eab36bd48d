// Chooses the global palette from a survey, and says when frames may have their own.

import { packColour } from '../system/colour.ts';
import { LOSSLESS_PALETTE_PRICE, type PalettePlan } from './frame-task.ts';
import { type Kernels, localKernels } from './kernels.ts';
import { type ColourSurvey, MOVING } from './survey.ts';
import type { EncodeOptions } from './types.ts';

/** One index is left over to mean "keep what is on screen". */
const MOST_COLOURS = 255;
const K_MEANS_ROUNDS = 3;
const DEFAULT_RESCUE = 4;
/** What a still sample counts for beside a moving one. */
const STILL_WEIGHT = { diff: 0.15, full: 1, single: 1 };
/** Weighted frames together count at least this much beside the rest, and each at least this many frames. */
const WEIGHTED_SHARE = 1;
const WEIGHTED_LEAST = 4;
/** A detail is rescued when it is this far from the palette, squared, and has a few pixels. */
const RESCUE_DISTANCE = { weighted: 12 ** 2, unweighted: 32 ** 2 };
const RESCUE_PIXELS = 2;

/** Returns the plan for each price. Only `colours: 'auto'` depends much on it. */
export function palettePlanner(
  survey: ColourSurvey,
  options: EncodeOptions & { readonly hasAlpha: boolean },
): (price: number) => PalettePlan {
  const { colours = 'auto', mode = 'diff', dither = 'auto' } = options;
  const fixed = Uint32Array.from(new Set(options.fixedColours?.map(packColour))).slice(0, MOST_COLOURS);
  const freeCount = Math.min(colours === 'auto' ? Infinity : colours, MOST_COLOURS - fixed.length);
  const exact = survey.distinct && Uint32Array.from(new Set([...fixed, ...survey.distinct]));
  const local = mode === 'single' ? 'always' : colours === 'auto' ? 'when it pays' : 'never';
  const chosen = new Map<number, Uint32Array>();

  return (price) => {
    if (exact && exact.length > 0 && (price === 0 || survey.isFlatArtwork)) {
      const room = price === 0 && !options.hasAlpha ? 256 : MOST_COLOURS;
      if (exact.length <= room && (colours === 'auto' || exact.length - fixed.length <= colours)) {
        return { global: sorted(exact), local: 'never', fixed, freeCount, dither: 'none' };
      }
    }
    // Whole octaves, so that nearby prices share a palette.
    const entryPrice = colours === 'auto' ? 2 ** Math.round(Math.log2(price || LOSSLESS_PALETTE_PRICE)) : 0;
    const global = chosen.get(entryPrice) ?? choose(survey, { fixed, freeCount, entryPrice }, options);
    chosen.set(entryPrice, global);
    return { global, local, fixed, freeCount, dither };
  };
}

function sorted(pixels: Uint32Array): Uint32Array {
  localKernels().setPalette(pixels);
  return localKernels().palette();
}

function choose(
  survey: ColourSurvey,
  { fixed, freeCount, entryPrice }: { fixed: Uint32Array; freeCount: number; entryPrice: number },
  options: EncodeOptions,
): Uint32Array {
  const kernels = localKernels();
  loadSamples(survey, STILL_WEIGHT[options.mode ?? 'diff'], kernels);
  const cluster = (kept: Uint32Array): void => {
    kernels.put('FIXED', kept);
    const most = freeCount - (kept.length - fixed.length);
    kernels.run.choosePalette(kept.length, most, entryPrice, survey.changedPixels, K_MEANS_ROUNDS);
  };
  cluster(fixed);
  // Details may not crowd out the picture itself.
  const rescued = rescue(survey, Math.min(options.rescue ?? DEFAULT_RESCUE, freeCount >> 2), kernels);
  if (rescued.length > 0) cluster(Uint32Array.of(...fixed, ...rescued));
  return kernels.palette();
}

function loadSamples(survey: ColourSurvey, stillWeight: number, kernels: Kernels): void {
  const weightedCount = survey.samples.filter((frame) => frame.isWeighted).length;
  const favour = Math.max(WEIGHTED_LEAST, (WEIGHTED_SHARE * survey.samples.length) / weightedCount);
  kernels.run.clearSamples();
  for (const { samplePixels, sampleWeights, sampleChanges, isWeighted } of survey.samples) {
    for (let at = 0; at < samplePixels.length; at++) {
      const change = MOVING[sampleChanges[at]];
      const weight = isWeighted ? favour : stillWeight + (1 - stillWeight) * change;
      kernels.run.addSample(samplePixels[at], weight * sampleWeights[at] * survey.pixelsPerSample);
    }
  }
}

/** Finds colours that clustering passed over for being rare, though nothing in the palette is like them. */
function rescue(survey: ColourSurvey, most: number, kernels: Kernels): number[] {
  const least = RESCUE_DISTANCE[survey.samples.some((frame) => frame.isWeighted) ? 'weighted' : 'unweighted'];
  const palette = kernels.palette();
  const rescued: number[] = [];
  while (rescued.length < most) {
    let best = { pixel: 0, score: 0 };
    for (const { pixel, count } of survey.census.values()) {
      const distance = count < RESCUE_PIXELS ? 0 : kernels.run.distanceToPalette(pixel);
      const score = distance > least ? distance * Math.sqrt(count) : 0;
      if (score > best.score) best = { pixel: (pixel | 0xff000000) >>> 0, score };
    }
    if (best.score === 0) break;
    rescued.push(best.pixel);
    kernels.setPalette(Uint32Array.of(...rescued, ...palette).slice(0, 256));
  }
  kernels.setPalette(palette);
  return rescued;
}
