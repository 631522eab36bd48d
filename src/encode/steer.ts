// Nudges the price as frames are written, so that a pass lands on its budget with even quality.

import { clamp, sum } from '../system/numbers.ts';
import { codeBytes, imageBytes } from './assemble.ts';
import type { Forecast } from './forecast.ts';
import type { Pricing } from './pass.ts';

/** The share of the budget to aim for. Late in the pass, nearly is better than a swerve. */
export const AIM = 0.983;
const LATE_SLACK = { below: 0.022, above: 0.01 };
/** The price stays within this factor of where it began. A forecast that far out needs a new pass. */
const MOST_SWING = 1.7;
/** The forecast is trusted as much as this share of the budget in real bytes. */
const TRUST = 0.03;

export function steer(
  forecast: Forecast,
  { start, least, most, budget }: { start: number; least: number; most: number; budget: number },
): Pricing {
  const frameCount = forecast.codes.length;
  const lag = clamp(Math.round(frameCount / 12), 3, 18);
  const expected = (index: number, price: number): number =>
    forecast.codes[index] * (forecast.price / price) ** forecast.slope;
  const prices: number[] = [];
  let spent = 0;
  let real = budget * TRUST;
  let foreseen = budget * TRUST;
  let codesAhead = sum(forecast.codes);
  let overheadsAhead = sum(forecast.overheads);

  return {
    lag,
    priceOf(index, images) {
      const known = index - lag;
      if (known >= 0) {
        spent += imageBytes(images[known]);
        overheadsAhead -= forecast.overheads[known];
      }
      // The first frame paints everything, so it says little of the others.
      if (known > 0) {
        real += codeBytes(images[known]);
        foreseen += expected(known, prices[known]);
      }
      const bias = real / foreseen;
      let committed = spent + overheadsAhead;
      for (let at = Math.max(0, known + 1); at < index; at++) committed += bias * expected(at, prices[at]);

      let price = prices.at(-1) ?? start;
      const ahead = bias * codesAhead * (forecast.price / price) ** forecast.slope;
      if (known > 0 && ahead > 0) {
        const lateness = committed / (committed + ahead);
        const low = budget * (AIM - LATE_SLACK.below * lateness ** 2);
        const high = budget * (AIM + LATE_SLACK.above * lateness ** 2);
        const allowed = clamp(committed + ahead, low, high) - committed;
        price *= (ahead / Math.max(allowed, 1)) ** (1 / forecast.slope);
        price = Math.max(least, start / MOST_SWING, Math.min(most, start * MOST_SWING, price));
      }
      codesAhead -= forecast.codes[index];
      prices.push(price);
      return price;
    },
  };
}
