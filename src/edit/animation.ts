// Turns stored blocks into an animation, and answers questions about one.
import { Compositor } from '../gif/compositor.ts';
import { loopCountOf } from '../gif/decode.ts';
import { resolveLimits } from '../gif/errors.ts';
import { deinterlace } from '../gif/interlace.ts';
import type { ExtensionBlock, ImageBlock, RawGif, Rectangle } from '../gif/types.ts';
import { UserError } from '../system/diagnostic.ts';
import type { Size } from '../system/geometry.ts';
import { colourAt, spareIndex } from './colour/palette.ts';
import { cropFrame, emptyFrame } from './geometry.ts';
import type { Animation, Frame } from './types.ts';

/** The extension in which gifsicle keeps a frame's name. */
export const NAME_LABEL = 0xce;

export function isName(block: ExtensionBlock): block is ExtensionBlock & { type: 'extension' } {
  return block.type === 'extension' && block.label === NAME_LABEL;
}

export function nameIn(extensions: readonly ExtensionBlock[]): string | undefined {
  const block = extensions.findLast(isName);
  return block && Buffer.concat(block.subBlocks).toString();
}

/** Pairs each image with the extensions before it, leaving out the loop count. */
export function groupBlocks(raw: RawGif): {
  images: (ImageBlock & Pick<Frame, 'extensions'>)[];
  trailing: ExtensionBlock[];
} {
  const images = [];
  const trailing: ExtensionBlock[] = [];
  for (const block of raw.blocks) {
    if (block.type === 'image') images.push({ ...block, extensions: trailing.splice(0) });
    else if (block.type !== 'loop') trailing.push(block);
  }
  return { images, trailing };
}

export function toAnimation(raw: RawGif): Animation {
  const { images, trailing } = groupBlocks(raw);
  const { width, height } = raw.width * raw.height > 0 ? raw : extentOf(images.slice(0, 1));
  const frames = images.map(({ decodedPixels, ...image }) => {
    const frame = { ...image, palette: covering(image.palette ?? raw.palette, image.pixels) };
    const whole = hideMissing(frame, decodedPixels ?? image.pixels.length);
    return cropFrame(whole, { left: 0, top: 0, width, height }) ?? emptyFrame(whole);
  });
  const { palette, backgroundIndex = 0, aspectRatio } = raw;
  const background =
    palette && backgroundIndex * 3 < palette.length ? colourAt(palette, backgroundIndex) : undefined;
  return { width, height, frames, trailing, background, aspectRatio, loopCount: loopCountOf(raw) };
}

/** The least screen that holds these rectangles. */
export function extentOf(areas: readonly Rectangle[]): Size {
  return {
    width: areas.reduce((most, area) => Math.max(most, area.left + area.width), 1),
    height: areas.reduce((most, area) => Math.max(most, area.top + area.height), 1),
  };
}

/** What a viewer sees after each frame, as RGBA words, 0 where transparent. Each overwrites the last. */
export function* screensOf(animation: Animation): Generator<[screen: Uint32Array, frame: Frame], void, void> {
  const compositor = new Compositor(animation);
  for (const frame of animation.frames) yield [new Uint32Array(compositor.draw(frame).buffer), frame];
}

export function hasTransparency(animation: Animation): boolean {
  for (const [screen] of screensOf(animation)) if (screen.includes(0)) return true;
  return false;
}

/** Refuses to make a GIF that we would refuse to read. */
export function checkSize({ width, height }: Size, frameCount: number): void {
  const { maxPixels, maxTotalPixels } = resolveLimits({});
  const pixels = width * height;
  if (Math.max(width, height) <= 0xffff && pixels <= maxPixels && pixels * frameCount <= maxTotalPixels)
    return;
  throw new UserError(`the result would be ${width}x${height}, which is too large`, {
    remedy: `Keep to 65535 pixels a side, ${maxPixels} a frame and ${maxTotalPixels} in all.`,
  });
}

/** Indexes beyond a palette show as black, so it is padded to say so. */
function covering(palette: Uint8Array | undefined, pixels: Uint8Array): Uint8Array {
  if (palette && (palette.length === 768 || !pixels.some((index) => index * 3 >= palette.length)))
    return palette;
  const padded = new Uint8Array(768);
  padded.set(palette ?? []);
  return padded;
}

/** Makes transparent the pixels that a damaged or short image never supplied. */
function hideMissing(frame: Frame, decodedPixels: number): Frame {
  if (decodedPixels === frame.pixels.length) return frame;
  const transparentIndex = frame.transparentIndex ?? spareIndex(frame.pixels) ?? 0;
  const stored = new Uint8Array(decodedPixels).fill(1);
  const arrived = frame.interlaced ? deinterlace(stored, frame) : stored;
  return {
    ...frame,
    transparentIndex,
    pixels: frame.pixels.map((index, at) => (arrived[at] ? index : transparentIndex)),
  };
}
