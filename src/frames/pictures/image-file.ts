// One file of a `[[frame]]`: a still image, or all the frames of a GIF.
import { readFileSync } from 'node:fs';
import { GifError, type GifFrame, gifFrames, playedDelayCs } from '../../gif/index.ts';
import { type Bitmap, resize } from '../../media/canvas.ts';
import { openImage } from '../../media/images/image.ts';
import type { RenderContext } from '../../spec/render-context.ts';
import { type KeyPath, UserError } from '../../system/diagnostic.ts';
import type { Size } from '../../system/geometry.ts';
import { portablePath } from '../../system/paths.ts';

/** Draws a picture, if it turns out to be needed. */
export type Render = (size: Size) => Bitmap | Promise<Bitmap>;

/** It holds no pixels: they are read again when they are wanted. */
export interface ImageFile extends Size {
  /** One for each picture; missing where the file has no timing of its own. */
  readonly delaysSeconds: readonly (number | undefined)[];
  pictures(): Iterable<Render>;
}

export async function openImageFile(path: string, key: KeyPath, context: RenderContext): Promise<ImageFile> {
  const { format, width, height, render } = await openImage(path, key, context);
  if (format !== 'gif') return { width, height, delaysSeconds: [undefined], pictures: () => [render] };

  const fault = (cause: string): UserError =>
    new UserError(`cannot read the image ${portablePath(context.folders.root, path)}: ${cause}`, {
      key,
      remedy: 'Copy it again, or look into it with `gifbuild info`.',
    });
  function* frames(): Generator<GifFrame> {
    try {
      yield* gifFrames(readFileSync(path));
    } catch (thrown) {
      throw thrown instanceof GifError ? fault(thrown.message) : thrown;
    }
  }
  const delaysCs = Array.from(frames(), ({ delayCs }) => delayCs);
  if (delaysCs.length === 0) throw fault('it has no frames');
  const isStill = delaysCs.length === 1 && delaysCs[0] === 0;
  return {
    width,
    height,
    delaysSeconds: isStill ? [undefined] : delaysCs.map((delayCs) => playedDelayCs(delayCs) / 100),
    *pictures() {
      for (const frame of frames()) yield (size) => resize(frame, size);
    },
  };
}
