// From a spec's settings to the encoder's options.

import type { EncodeOptions } from '../encode/types.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { RenderSettings } from '../spec/types.ts';
import { warning } from '../system/diagnostic.ts';
import { sum } from '../system/numbers.ts';
import type { Scene } from './scene.ts';

const AUTO_BYTES_A_SECOND = 0.45 * 1024 ** 2;

export function secondsOf(delaysCs: readonly number[]): number {
  return sum(delaysCs) / 100;
}

export function encodeOptions(
  scene: Scene,
  { encoding, playback }: RenderSettings,
  context: RenderContext,
): EncodeOptions {
  const { colours, mode, dither, loss, maxBytes, rescue, comment } = encoding;
  const frameCount = scene.timeline.length;
  if (encoding.weightedFrames.some(([first]) => first > frameCount)) {
    const message = `weighted_frames goes beyond the last frame, which is ${frameCount}`;
    context.warn(
      warning(message, { key: ['palette', 'weighted_frames'], remedy: 'Count frames of the GIF, from 1.' }),
    );
  }
  const isWeighted = (index: number): boolean =>
    encoding.weightedFrames.some(([first, last]) => index + 1 >= first && index + 1 <= last);
  const seconds = secondsOf(scene.reader(scene.timeline).delaysCs);
  return {
    colours,
    mode,
    dither,
    loss,
    rescue,
    comment,
    maxBytes: maxBytes === 'auto' ? Math.floor(AUTO_BYTES_A_SECOND * seconds) : maxBytes,
    fixedColours: [...encoding.addedColours, ...scene.artwork.colours],
    weightedFrames: [...scene.timeline.keys()].filter(isWeighted),
    plays: playback.plays,
    signal: context.signal,
  };
}
