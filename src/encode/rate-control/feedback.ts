// Rate control within a pass: adjusts lambda as frames are coded, so that the pass meets its budget while quality
// stays even.

import { clamp, sum } from '../../system/numbers.ts';
import { codeBytes, imageBytes } from '../assemble.ts';
import type { LambdaSchedule } from '../pass.ts';
import type { Forecast } from './forecast.ts';

/** The share of the budget to aim for. */
export const TARGET_FILL = 0.983;
/**
 * By the end of a pass, the target widens by these shares. Hitting it exactly would need a sharp change in
 * quality.
 */
const LATE_TOLERANCE = { below: 0.012, above: 0.01 };
/** Lambda stays within this factor of its start. If the forecast is further out than that, a new pass does better. */
const MAX_SWING = 1.7;
/**
 * The correction starts as if this share of the budget had been forecast exactly, so a few frames cannot
 * upset it.
 */
const PRIOR_SHARE = 0.03;
/**
 * A pass that has kept to the lowest lambda goes on doing so while it may fit, since once lambda has risen only another
 * pass can show that it had to. This is how far its forecast may be over the budget at the start. It dwindles to 0.
 */
const EARLY_DOUBT = 0.05;

export function feedbackSchedule(
  forecast: Forecast,
  { start, min, max, budgetBytes }: { start: number; min: number; max: number; budgetBytes: number },
): LambdaSchedule {
  const frameCount = forecast.codeBytes.length;
  // A longer lag lets more threads work at once, but corrects later.
  const lag = clamp(Math.round(frameCount / 12), 3, 18);
  const predict = (index: number, lambda: number): number =>
    forecast.codeBytes[index] * (forecast.lambda / lambda) ** forecast.slope;
  const lambdas: number[] = [];
  let staysLowest = start === min;
  let spentBytes = 0;
  let actualBytes = budgetBytes * PRIOR_SHARE;
  let predictedBytes = budgetBytes * PRIOR_SHARE;
  let codeBytesLeft = sum(forecast.codeBytes);
  let overheadBytesLeft = sum(forecast.overheadBytes);

  return {
    lag,
    lambdaFor(index, images) {
      // Frames up to `known` have real sizes. Those from there to `index` have a lambda, but are still being coded.
      const known = index - lag;
      if (known >= 0) {
        spentBytes += imageBytes(images[known]);
        overheadBytesLeft -= forecast.overheadBytes[known];
      }
      // The first frame paints everything, so its error says little about the forecast for the others.
      if (known > 0) {
        actualBytes += codeBytes(images[known]);
        predictedBytes += predict(known, lambdas[known]);
      }
      const correction = actualBytes / predictedBytes;
      let committed = spentBytes + overheadBytesLeft;
      for (let at = Math.max(0, known + 1); at < index; at++)
        committed += correction * predict(at, lambdas[at]);

      // If the remaining frames would miss the target at the last lambda, solve for the lambda that meets it.
      let lambda = lambdas.at(-1) ?? start;
      const remaining = correction * codeBytesLeft * (forecast.lambda / lambda) ** forecast.slope;
      const progress = committed / (committed + remaining);
      staysLowest &&=
        known <= 0 || committed + remaining <= budgetBytes * (1 + EARLY_DOUBT * (1 - progress) ** 2);
      if (known > 0 && remaining > 0 && !staysLowest) {
        const low = budgetBytes * (TARGET_FILL - LATE_TOLERANCE.below * progress ** 2);
        const high = budgetBytes * (TARGET_FILL + LATE_TOLERANCE.above * progress ** 2);
        const allowed = clamp(committed + remaining, low, high) - committed;
        lambda *= (remaining / Math.max(allowed, 1)) ** (1 / forecast.slope);
        lambda = Math.max(min, start / MAX_SWING, Math.min(max, start * MAX_SWING, lambda));
      }
      codeBytesLeft -= forecast.codeBytes[index];
      lambdas.push(lambda);
      return lambda;
    },
  };
}
