// Draws stored images onto the screen, as browsers do.
import { fillMissingRows, interlacedRows } from './interlace.ts';
import type { GifHeader, ImageBlock, Rectangle } from './types.ts';

/**
 * Gives 256 opaque colours, each as the 32-bit word that its RGBA bytes make. Tolerated: an index beyond the
 * colour table, which is black.
 */
export function paletteWords(palette: Uint8Array | undefined): Uint32Array {
  const rgba = new Uint8Array(256 * 4);
  for (let index = 0; index < 256; index++) {
    for (let channel = 0; channel < 3; channel++)
      rgba[index * 4 + channel] = palette?.[index * 3 + channel] ?? 0;
    rgba[index * 4 + 3] = 255;
  }
  return new Uint32Array(rgba.buffer);
}

/**
 * Turns images into whole frames. The screen starts transparent. The specification says that "restore to
 * background" fills with the background colour (section 23), but browsers clear to transparent, and so does this.
 */
export class Compositor {
  #size: Pick<Rectangle, 'width' | 'height'>;
  #screen: Uint32Array;
  readonly #globalColours: Uint32Array;
  /** Carries out the Disposal Method of the last image, just before the next is drawn. */
  #dispose: (() => void) | undefined;

  constructor({ width, height, palette }: GifHeader) {
    this.#size = { width, height };
    this.#screen = new Uint32Array(width * height);
    this.#globalColours = paletteWords(palette);
  }

  get width(): number {
    return this.#size.width;
  }

  get height(): number {
    return this.#size.height;
  }

  /** Draws the next image and returns the screen as RGBA, which the next call overwrites. */
  draw(image: ImageBlock): Uint8Array {
    this.#prepareFor(image);
    const screen = this.#screen;
    const width = this.width;
    const right = Math.min(image.left + image.width, width);
    const bottom = image.left < right ? Math.min(image.top + image.height, this.height) : 0;
    if (image.disposal === 'background') {
      this.#dispose = () => {
        for (let y = image.top; y < bottom; y++) screen.fill(0, y * width + image.left, y * width + right);
      };
    } else if (image.disposal === 'previous' && image.top < bottom) {
      const rows = screen.slice(image.top * width, bottom * width);
      this.#dispose = () => screen.set(rows, image.top * width);
    }
    this.#paint(image, screen);
    return new Uint8Array(screen.buffer);
  }

  /** Returns a copy of the screen with a part of the next image on it, stretching interlaced rows. */
  preview(image: ImageBlock): Uint8Array {
    this.#prepareFor(image);
    const copy = this.#screen.slice();
    this.#paint(fillMissingRows(image), copy);
    return new Uint8Array(copy.buffer);
  }

  #prepareFor(image: ImageBlock): void {
    this.#dispose?.();
    this.#dispose = undefined;
    // Tolerated: a logical screen with no area, which takes its size from the first image.
    if (this.#screen.length > 0) return;
    this.#size = { width: image.left + image.width, height: image.top + image.height };
    this.#screen = new Uint32Array(this.width * this.height);
  }

  /** Tolerated: an image that reaches beyond the screen, which is clipped. */
  #paint(image: ImageBlock, screen: Uint32Array): void {
    const { left, top, width, height, pixels, transparentIndex, decodedPixels = pixels.length } = image;
    const colours = image.palette ? paletteWords(image.palette) : this.#globalColours;
    const rows = image.interlaced ? interlacedRows(height) : undefined;
    for (let stored = 0; stored * width < decodedPixels; stored++) {
      const row = rows ? rows[stored] : stored;
      if (top + row >= this.height) continue;
      const from = row * width;
      const end = from + Math.min(width, this.width - left, decodedPixels - stored * width);
      let to = (top + row) * this.width + left;
      if (transparentIndex === undefined) {
        for (let at = from; at < end; at++) screen[to++] = colours[pixels[at]];
      } else {
        for (let at = from; at < end; at++, to++) {
          const index = pixels[at];
          if (index !== transparentIndex) screen[to] = colours[index];
        }
      }
    }
  }
}
