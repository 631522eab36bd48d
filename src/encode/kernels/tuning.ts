// The constants of the rate-distortion model. The encoder minimises distortion + lambda × codes, where
// distortion is weighted squared error. "In lambdas" means that a constant is multiplied by lambda.

/** The scale of Cb and Cr differences, where luma's is 1. */
export const BLUE_WEIGHT: f32 = 0.7;
export const RED_WEIGHT: f32 = 0.9;
/** Their further scale when shades are chosen for letters. */
export const HUE_STRESS: f32 = 3.5;

/** Texture masking: a block's weight is `(knee / (knee + mean squared gradient)) ^ power`. */
export const TEXTURE_KNEE: f32 = 18;
export const TEXTURE_POWER: f32 = 0.6;
/** A block takes this much of its masking from its four neighbours, since an edge hides little beside it. */
export const NEIGHBOURS_SHARE: f32 = 0.5;
/** Luminance masking: error shows more in the dark, so the weight is multiplied by `(128 / (luma + 30)) ^ power`. */
export const DARK_POWER: f32 = 0.5;

/** The weighted change, in lambdas, at which a block is as likely to be repainted as kept. */
export const STILL_CHANGE: f32 = 0.05;
/** A block's weight is multiplied by `persistence ^ power`. */
export const PERSISTENCE_POWER: f32 = 0.8;
/** The largest share of a denoised pixel that comes from later frames. */
export const DENOISE_STRENGTH: f32 = 0.9;
/** The weighted squared difference, in lambdas, that halves that share. Larger differences are taken for motion. */
export const DENOISE_THRESHOLD: f32 = 0.3;

/** What a string scores for each pixel that it covers, in lambdas. It stands for the rate that is saved. */
export const PIXEL_REWARD: f32 = 0.11;
/** A string is pruned once it costs this many lambdas more than the best string of the same length. */
export const BEAM_WIDTH: f32 = 0.2;
/** With more candidate chunks than this, the beam narrows in proportion. */
export const BEAM_CHUNKS: f32 = 8;
/** The search stops once the score has fallen this many lambdas below its peak. */
export const MAX_SCORE_DROP: f32 = 0.5;
/** A kept pixel's distortion is scaled by this, since runs of kept pixels are the cheapest strings to reuse. */
export const KEEP_SCALE: f32 = 0.9;
/** The distortion, in lambdas, that is ignored in a kept pixel whose block is still. */
export const STILL_ALLOWANCE: f32 = 0.06;

/** A stretch of a row is worth painting if that removes this many lambdas of distortion, beyond its rate. */
export const MIN_PAINT_GAIN: f32 = 3;
/** The rate that is assumed for that test, in codes for each pixel. */
export const CODES_PER_PIXEL: f32 = 0.06;

/** Emphasised pixels weigh so much that this squared error costs one lambda, whatever lambda is. */
export const EMPHASIS_TOLERANCE: f32 = 100;

/** The rate of a palette entry's own three bytes, in codes. */
export const ENTRY_CODES: f32 = 2.1;
/** More colours make shorter strings. One more entry adds this many codes × painted pixels / entries. */
export const ALPHABET_CODES: f32 = 0.004;
/**
 * The distortion that a local palette saves is multiplied by this, since fewer of its colours go unused under
 * loss.
 */
export const LOCAL_GAIN: f32 = 1.4;
