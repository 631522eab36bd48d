// Opens a still picture: PNG, JPEG, WebP, SVG, or the first frame of a GIF. The contents decide, not the name.

import { readFileSync } from 'node:fs';
import type { Image as Decoded } from '@napi-rs/canvas';
import { type KeyPath, UserError, warning } from '../../system/diagnostic.ts';
import { type Size, wholeSize } from '../../system/geometry.ts';
import { portablePath } from '../../system/paths.ts';
import { decodeText } from '../../system/text.ts';
import { type Bitmap, canvasLibrary, paint } from '../canvas.ts';
import type { MediaContext } from '../context.ts';
import { openSvg } from '../svg/renderer.ts';
import { type ImageHeader, isSvg, readImageHeader } from './header.ts';

/** It holds no pixels, so that thousands can be open at once. */
export interface Image extends Size {
  readonly format: ImageHeader['format'] | 'svg';
  render(size: Size): Promise<Bitmap>;
}

/** Twice a 50-megapixel photograph. */
const MAX_IMAGE_PIXELS = 100_000_000;

/** Errors point at `key`. */
export async function openImage(path: string, key: KeyPath, context: MediaContext): Promise<Image> {
  const name = portablePath(context.folders.root, path);
  const bytes = readFileSync(path);
  const header = readImageHeader(bytes);
  if (!header && isSvg(bytes)) {
    const svg = await openSvg(path, key, context);
    const render = async (size: Size): Promise<Bitmap> => svg.render(decodeText(readFileSync(path)), size);
    return { format: 'svg', ...wholeSize(svg.measure(decodeText(bytes))), render };
  }
  const unreadable = (cause: string): UserError =>
    new UserError(`cannot read the image ${name}: ${cause}`, {
      key,
      remedy: 'Save it again as PNG, JPEG, WebP, SVG or GIF.',
    });
  if (!header) throw unreadable(bytes.length === 0 ? 'it is empty' : 'its format is unknown');
  if (!header.isWhole) throw unreadable('it is cut short');
  if (header.width * header.height === 0) throw unreadable('it has no pixels');
  if (header.width * header.height > MAX_IMAGE_PIXELS) {
    const message = `the image ${name} is ${header.width}×${header.height}, and the limit is 100 megapixels`;
    throw new UserError(message, { key, remedy: 'Scale it down first.' });
  }
  if (header.isAnimated) {
    const remedy = 'To keep its movement, convert it to a GIF or to numbered images.';
    context.warn(warning(`only the first frame of ${name} is used`, { key, remedy }));
  }

  const decode = (): Promise<Decoded> =>
    canvasLibrary()
      .loadImage(readFileSync(path))
      .catch(() => Promise.reject(unreadable('it is damaged')));
  // A camera may store a photograph on its side, and only the decoder knows its upright size.
  const mayBeTurned = bytes.includes('Exif') || bytes.includes('eXIf') || bytes.includes('EXIF');
  const { width, height } = mayBeTurned ? await decode() : header;
  const render = async (size: Size): Promise<Bitmap> => {
    const decoded = await decode();
    return paint(size, (ctx) => {
      ctx.imageSmoothingEnabled = size.width !== width || size.height !== height;
      ctx.drawImage(decoded, 0, 0, size.width, size.height);
    });
  };
  return { format: header.format, width, height, render };
}
