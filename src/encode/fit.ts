// Finds the least loss at which a GIF fits its limit, usually in one pass and a few trials on bands.
import { clamp, sum } from '../system/numbers.ts';
import { imageBytes } from './assemble.ts';
import { type Forecast, forecastFrom, priceFor, totalBytes, withSlopeFrom } from './forecast.ts';
import type { CodedImage } from './frame-task.ts';
import { priceOfLoss, WORST_LOSS } from './loss.ts';
import type { Pricing } from './pass.ts';
import { AIM, steer } from './steer.ts';
import { TooLargeError } from './too-large.ts';

/** The outcome of a pass. */
export interface Attempt {
  readonly images: readonly CodedImage[];
  readonly prices: readonly number[];
  readonly palette: Uint32Array;
}

export interface Fitting {
  readonly maxBytes: number;
  /** The price of the loss that was asked for. */
  readonly leastPrice: number;
  /** In all frames, and those that differ from the frame before. */
  readonly pixels: number;
  readonly changedPixels: number;
  /** Such pictures' sizes say little about their price. */
  readonly isFlatArtwork: boolean;
  /** Foretells the whole from a few bands. Missing when the clip is too small to need it. */
  readonly trial: ((price: number) => Promise<Forecast>) | undefined;
  /** Codes everything, with the palette that suits `price`. */
  run(price: number, pricing?: Pricing): Promise<Attempt>;
  sizeOf(attempt: Attempt): number;
}

const CLOSE_ENOUGH = 0.95;
/** Stands in for 0 once lossless coding is known not to fit. */
const TINY_PRICE = 0.01;
/** A plain pass is tried first when the forecast is this far under the limit. Nearer, a steered one does as well. */
const DOUBT = 1.15;
/** A lossless forecast is rarely out by more than this factor. */
const LOSSLESS_DOUBT = 1.4;
/** Ordinary footage takes two bits for each changed pixel at about this price, and hardly ever this many. */
const PRICE_AT_TWO_BITS = 150;
const AMPLE_BITS = 7;
/** A forecast holds for prices within this factor of its own. */
const REACH = 2;
/** Lossless coding takes about the bytes of the first price, and never as few as the second. */
const NEARLY_LOSSLESS_PRICE = 8;
const PLAINLY_LOSSY_PRICE = 100;
/** A rise of this factor saves about as many bytes as landing short can waste. */
const SLIGHT_RISE = 1.4;
const HEADER_BYTES = 800;
const MOST_TRIALS = 4;
const STEERED_PASSES = 3;
const MOST_PASSES = 14;

export async function fit(fitting: Fitting): Promise<Attempt> {
  const { maxBytes, leastPrice } = fitting;
  // What stays still is coded far more finely than its price says, so it stays watchable for longer.
  const stillness = clamp(Math.sqrt(fitting.pixels / fitting.changedPixels), 1, 4);
  const range = {
    least: leastPrice || TINY_PRICE,
    most: Math.max(leastPrice, priceOfLoss(WORST_LOSS) * stillness),
  };
  const { forecast, mayFitAsAsked } = await scout(fitting, range.most);
  const found = forecast && !mayFitAsAsked ? await search(fitting, forecast, range) : undefined;
  // Loss may rise only if it must, so a price that barely rose is checked against a plain pass.
  if (found && !barelyRose(found, leastPrice)) return found;
  const plain = await fitting.run(leastPrice);
  if (fitting.sizeOf(plain) <= maxBytes) return plain;
  if (found) return found;
  const measured = forecastFrom(plain.images, { ...plain, share: 1, slope: forecast?.slope });
  return search(
    fitting,
    leastPrice > 0 ? measured : (forecast ?? { ...measured, price: NEARLY_LOSSLESS_PRICE }),
    range,
  );
}

function barelyRose(attempt: Attempt, leastPrice: number): boolean {
  const { price } = forecastFrom(attempt.images, { ...attempt, share: 1 });
  return price > leastPrice && price < leastPrice * SLIGHT_RISE;
}

/** Steers a few passes, each better informed than the last. Then it bisects, which is slow but sure. */
async function search(
  fitting: Fitting,
  first: Forecast,
  { least, most }: { least: number; most: number },
): Promise<Attempt> {
  const { maxBytes } = fitting;
  // The highest price that was too large, and the lowest that was too small.
  const bracket = { over: 0, under: Infinity };
  let forecast = first;
  let budget = maxBytes - Math.min(HEADER_BYTES, maxBytes / 4);
  let smallest = Infinity;
  let best: { attempt: Attempt; size: number } | undefined;

  for (let pass = 0; bracket.over < most && (pass < MOST_PASSES || !best); pass++) {
    let price = pass < MOST_PASSES ? clamp(priceFor(forecast, budget * AIM), least, most) : most;
    if (price <= bracket.over || price >= bracket.under) {
      price = Math.sqrt(Math.max(bracket.over, least) * Math.min(bracket.under, most));
    }
    const isSteered = pass < STEERED_PASSES && price < most;
    const attempt = await fitting.run(
      price,
      isSteered ? steer(forecast, { start: price, least, most, budget }) : undefined,
    );
    const size = fitting.sizeOf(attempt);
    if (size <= maxBytes) {
      if (size >= maxBytes * CLOSE_ENOUGH || attempt.prices.every((used) => used === least)) return attempt;
      if (size > (best?.size ?? 0)) best = { attempt, size };
    }
    smallest = Math.min(smallest, size);
    if (!isSteered) bracket[size > maxBytes ? 'over' : 'under'] = price;
    const measured = forecastFrom(attempt.images, { ...attempt, share: 1, slope: forecast.slope });
    forecast = pass > 0 ? withSlopeFrom(forecast, measured) : measured;
    budget = Math.max(1, maxBytes - (size - sum(attempt.images.map(imageBytes))));
  }
  if (!best) throw new TooLargeError(maxBytes, smallest);
  return best.attempt;
}

/** Homes in on the price with trials, and says whether the loss that was asked for is worth a plain pass. */
async function scout(
  { trial, maxBytes, leastPrice, changedPixels, isFlatArtwork }: Fitting,
  most: number,
): Promise<{ forecast?: Forecast; mayFitAsAsked: boolean }> {
  const bitsForEachChange = (maxBytes * 8) / changedPixels;
  if (!trial || isFlatArtwork || bitsForEachChange > AMPLE_BITS) return { mayFitAsAsked: true };
  const lowest = leastPrice || NEARLY_LOSSLESS_PRICE;
  let price = clamp(PRICE_AT_TWO_BITS * (2 / bitsForEachChange) ** 2, lowest, most);
  let forecast = await trial(price);
  for (let trials = 1; trials < MOST_TRIALS; trials++) {
    const wanted = clamp(priceFor(forecast, maxBytes * AIM), lowest, most);
    if (wanted < price * REACH && wanted > price / REACH) break;
    price = wanted;
    forecast = withSlopeFrom(forecast, await trial(price));
  }
  if (leastPrice > 0) {
    return { forecast, mayFitAsAsked: priceFor(forecast, maxBytes / DOUBT) <= leastPrice };
  }
  const isNear = priceFor(forecast, maxBytes) < PLAINLY_LOSSY_PRICE;
  return { forecast, mayFitAsAsked: isNear && totalBytes(await trial(0)) < maxBytes * LOSSLESS_DOUBT };
}
