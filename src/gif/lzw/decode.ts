// GIF's variable-length LZW (appendix F), decoded as its bytes arrive.
import { MAX_CODE_BITS, MAX_CODES } from '../format.ts';

/** Room for the last string to overrun the image, so that the loop needn't check each pixel. */
const OVERRUN_BYTES = MAX_CODES + 8;
/** For strings of this length or more, `copyWithin` is faster than a loop. */
const MIN_BULK_COPY_BYTES = 96;

/**
 * Every string in the code table has already been written out, so an entry is just a position and a length
 * in the output, and decoding a code is a copy from earlier output, four pixels at a time.
 */
export class LzwDecoder {
  /** `finished` follows the End of Information code or the last pixel. Any data after either is ignored. */
  state: 'decoding' | 'finished' | 'corrupt' = 'finished';
  readonly #starts = new Uint32Array(MAX_CODES);
  readonly #lengths = new Uint16Array(MAX_CODES);
  #output = new Uint8Array(0);
  #words = new DataView(this.#output.buffer);
  #pixelCount = 0;
  #written = 0;
  #minCodeSize = 0;
  #codeBits = 0;
  #nextCode = 0;
  /** The length of the last string written, or 0 just after a Clear code. */
  #previousLength = 0;
  /** Input that is not yet a whole code: the low `#bitCount` bits. */
  #bits = 0;
  #bitCount = 0;

  get decodedPixels(): number {
    return Math.min(this.#written, this.#pixelCount);
  }

  start(minCodeSize: number, pixelCount: number): void {
    const isValid = minCodeSize >= 1 && minCodeSize < MAX_CODE_BITS;
    this.state = pixelCount === 0 ? 'finished' : isValid ? 'decoding' : 'corrupt';
    this.#output = new Uint8Array(pixelCount + OVERRUN_BYTES);
    this.#words = new DataView(this.#output.buffer);
    this.#pixelCount = pixelCount;
    this.#minCodeSize = minCodeSize;
    this.#codeBits = minCodeSize + 1;
    this.#nextCode = (1 << minCodeSize) + 2;
    this.#written = this.#previousLength = this.#bits = this.#bitCount = 0;
  }

  /** The indexes in stored order. Those not yet decoded are 0. */
  pixels(): Uint8Array {
    // Copying four pixels at a time may have written a little past the end.
    this.#output.fill(0, this.#written, this.#written + 4);
    // A small image is copied, so that it does not hold on to the much larger buffer.
    return this.#pixelCount < OVERRUN_BYTES
      ? this.#output.slice(0, this.#pixelCount)
      : this.#output.subarray(0, this.#pixelCount);
  }

  /** Decodes a piece of the image data. A code may be split between two pieces. */
  decode(data: Uint8Array, from: number, to: number): void {
    if (this.state !== 'decoding') return;
    const starts = this.#starts;
    const lengths = this.#lengths;
    const output = this.#output;
    const words = this.#words;
    const pixelCount = this.#pixelCount;
    const minCodeSize = this.#minCodeSize;
    let written = this.#written;
    let codeBits = this.#codeBits;
    let nextCode = this.#nextCode;
    let previousLength = this.#previousLength;
    let bits = this.#bits;
    let bitCount = this.#bitCount;
    const clearCode = 1 << minCodeSize;
    let at = from;

    while (written < pixelCount) {
      while (bitCount < codeBits && at < to) {
        bits |= data[at++] << bitCount;
        bitCount += 8;
      }
      if (bitCount < codeBits) break;
      const code = bits & ((1 << codeBits) - 1);
      bits >>= codeBits;
      bitCount -= codeBits;

      if (code === clearCode) {
        codeBits = minCodeSize + 1;
        nextCode = clearCode + 2;
        previousLength = 0;
        continue;
      }
      // The new entry is the last string plus the first pixel of this one. A full table stays as it is until
      // a Clear code comes: the "deferred clear code" of the specification's cover sheet.
      if (previousLength > 0 && nextCode < MAX_CODES) {
        starts[nextCode] = written - previousLength;
        lengths[nextCode++] = previousLength + 1;
      }
      if (nextCode >= 1 << codeBits && codeBits < MAX_CODE_BITS) codeBits++;

      if (code < clearCode) {
        output[written++] = code;
        previousLength = 1;
      } else if (code > clearCode + 1 && code < nextCode) {
        const start = starts[code];
        const length = lengths[code];
        if (length >= MIN_BULK_COPY_BYTES) output.copyWithin(written, start, start + length);
        else
          for (let i = 0; i < length; i += 4)
            words.setInt32(written + i, words.getInt32(start + i, true), true);
        // The KwKwK case: the code is the entry just added, whose last pixel is the same as its first.
        if (start + length > written) output[written + length - 1] = output[start];
        written += length;
        previousLength = length;
      } else {
        this.state = code === clearCode + 1 ? 'finished' : 'corrupt';
        break;
      }
    }

    if (written >= pixelCount) this.state = 'finished';
    this.#written = written;
    this.#codeBits = codeBits;
    this.#nextCode = nextCode;
    this.#previousLength = previousLength;
    this.#bits = bits;
    this.#bitCount = bitCount;
  }
}
