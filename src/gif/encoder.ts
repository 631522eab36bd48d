// Writing raw blocks as a GIF.
import { concatBytes } from './bytes.ts';
import { interlace } from './interlace.ts';
import { encodeLzw, minCodeSizeFor } from './lzw/encode.ts';
import type { GifBlock, GifHeader, ImageBlock, RawGif } from './types.ts';
import {
  colourTableBits,
  needsControl,
  writeCompressedImage,
  writeExtension,
  writeHeader,
  writeTrailer,
} from './write.ts';

/** A streaming encoder: each call returns the next bytes of the file, and nothing is kept. */
export class GifEncoder {
  readonly #globalPalette: Uint8Array | undefined;
  /** The header, until it has been returned. */
  #pending: Uint8Array[];
  #hasEnded = false;
  /** Once one image has a Graphic Control Extension, every later one gets one: see `CompressedImage`. */
  #repeatsControl = false;

  constructor(header: GifHeader) {
    this.#globalPalette = header.palette;
    this.#pending = [writeHeader(header)];
  }

  write(block: GifBlock): Uint8Array {
    return this.#emit(block.type === 'image' ? this.#writeImage(block) : writeExtension(block));
  }

  end(): Uint8Array {
    const bytes = this.#emit(writeTrailer());
    this.#hasEnded = true;
    return bytes;
  }

  #emit(bytes: Uint8Array): Uint8Array {
    if (this.#hasEnded) throw new Error('the GIF has already ended');
    return concatBytes([...this.#pending.splice(0), bytes]);
  }

  #writeImage(image: ImageBlock): Uint8Array {
    const { width, height, pixels, palette = this.#globalPalette } = image;
    if (!(pixels instanceof Uint8Array) || pixels.length !== width * height) {
      throw new RangeError(`pixels must be a Uint8Array of ${width} × ${height} palette indexes`);
    }
    if (!palette) throw new RangeError('an image needs a palette when the header has none');
    const entries = 1 << colourTableBits(palette.length / 3);
    const minCodeSize = minCodeSizeFor(pixels);
    const badIndex =
      entries < 1 << minCodeSize
        ? pixels.find((index) => index >= entries && index !== image.transparentIndex)
        : undefined;
    if (badIndex !== undefined)
      throw new RangeError(`pixels holds index ${badIndex}, which the palette lacks`);
    const data = encodeLzw(image.interlaced ? interlace(pixels, image) : pixels, minCodeSize);
    this.#repeatsControl ||= needsControl(image);
    return writeCompressedImage({ ...image, minCodeSize, data, repeatsControl: this.#repeatsControl });
  }
}

/** The inverse of `readGif`. */
export function writeGif(gif: RawGif): Uint8Array {
  const encoder = new GifEncoder(gif);
  return concatBytes([...gif.blocks.map((block) => encoder.write(block)), encoder.end()]);
}
