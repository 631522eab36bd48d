// Rate control: finds the lowest lambda at which a GIF fits in `maxBytes`. It is two-pass rate control with a cheap
// first pass, and usually codes the whole clip only once.
//
//   1. `estimateLambda` codes a sample of the rows, to forecast each frame's size at any lambda (`forecast.ts`).
//   2. `searchLambda` codes the whole clip, correcting lambda as the real sizes come in (`feedback.ts`).
//   3. If the file misses the limit, or is well under it, the next pass starts from the sizes just measured.
import { clamp, sum } from '../../system/numbers.ts';
import type { AnalysedClip } from '../analyse.ts';
import { imageBytes } from '../assemble.ts';
import { lambdaOfLoss, MAX_LOSS } from '../lambda.ts';
import type { LambdaSchedule, PassResult } from '../pass.ts';
import { TooLargeError } from '../too-large.ts';
import { feedbackSchedule, TARGET_FILL } from './feedback.ts';
import {
  extraBytesAt,
  type Forecast,
  forecastFrom,
  lambdaForBytes,
  meanLambda,
  sampleRows,
  totalBytes,
  usualSlopeAt,
  withSlopeFrom,
} from './forecast.ts';

export interface RateControlJob {
  readonly clip: AnalysedClip;
  readonly maxBytes: number;
  /** The lambda of the loss that was asked for. Rate control only ever raises it. */
  readonly requestedLambda: number;
  /** See `ColourAnalysis`. */
  readonly changedPixels: number;
  readonly isFlatArtwork: boolean;
  /** Codes a clip with the palette that suits `lambda`. Without a schedule, every frame uses that lambda. */
  encodePass(clip: AnalysedClip, lambda: number, schedule?: LambdaSchedule): Promise<PassResult>;
  fileBytes(result: PassResult): number;
}

interface LambdaRange {
  readonly min: number;
  readonly max: number;
}

/** A file is accepted if it fills at least this share of the limit. */
const MIN_FILL = 0.95;
/** The lowest lambda that is tried once lossless coding is known not to fit. */
const MIN_LOSSY_LAMBDA = 0.01;
/** Bytes hardly ever fall more slowly than this as lambda rises. See `Forecast`. */
const GENTLE_SLOPE = 0.15;
/** The lambda that a trial gives is often out by this factor. */
const TRIAL_ERROR = 1.2;
/** The guess at the header and global palette, until a pass has measured them. */
const HEADER_BYTES = 800;
/** The first passes use feedback. Later ones hold lambda constant, so that they can bisect. */
const FEEDBACK_PASSES = 3;
const MAX_PASSES = 14;

/** For a clip with fewer pixels in all, or fewer rows, trials cost more time than they save. */
const MIN_TRIAL_PIXELS = 500_000;
const MIN_TRIAL_HEIGHT = 96;
const MAX_TRIALS = 4;
/** For the first guess: the lambda at which ordinary footage takes two bits for each changed pixel, and its trend. */
const FIRST_GUESS = { lambdaAtTwoBits: 340, power: 1.9 };
/** Footage hardly ever takes this many bits for each changed pixel, so a limit that allows more needs no trial. */
const AMPLE_BITS = 7;
/** Nor does one whose first guess is this far below the requested lambda. That rarely costs a pass. */
const GUESS_MARGIN = 1.4;
/** A forecast is trusted for lambdas within this factor of the one at which it was measured. */
const FORECAST_RANGE = 3.5;
/** The requested lambda gets a pass of its own first if its forecast is under the limit by this factor. */
const FORECAST_MARGIN = 1.15;
/** A forecast of the lossless size is rarely wrong by more than this factor. */
const LOSSLESS_FORECAST_MARGIN = 1.4;
/** A lossless file is about as large as one at this lambda. Forecasts use it, as they cannot scale from 0. */
const NEARLY_LOSSLESS_LAMBDA = 8;
/** A lossless file is never as small as one at this lambda. */
const CLEARLY_LOSSY_LAMBDA = 100;

/** Throws a `TooLargeError` if the GIF does not fit at any watchable loss. */
export async function encodeWithinLimit(job: RateControlJob): Promise<PassResult> {
  const { clip, maxBytes, requestedLambda } = job;
  // Persistence gives still areas large weights, so a clip that is mostly still is watchable at a higher lambda.
  const stillness = clamp(Math.sqrt(pixelsIn(clip) / job.changedPixels), 1, 4);
  const range = {
    min: requestedLambda || MIN_LOSSY_LAMBDA,
    max: Math.max(requestedLambda, lambdaOfLoss(MAX_LOSS) * stillness),
  };
  const mayFitLosslessly = losslessCheck(job);
  const { forecast, mayFitAsRequested } = await estimateLambda(job, range.max, mayFitLosslessly);
  const found =
    forecast && !mayFitAsRequested ? await searchLambda(job, forecast, range, TRIAL_ERROR) : undefined;
  // Loss may rise only if it must. So if the requested lambda might have fitted, try that too.
  if (found) {
    if (found.lambdas.every((used) => used === requestedLambda)) return found;
    const mightHaveFitted =
      requestedLambda > 0
        ? job.fileBytes(found) + extraBytesAt(found, requestedLambda, GENTLE_SLOPE) <= maxBytes
        : await mayFitLosslessly(meanLambda(found));
    if (!mightHaveFitted) return found;
  }
  const asRequested = await job.encodePass(clip, requestedLambda);
  if (job.fileBytes(asRequested) <= maxBytes) return asRequested;
  if (found) return found;
  const measured = forecastFrom(asRequested, { slope: forecast?.slope });
  return searchLambda(
    job,
    requestedLambda > 0 ? measured : (forecast ?? { ...measured, lambda: NEARLY_LOSSLESS_LAMBDA }),
    range,
  );
}

/** Repeated frames count too. */
function pixelsIn({ width, height, frameCount, readerIndexes }: AnalysedClip): number {
  return width * height * readerIndexes[frameCount];
}

/** Says whether a lossless pass is worth trying, given the lambda that is forecast or found to meet the limit. */
type LosslessCheck = (lambda: number) => Promise<boolean>;

/** The check runs a lossless trial on sampled rows, once at most. */
function losslessCheck({ clip, encodePass, maxBytes }: RateControlJob): LosslessCheck {
  let losslessBytes: number | undefined;
  return async (lambda) => {
    if (lambda >= CLEARLY_LOSSY_LAMBDA) return false;
    if (losslessBytes === undefined) {
      const sample = sampleRows(clip);
      losslessBytes = totalBytes(forecastFrom(await encodePass(sample, 0), { areaShare: sample.areaShare }));
    }
    return losslessBytes < maxBytes * LOSSLESS_FORECAST_MARGIN;
  };
}

/**
 * Runs trials on sampled rows until one is near the lambda that meets the limit. Returns its forecast, and whether
 * the requested lambda is likely enough to fit that it should be tried first.
 */
async function estimateLambda(
  { clip, encodePass, maxBytes, requestedLambda, changedPixels, isFlatArtwork }: RateControlJob,
  maxLambda: number,
  mayFitLosslessly: LosslessCheck,
): Promise<{ forecast?: Forecast; mayFitAsRequested: boolean }> {
  const bitsPerChange = (maxBytes * 8) / changedPixels;
  const guess = FIRST_GUESS.lambdaAtTwoBits * (2 / bitsPerChange) ** FIRST_GUESS.power;
  const isAmple = bitsPerChange > AMPLE_BITS || guess * GUESS_MARGIN < requestedLambda;
  const isSmall = pixelsIn(clip) < MIN_TRIAL_PIXELS || clip.height < MIN_TRIAL_HEIGHT;
  // The size of flat artwork does not follow the forecast's power law, so trials would point to the wrong lambda.
  if (isSmall || isFlatArtwork || isAmple) return { mayFitAsRequested: true };

  const sample = sampleRows(clip);
  const trial = async (lambda: number): Promise<Forecast> =>
    forecastFrom(await encodePass(sample, lambda), {
      areaShare: sample.areaShare,
      slope: usualSlopeAt(lambda),
    });
  const minLambda = requestedLambda || NEARLY_LOSSLESS_LAMBDA;
  let lambda = clamp(guess, minLambda, maxLambda);
  let forecast = await trial(lambda);
  for (let trials = 1; trials < MAX_TRIALS; trials++) {
    const wanted = clamp(lambdaForBytes(forecast, maxBytes * TARGET_FILL), minLambda, maxLambda);
    if (wanted < lambda * FORECAST_RANGE && wanted > lambda / FORECAST_RANGE) break;
    lambda = wanted;
    forecast = withSlopeFrom(forecast, await trial(lambda));
  }
  const mayFitAsRequested =
    requestedLambda > 0
      ? lambdaForBytes(forecast, maxBytes / FORECAST_MARGIN) <= requestedLambda
      : await mayFitLosslessly(lambdaForBytes(forecast, maxBytes));
  return { forecast, mayFitAsRequested };
}

/**
 * Codes the whole clip until it fills the limit well, each pass starting from the sizes that the last one measured.
 * If feedback does not get there, it bisects, which is slow but always ends. It starts from the lowest lambda if the
 * forecast's is within a factor of `doubt` of that.
 */
async function searchLambda(
  job: RateControlJob,
  first: Forecast,
  { min, max }: LambdaRange,
  doubt: number = 1,
): Promise<PassResult> {
  const { clip, maxBytes } = job;
  // The highest constant lambda whose file was over the limit, and the lowest whose file was under it.
  const bracket = { over: 0, under: Infinity };
  let forecast = first;
  let budgetBytes = maxBytes - Math.min(HEADER_BYTES, maxBytes / 4);
  let smallestBytes = Infinity;
  let best: { result: PassResult; bytes: number } | undefined;

  for (let pass = 0; bracket.over < max && (pass < MAX_PASSES || !best); pass++) {
    let lambda =
      pass < MAX_PASSES ? clamp(lambdaForBytes(forecast, budgetBytes * TARGET_FILL), min, max) : max;
    if (pass === 0 && lambda < min * doubt) lambda = min;
    if (lambda <= bracket.over || lambda >= bracket.under) {
      lambda = Math.sqrt(Math.max(bracket.over, min) * Math.min(bracket.under, max));
    }
    const hasFeedback = pass < FEEDBACK_PASSES && lambda < max;
    const schedule = hasFeedback
      ? feedbackSchedule(forecast, { start: lambda, min, max, budgetBytes })
      : undefined;
    const result = await job.encodePass(clip, lambda, schedule);
    const bytes = job.fileBytes(result);
    if (bytes <= maxBytes) {
      if (bytes >= maxBytes * MIN_FILL || result.lambdas.every((used) => used === min)) return result;
      if (bytes > (best?.bytes ?? 0)) best = { result, bytes };
    }
    smallestBytes = Math.min(smallestBytes, bytes);
    if (!hasFeedback) bracket[bytes > maxBytes ? 'over' : 'under'] = lambda;
    const measured = forecastFrom(result, { slope: forecast.slope });
    forecast = pass > 0 ? withSlopeFrom(forecast, measured) : measured;
    budgetBytes = Math.max(1, maxBytes - (bytes - sum(result.images.map(imageBytes))));
  }
  if (!best) throw new TooLargeError(maxBytes, smallestBytes);
  return best.result;
}
