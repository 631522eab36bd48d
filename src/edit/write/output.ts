// The options that act on a whole result: size, colours, optimisation and loss, in that order.

import { packColour } from '../../system/colour.ts';
import { hasTransparency } from '../animation.ts';
import type { OutputSettings } from '../arguments/settings.ts';
import { histogramOf } from '../colour/palette.ts';
import { recolour } from '../colour/recolour.ts';
import { resize } from '../resize.ts';
import type { Animation } from '../types.ts';
import { optimise } from './optimise.ts';
import { serialise, smallest } from './serialise.ts';

/** `original` is a file that already looks like the result. It is kept if shrinking can't beat it. */
export async function encodeOutput(
  merged: Animation,
  settings: OutputSettings,
  original?: Uint8Array,
): Promise<Uint8Array> {
  const animation = recolour(resize(merged, settings), settings);
  const { loss, maxBytes = Number.POSITIVE_INFINITY, optimise: level = 0 } = settings;
  const isShrinking = level > 0 || loss !== undefined || settings.maxBytes !== undefined;
  let best = smallest([
    writeLossless(animation, settings, level),
    ...(original && isShrinking ? [original] : []),
  ]);
  if (best.length > maxBytes && level < 3) best = smallest([best, writeLossless(animation, settings, 3)]);
  if (loss === undefined && best.length <= maxBytes) return best;
  const { writeLossy } = await import('./lossy.ts');
  // If the lossless file already fits, --max-size must not raise the loss above what --lossy asked for.
  return smallest([
    best,
    await writeLossy(animation, best.length > maxBytes ? settings : { ...settings, maxBytes: undefined }),
  ]);
}

function writeLossless(animation: Animation, settings: OutputSettings, level: number): Uint8Array {
  const { careful, keepsEmpty } = settings;
  if (level === 0) return serialise(animation, { careful });
  const trimmed = withoutUnusedBackground(animation, settings);
  const optimised = optimise(trimmed, { level, keepsEmpty });
  return smallest(
    [...(optimised ? [optimised] : []), trimmed].map((each) => serialise(each, { careful, level })),
  );
}

/** Drops a background colour that is never seen, since one more entry can double the colour table. */
function withoutUnusedBackground(animation: Animation, settings: OutputSettings): Animation {
  const { background, frames } = animation;
  if (!background || settings.background !== undefined) return animation;
  return histogramOf(frames).has(packColour(background)) || hasTransparency(animation)
    ? animation
    : { ...animation, background: undefined };
}
