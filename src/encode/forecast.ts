// Predicts each frame's size at any price, from its size at one.
import { clamp, sum } from '../system/numbers.ts';
import { codeBytes, overheadBytes } from './assemble.ts';
import type { CodedImage } from './frame-task.ts';

export interface Forecast {
  readonly price: number;
  /** For each frame, the bytes of its codes at that price, and those that do not depend on it. */
  readonly codes: readonly number[];
  readonly overheads: readonly number[];
  /** Codes shrink as `price ^ -slope`. */
  readonly slope: number;
}

const USUAL_SLOPE = 0.33;
/** A whole frame takes fewer bytes than its bands suggest, since its dictionary has longer to learn. */
const BAND_POWER = 0.94;

/** From images that covered `share` of the picture, each at its own price. */
export function forecastFrom(
  images: readonly CodedImage[],
  { prices, share, slope = USUAL_SLOPE }: { prices: readonly number[]; share: number; slope?: number },
): Forecast {
  const sizes = images.map((image) => codeBytes(image) / share ** BAND_POWER);
  const price = typicalPrice(prices, sizes);
  return {
    price,
    codes: sizes.map((size, index) => (price === 0 ? size : size * (prices[index] / price) ** slope)),
    overheads: images.map(overheadBytes),
    slope,
  };
}

/** The geometric mean, by bytes. */
function typicalPrice(prices: readonly number[], sizes: readonly number[]): number {
  if (prices.every((price) => price === prices[0])) return prices[0];
  return Math.exp(sum(prices.map((price, index) => Math.log(price) * sizes[index])) / sum(sizes));
}

export function totalBytes(forecast: Forecast): number {
  return sum(forecast.codes) + sum(forecast.overheads);
}

/** Takes the slope from two forecasts made the same way, if their prices are far enough apart to tell. */
export function withSlopeFrom(earlier: Forecast, later: Forecast): Forecast {
  const run = earlier.price > 0 && later.price > 0 ? Math.log(later.price / earlier.price) : 0;
  if (Math.abs(run) < 0.15) return later;
  const slope = Math.log(totalBytes(earlier) / totalBytes(later)) / run;
  return { ...later, slope: clamp(slope, 0.08, 0.7) };
}

/** The price at which the frames would come to this many bytes. */
export function priceFor(forecast: Forecast, bytes: number): number {
  // Overheads shrink too in the end, as frames merge and lose their palettes.
  const codes = Math.max(bytes - sum(forecast.overheads), bytes / 2);
  const excess = totalBytes(forecast) - bytes;
  return forecast.price * Math.max(0.01, (codes + excess) / codes) ** (1 / forecast.slope);
}
