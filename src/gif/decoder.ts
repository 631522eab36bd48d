// Parses a GIF as its bytes arrive. Section numbers are those of the GIF89a specification.
import { fromLatin1, readUint16 } from './bytes.ts';
import { type DecodeOptions, GifError, type Limits, resolveLimits } from './errors.ts';
import {
  BLOCK_TERMINATOR,
  COLOUR_TABLE_FLAG,
  COLOUR_TABLE_SIZE_MASK,
  EXTENSION_INTRODUCER,
  GRAPHIC_CONTROL_LABEL,
  IMAGE_SEPARATOR,
  INTERLACE_FLAG,
  TRAILER,
} from './format.ts';
import { InputBuffer } from './input-buffer.ts';
import { deinterlace } from './interlace.ts';
import { LzwDecoder } from './lzw/decode.ts';
import { DEFAULT_CONTROL, readExtension, readGraphicControl, readRectangle } from './read.ts';
import type {
  GifBlock,
  GifHeader,
  GraphicControl,
  ImageBlock,
  ImageDescription,
  Rectangle,
} from './types.ts';

/** The header comes first, then each block as it completes. */
export type GifEvent = ({ readonly type: 'header' } & GifHeader) | GifBlock;

/** The parser is a coroutine: it yields `undefined` to wait for bytes. */
type Parsing<Result = void> = Generator<GifEvent | undefined, Result, void>;

/** A streaming decoder of raw blocks, which holds one image at a time. */
export class GifDecoder {
  readonly #input = new InputBuffer();
  readonly #lzw = new LzwDecoder();
  readonly #limits: Limits;
  readonly #onFault: DecodeOptions['onFault'];
  readonly #parser: Parsing = this.#parseFile();
  /** The image whose data is being decoded. */
  #currentImage: ImageDescription | undefined;
  #isFinished = false;
  #screenPixels = 0;
  #totalPixels = 0;
  #imageCount = 0;

  constructor(options: DecodeOptions = {}) {
    this.#limits = resolveLimits(options);
    this.#onFault = options.onFault;
  }

  /** How many bytes have been parsed. After the trailer, that is the length of the GIF. */
  get bytesRead(): number {
    return this.#input.offset;
  }

  /** Takes a chunk of any size. It is parsed only as far as the result is iterated. */
  push(chunk: Uint8Array): Generator<GifEvent, void, void> {
    if (!(chunk instanceof Uint8Array)) throw new TypeError('the bytes of a GIF must be a Uint8Array');
    if (!this.#isFinished) this.#input.append(chunk);
    return this.#events();
  }

  /** Says that no more will come. Iterate the result for what was still pending. */
  end(): Generator<GifEvent, void, void> {
    this.#input.hasEnded = true;
    return this.#events();
  }

  /** As much as has arrived of the image that is being decoded, if one is. */
  partialImage(): ImageBlock | undefined {
    return this.#currentImage && this.#imageSoFar(this.#currentImage);
  }

  *#events(): Generator<GifEvent, void, void> {
    for (;;) {
      const { value, done } = this.#parser.next();
      if (done) {
        this.#isFinished = true;
        return;
      }
      if (value === undefined) return this.#input.release();
      yield value;
    }
  }

  *#parseFile(): Parsing {
    yield* this.#parseHeader();
    try {
      yield* this.#parseBlocks();
    } catch (thrown) {
      if (!(thrown instanceof EndOfInput)) throw thrown;
      this.#report(
        'truncated',
        `the file ends early, after ${this.#imageCount - (this.#currentImage ? 1 : 0)} whole frames`,
      );
      const image = this.partialImage();
      this.#currentImage = undefined;
      if (image) yield image;
    }
  }

  /**
   * The Header, Logical Screen Descriptor and Global Color Table (sections 17 to 19). A fault here is always
   * thrown, since there is nothing to keep.
   */
  *#parseHeader(): Parsing {
    let signature = '';
    try {
      signature = fromLatin1(yield* this.#take(6));
      if (signature !== 'GIF87a' && signature !== 'GIF89a') throw this.#fault('not-gif', 'this is not a GIF');
      const fields = yield* this.#take(7);
      const [flags, backgroundIndex, aspect] = fields.subarray(4);
      const screen = { width: readUint16(fields, 0), height: readUint16(fields, 2) };
      this.#screenPixels = this.#checkSize('the screen', screen);
      yield {
        type: 'header',
        version: signature === 'GIF87a' ? '87a' : '89a',
        ...screen,
        ...(yield* this.#parseColourTable(flags)),
        backgroundIndex,
        ...(aspect === 0 ? {} : { aspectRatio: (aspect + 15) / 64 }),
      };
    } catch (thrown) {
      if (!(thrown instanceof EndOfInput)) throw thrown;
      throw signature
        ? this.#fault('truncated', 'the file ends in its header')
        : this.#fault('not-gif', 'this is not a GIF');
    }
  }

  /**
   * Everything up to the Trailer (appendix B). A Graphic Control Extension is not yielded: it becomes part of the
   * image or plain text that follows it.
   */
  *#parseBlocks(): Parsing {
    const input = this.#input;
    let control = DEFAULT_CONTROL;
    let controlBytes = 0;
    for (;;) {
      while (input.available === 0 && !input.hasEnded) yield;
      // Tolerated: no Trailer, if the file ends between images.
      if (input.available === 0 && this.#imageCount > 0 && controlBytes === 0) return;
      const start = input.offset;
      const [introducer] = yield* this.#take(1);
      if (introducer === TRAILER) return;
      if (introducer === IMAGE_SEPARATOR) {
        const image = yield* this.#parseImage(control);
        yield { ...image, byteLength: input.offset - start + controlBytes };
        [control, controlBytes] = [DEFAULT_CONTROL, 0];
      } else if (introducer === EXTENSION_INTRODUCER) {
        const [label] = yield* this.#take(1);
        const subBlocks = yield* this.#parseSubBlocks();
        if (label === GRAPHIC_CONTROL_LABEL) {
          [control, controlBytes] = [readGraphicControl(subBlocks[0]), input.offset - start];
          continue;
        }
        const block = readExtension(label, subBlocks, control);
        if (block.type === 'plainText') [control, controlBytes] = [DEFAULT_CONTROL, 0];
        yield block;
      } else if (introducer !== BLOCK_TERMINATOR) {
        // Tolerated: an extra Block Terminator. After any other byte, the next block cannot be found.
        return this.#report('corrupt', `byte ${start} starts no known kind of block`);
      }
    }
  }

  /**
   * The Image Descriptor, Local Color Table and Table Based Image Data (sections 20 to 22). Tolerated: too few or
   * too many pixels, and a missing Clear or End of Information code.
   */
  *#parseImage(control: GraphicControl): Parsing<ImageBlock> {
    const input = this.#input;
    const lzw = this.#lzw;
    const fields = yield* this.#take(9);
    const area = readRectangle(fields);
    const pixelCount = this.#countImage(area);
    yield* this.#waitFor(1);
    // Tolerated: an empty last image with neither colour table nor data.
    if (pixelCount === 0 && input.bytes[input.at] === TRAILER) {
      return { type: 'image', ...area, ...control, pixels: new Uint8Array(0), decodedPixels: 0 };
    }
    const interlaced = (fields[8] & INTERLACE_FLAG) !== 0;
    const description = { ...area, ...control, ...(yield* this.#parseColourTable(fields[8])), interlaced };
    const dataStart = input.offset;
    const [minCodeSize] = yield* this.#take(1);
    lzw.start(minCodeSize, pixelCount);
    this.#currentImage = description;

    // Each sub-block is decoded as far as it has arrived, so that a partial image can be shown.
    for (;;) {
      if (input.available === 0) yield* this.#waitFor(1);
      let remaining = input.takeByte();
      if (remaining === BLOCK_TERMINATOR) break;
      while (remaining > 0) {
        if (input.available === 0) yield* this.#waitFor(1);
        const length = Math.min(remaining, input.available);
        lzw.decode(input.bytes, input.at, input.at + length);
        input.at += length;
        remaining -= length;
      }
    }
    this.#currentImage = undefined;
    if (lzw.state === 'corrupt')
      this.#report('corrupt', `the pixels of frame #${this.#imageCount - 1} are damaged`);
    return { ...this.#imageSoFar(description), dataByteLength: input.offset - dataStart };
  }

  #imageSoFar(description: ImageDescription): ImageBlock {
    const { decodedPixels } = this.#lzw;
    const stored = this.#lzw.pixels();
    const pixels = description.interlaced
      ? deinterlace(stored.subarray(0, decodedPixels), description)
      : stored;
    return { type: 'image', ...description, pixels, decodedPixels };
  }

  /** Checks an image against the limits before anything is allocated for it. Returns its number of pixels. */
  #countImage(area: Rectangle): number {
    const { maxFrames, maxTotalPixels } = this.#limits;
    const pixelCount = this.#checkSize(`frame #${this.#imageCount}`, area);
    // The compositor gives an empty screen the size of the first image that reaches any pixel.
    this.#screenPixels ||= this.#checkSize('the screen', {
      width: area.left + area.width,
      height: area.top + area.height,
    });
    this.#totalPixels += Math.max(pixelCount, this.#screenPixels);
    if (++this.#imageCount > maxFrames)
      throw this.#fault('limit', `there are more frames than the limit of ${maxFrames}`);
    if (this.#totalPixels > maxTotalPixels) {
      throw this.#fault('limit', `the frames hold more pixels than the limit of ${maxTotalPixels} in all`);
    }
    return pixelCount;
  }

  #checkSize(what: string, { width, height }: Pick<Rectangle, 'width' | 'height'>): number {
    const { maxPixels } = this.#limits;
    if (width * height <= maxPixels) return width * height;
    throw this.#fault('limit', `${what} is ${width}x${height}, over the limit of ${maxPixels} pixels`);
  }

  *#parseColourTable(flags: number): Parsing<{ palette?: Uint8Array }> {
    if (!(flags & COLOUR_TABLE_FLAG)) return {};
    const entries = 2 << (flags & COLOUR_TABLE_SIZE_MASK);
    return { palette: yield* this.#take(entries * 3) };
  }

  /** Data sub-blocks, up to the Block Terminator (sections 15 and 16). */
  *#parseSubBlocks(): Parsing<Uint8Array[]> {
    const pieces: Uint8Array[] = [];
    for (;;) {
      const [length] = yield* this.#take(1);
      if (length === BLOCK_TERMINATOR) return pieces;
      pieces.push(yield* this.#take(length));
    }
  }

  *#take(length: number): Parsing<Uint8Array> {
    yield* this.#waitFor(length);
    return this.#input.take(length);
  }

  *#waitFor(length: number): Parsing {
    while (this.#input.available < length) {
      if (this.#input.hasEnded) throw new EndOfInput();
      yield;
    }
  }

  /** Passes damage to `onFault`, or throws it if there is none. */
  #report(code: GifError['code'], message: string): void {
    if (!this.#onFault) throw this.#fault(code, message);
    this.#onFault(this.#fault(code, message));
  }

  #fault(code: GifError['code'], message: string): GifError {
    return new GifError(code, message, this.#input.offset);
  }
}

/** Unwinds the parser when the file ends within a block. */
class EndOfInput extends Error {}
