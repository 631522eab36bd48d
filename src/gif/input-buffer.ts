// The bytes that have arrived and are not yet parsed.
import { concatBytes } from './bytes.ts';

export class InputBuffer {
  bytes: Uint8Array = new Uint8Array(0);
  /** The position in `bytes` of the next byte to parse. */
  at = 0;
  /** No more will arrive. */
  hasEnded = false;
  #discardedBytes = 0;

  get available(): number {
    return this.bytes.length - this.at;
  }

  /** The position of the next byte, counted from the start of the file. */
  get offset(): number {
    return this.#discardedBytes + this.at;
  }

  append(chunk: Uint8Array): void {
    // A plain view, because `slice` on a Node.js Buffer would not copy.
    const plain = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    this.#replace(this.available === 0 ? plain : concatBytes([this.bytes.subarray(this.at), plain]));
  }

  /** Copies what is left, so that the caller may reuse its chunk. */
  release(): void {
    this.#replace(this.bytes.slice(this.at));
  }

  takeByte(): number {
    return this.bytes[this.at++];
  }

  take(length: number): Uint8Array {
    this.at += length;
    return this.bytes.slice(this.at - length, this.at);
  }

  #replace(bytes: Uint8Array): void {
    this.#discardedBytes += this.at;
    this.bytes = bytes;
    this.at = 0;
  }
}
