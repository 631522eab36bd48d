// The drawing library, loaded on first use, and the ways between its canvases and plain pixels.

import { createRequire } from 'node:module';
import type * as Library from '@napi-rs/canvas';
import type { Size } from '../system/geometry.ts';

export type Pen = Library.SKRSContext2D;

/** RGBA pixels, not premultiplied. */
export interface Bitmap extends Size {
  readonly rgba: Uint8Array;
}

let library: typeof Library | undefined;

export function canvasLibrary(): typeof Library {
  if (!library) {
    // Every font is chosen by path, so listing the system's at start-up would be wasted time.
    process.env.DISABLE_SYSTEM_FONTS_LOAD ??= '1';
    library = createRequire(import.meta.url)('@napi-rs/canvas') as typeof Library;
  }
  return library;
}

export function createPen({ width, height }: Size): Pen {
  return canvasLibrary().createCanvas(width, height).getContext('2d');
}

/** Gives what `draw` leaves on a clear canvas. */
export function paint(size: Size, draw: (pen: Pen) => void): Bitmap {
  const { width, height } = size;
  const pen = createPen(size);
  pen.imageSmoothingQuality = 'high';
  draw(pen);
  const { data } = pen.getImageData(0, 0, width, height);
  return { width, height, rgba: new Uint8Array(data.buffer, data.byteOffset, data.length) };
}

export function toCanvas(bitmap: Bitmap): Library.Canvas {
  const { rgba, width, height } = bitmap;
  const pen = createPen(bitmap);
  const clamped = new Uint8ClampedArray(rgba.buffer, rgba.byteOffset, rgba.length);
  pen.putImageData(new (canvasLibrary().ImageData)(clamped, width, height), 0, 0);
  return pen.canvas;
}

export function resize(bitmap: Bitmap, size: Size): Bitmap {
  if (bitmap.width === size.width && bitmap.height === size.height) return bitmap;
  return paint(size, (pen) => pen.drawImage(toCanvas(bitmap), 0, 0, size.width, size.height));
}

/** Lays the pixel at byte `from` over the one at byte `to`. Neither is premultiplied. */
export function blendPixel(target: Uint8Array, to: number, source: Uint8Array, from: number): void {
  const alpha = source[from + 3];
  if (alpha === 0) return;
  const beneath = (target[to + 3] * (255 - alpha)) / 255;
  const total = alpha + beneath;
  const share = alpha / total;
  target[to] += Math.round((source[from] - target[to]) * share);
  target[to + 1] += Math.round((source[from + 1] - target[to + 1]) * share);
  target[to + 2] += Math.round((source[from + 2] - target[to + 2]) * share);
  target[to + 3] = total + 0.5;
}
