// RGBA frames to a small GIF: survey, choose a palette, code, and fit the limit. See docs/encoder.md.

import { unpackColour } from '../system/colour.ts';
import { checkOptions, checkReader } from './arguments.ts';
import { assemble, fileLength } from './assemble.ts';
import { takeBands } from './bands.ts';
import { type Attempt, fit } from './fit.ts';
import { type Forecast, forecastFrom } from './forecast.ts';
import { AUTO_LOSS, lossOfPrice, priceOfLoss } from './loss.ts';
import { palettePlanner } from './palette.ts';
import { type Pricing, runPass } from './pass.ts';
import { POOL_SIZE } from './pool.ts';
import { type SurveyedClip, survey } from './survey.ts';
import type { Encoded, EncodeOptions, FrameReader } from './types.ts';

export { TooLargeError } from './too-large.ts';

/** Below these numbers of pixels, threads and trials cost more than they save. */
const THREADED_PIXELS = 500_000;
const TRIAL_PIXELS = 500_000;
const TRIAL_HEIGHT = 96;

/** Encodes frames that are read on demand, holding only a few in memory. */
export async function encodeFrames(reader: FrameReader, options: EncodeOptions = {}): Promise<Encoded> {
  checkReader(reader);
  checkOptions(options);
  const { loss = 'auto', maxBytes, signal } = options;
  const frameCount = reader.delaysCs.length;
  const pixels = reader.width * reader.height * frameCount;
  const crew = { threads: options.threads ?? (pixels < THREADED_PIXELS ? 1 : POOL_SIZE), signal };
  const weightedFrames = new Set(options.weightedFrames?.filter((index) => index < frameCount));
  const { clip, colours } = await survey(reader, weightedFrames, crew);
  const paletteAt = palettePlanner(colours, { ...options, hasAlpha: reader.hasAlpha });

  const run = async (part: SurveyedClip, price: number, pricing?: Pricing): Promise<Attempt> => {
    const palette = paletteAt(price);
    const prices: number[] = [];
    const priceOf: Pricing['priceOf'] = (index, images) => {
      prices.push(pricing?.priceOf(index, images) ?? price);
      return prices[index];
    };
    const onFrame = (index: number): void =>
      options.onProgress?.(part === clip ? (index + 1) / frameCount : 0);
    const images = await runPass(part, { palette, pricing: { lag: pricing?.lag, priceOf }, onFrame }, crew);
    return { images, prices, palette: palette.global };
  };

  const leastPrice = priceOfLoss(loss !== 'auto' ? loss : colours.isFlatArtwork ? 0 : AUTO_LOSS);
  let bands: SurveyedClip | undefined;
  const trial = async (price: number): Promise<Forecast> => {
    bands ??= takeBands(clip);
    const { images, prices } = await run(bands, price);
    return forecastFrom(images, { prices, share: bands.share });
  };
  const attempt =
    maxBytes === undefined
      ? await run(clip, leastPrice)
      : await fit({
          maxBytes,
          leastPrice,
          pixels,
          changedPixels: colours.changedPixels,
          isFlatArtwork: colours.isFlatArtwork,
          trial: pixels >= TRIAL_PIXELS && reader.height >= TRIAL_HEIGHT ? trial : undefined,
          run: (price, pricing) => run(clip, price, pricing),
          sizeOf: (candidate) => fileLength(reader, candidate, options),
        });
  return {
    ...assemble(reader, attempt, options),
    palette: Array.from(attempt.palette, unpackColour),
    loss: lossOfPrice(forecastFrom(attempt.images, { ...attempt, share: 1 }).price),
  };
}
