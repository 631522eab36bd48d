import { encodeFrames } from './encode.ts';
import { platform } from './platform/node.ts';
import type { Encoded, EncodeOptions } from './types.ts';

/** Frames that are all in memory. What `decodeGif` returns is one. */
export interface Animation {
  readonly width: number;
  readonly height: number;
  readonly frames: readonly {
    /** Four bytes a pixel, as in a canvas's `ImageData`. An alpha under 128 is transparent. */
    readonly rgba: Uint8Array | Uint8ClampedArray;
    /** In hundredths of a second. Browsers play 0 and 1 as 10. */
    readonly delayCs: number;
  }[];
}

/** Makes a small GIF of RGBA frames. For more frames than fit in memory, use `encodeFrames`. */
export async function encodeGif(
  { width, height, frames }: Animation,
  options: EncodeOptions = {},
): Promise<Encoded> {
  if (!Array.isArray(frames)) throw new TypeError('frames must be a list of { rgba, delayCs }');
  for (const [index, frame] of frames.entries()) {
    if (frame?.rgba?.BYTES_PER_ELEMENT === 1 && frame.rgba.length === width * height * 4) continue;
    throw new TypeError(
      `frames[${index}].rgba must be a byte array of width × height × 4 = ${width * height * 4} bytes`,
    );
  }
  return encodeFrames(
    {
      width,
      height,
      delaysCs: frames.map(({ delayCs }) => delayCs),
      hasAlpha: await hasAlpha(frames, options.signal),
      read: (index, rgba) => rgba.set(frames[index].rgba),
    },
    options,
  );
}

async function hasAlpha(frames: Animation['frames'], signal: AbortSignal | undefined): Promise<boolean> {
  for (const { rgba } of frames) {
    if (hasTransparency(rgba)) return true;
    await platform.yieldToEventLoop();
    signal?.throwIfAborted();
  }
  return false;
}

function hasTransparency(rgba: ArrayLike<number>): boolean {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] < 128) return true;
  return false;
}
