// What can be wrong with a file, and the limits that keep a hostile one from exhausting the machine.

/** A file that is not a GIF, ends early, is damaged, or exceeds a limit. */
export class GifError extends Error {
  override readonly name: string = 'GifError';
  readonly code: 'not-gif' | 'truncated' | 'corrupt' | 'limit';
  /** How many bytes into the file it was noticed. */
  readonly offset: number;

  constructor(code: GifError['code'], message: string, offset: number) {
    super(message);
    this.code = code;
    this.offset = offset;
  }
}

/** Limits, and what to do about damage. */
export interface DecodeOptions {
  /** For the screen, and for any one image. The default is 2²⁶, which is 8192 × 8192. */
  readonly maxPixels?: number;
  /** The default is 100,000. */
  readonly maxFrames?: number;
  /** The sum over all frames, each counted as at least the screen. The default is 2³², or 2²⁸ for `decodeGif`. */
  readonly maxTotalPixels?: number;
  /** Called when the file is damaged; decoding then keeps what it can. Without it, the fault is thrown. */
  readonly onFault?: (fault: GifError) => void;
}

export type Limits = Required<Omit<DecodeOptions, 'onFault'>>;

export function resolveLimits(options: DecodeOptions): Limits {
  const { maxPixels = 2 ** 26, maxFrames = 100_000, maxTotalPixels = 2 ** 32 } = options;
  const limits = { maxPixels, maxFrames, maxTotalPixels };
  for (const [name, value] of Object.entries(limits)) {
    if (!(value >= 0)) throw new RangeError(`${name} must be a number from 0 up, not ${value}`);
  }
  return limits;
}
