/**
 * Raise this whenever the same spec and sources would give other pixels. Every GIF then becomes stale, and cached
 * frames are decoded again. The tests in test/released/ fail if pixels change while it does not.
 */
export const ENCODER_VERSION = 9;
