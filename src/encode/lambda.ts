// Converts between the user's `loss`, which is on gifsicle's scale, and lambda: the Lagrange multiplier that says
// how much distortion (weighted squared error) one LZW code is worth. A lambda of 0 is lossless.

/** About the lowest factor at which, on all footage tried, our file is no larger than gifsicle's at the same loss. */
const LAMBDA_PER_LOSS = 4;
const LOSSLESS_WEIGHING_LAMBDA = 8;

/** In ordinary footage, bytes are in proportion to `lambda ^ -RATE_SLOPE`. */
export const RATE_SLOPE = 0.33;

/** The most loss that goes unnoticed. */
export const AUTO_LOSS = 20;
/** Beyond this, a GIF is not worth watching. */
export const MAX_LOSS = 1000;

export function lambdaOfLoss(loss: number): number {
  return loss * LAMBDA_PER_LOSS;
}

/** Any loss at all is reported as at least 1. */
export function lossOfLambda(lambda: number): number {
  return lambda === 0 ? 0 : Math.max(1, Math.round(lambda / LAMBDA_PER_LOSS));
}

/** Lossless coding must still weigh a palette's error against its bytes, so for that it uses a small lambda. */
export function lambdaForWeighing(lambda: number): number {
  return lambda || LOSSLESS_WEIGHING_LAMBDA;
}
