// Makes a GIF's thumbnail and still from the GIF itself, holding only a few full-size frames.

import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { encodeFrames, TooLargeError } from '../encode/encode.ts';
import { openGif } from '../gif/decode.ts';
import { Compositor, GifDecoder, GifError, playedDelayCs } from '../gif/index.ts';
import { playsOf, SHORTEST_DELAY_CS } from '../gif/timing.ts';
import { resize, toCanvas } from '../media/canvas.ts';
import { isOpaque } from '../system/colour.ts';
import { UserError } from '../system/diagnostic.ts';
import { type Size, scaledSize } from '../system/geometry.ts';

export interface GifFacts extends Size {
  readonly durationCs: number;
  readonly plays: number | 'forever';
  readonly hasAlpha: boolean;
  readonly thumbnail: Size;
  readonly still: Size;
  readonly stillFormat: 'jpg' | 'png';
}

export interface Miniatures {
  readonly facts: GifFacts;
  readonly thumbnail: Uint8Array;
  readonly still: Uint8Array;
}

const THUMBNAIL_BOX: Size = { width: 320, height: 240 };
const STILL_BOX: Size = { width: 1200, height: 1200 };
// Together these bound the frames held: a hundred, of 300 KB at most.
const THUMBNAIL_STEP_CS = 10;
const LONGEST_THUMBNAIL_CS = 1000;
const THUMBNAIL_LOSS = 40;
const JPEG_QUALITY = 82;

/** What one pass through the GIF finds. */
interface Survey extends Size {
  readonly durationCs: number;
  readonly plays: number | 'forever';
  readonly hasAlpha: boolean;
  readonly smallFrames: readonly Uint8Array[];
  readonly delaysCs: readonly number[];
  readonly stillRgba: Uint8Array;
}

/** `name` is the path to show in an error. */
export async function makeMiniatures(path: string, name: string, signal?: AbortSignal): Promise<Miniatures> {
  const bytes = readFileSync(path);
  const found = await survey(bytes, name);
  const { width, height, durationCs, plays, hasAlpha } = found;
  const thumbnail = await encodeThumbnail(found, bytes.length, signal);
  const still = sizeWithin(found, STILL_BOX);
  const canvas = toCanvas(resize({ width, height, rgba: found.stillRgba }, still));
  return {
    facts: {
      width,
      height,
      durationCs,
      plays,
      hasAlpha,
      still,
      thumbnail: thumbnail ? sizeWithin(found, THUMBNAIL_BOX) : { width, height },
      stillFormat: hasAlpha ? 'png' : 'jpg',
    },
    thumbnail: thumbnail ?? bytes,
    still: await (hasAlpha ? canvas.encode('png') : canvas.encode('jpeg', JPEG_QUALITY)),
  };
}

async function survey(bytes: Uint8Array, name: string): Promise<Survey> {
  const unreadable = (cause: string): UserError =>
    new UserError(`cannot read this GIF: ${cause}`, { file: name, remedy: 'Replace it, or build it again.' });
  try {
    const found = await sample(bytes);
    if (found) return found;
  } catch (thrown) {
    throw thrown instanceof GifError ? unreadable(thrown.message) : thrown;
  }
  throw unreadable('it has no frames');
}

async function sample(bytes: Uint8Array): Promise<Survey | undefined> {
  // Like a browser, this shows what it can of a damaged file.
  const { header, blocks } = openGif(bytes, new GifDecoder({ onFault: () => {} }));
  const screen = new Compositor(header);
  const smallFrames: Uint8Array[] = [];
  const startsCs: number[] = [];
  let plays: number | 'forever' = 1;
  let durationCs = 0;
  let hasAlpha = false;
  let nextSampleCs = 0;
  let still: { rgba: Uint8Array; startCs: number } | undefined;
  let nextStill: typeof still;

  for (const block of blocks) {
    if (block.type === 'loop') plays = playsOf(block.loopCount);
    if (block.type !== 'image') continue;
    const rgba = screen.draw(block);
    const startCs = durationCs;
    durationCs += playedDelayCs(block.delayCs);
    hasAlpha ||= !isOpaque(rgba);
    if (durationCs > nextSampleCs && startCs < LONGEST_THUMBNAIL_CS) {
      const frame = { width: screen.width, height: screen.height, rgba };
      smallFrames.push(resize(frame, sizeWithin(frame, THUMBNAIL_BOX)).rgba.slice());
      startsCs.push(nextSampleCs);
      nextSampleCs = Math.max(nextSampleCs + THUMBNAIL_STEP_CS, durationCs);
      // Canvases are freed only between turns of the event loop.
      await setImmediate();
    }
    // The length is not known until the end. Moving on each time it doubles leaves a frame from
    // between a quarter and half of the way through, past any fade from black.
    if (!nextStill || durationCs > nextStill.startCs * 2) {
      const current = { rgba: rgba.slice(), startCs };
      [still, nextStill] = [nextStill ?? current, current];
    }
  }
  if (!still || screen.width * screen.height === 0) return undefined;
  const endCs = Math.min(durationCs, nextSampleCs);
  const delaysCs = startsCs.map((startCs, index) =>
    Math.max(SHORTEST_DELAY_CS, (startsCs[index + 1] ?? endCs) - startCs),
  );
  const { width, height } = screen;
  return { width, height, durationCs, plays, hasAlpha, smallFrames, delaysCs, stillRgba: still.rgba };
}

/** Missing when nothing watchable is lighter than the GIF, which then serves as its own thumbnail. */
async function encodeThumbnail(
  found: Survey,
  maxBytes: number,
  signal: AbortSignal | undefined,
): Promise<Uint8Array | undefined> {
  const { smallFrames, delaysCs, hasAlpha, plays } = found;
  const read = (index: number, rgba: Uint8Array): void => rgba.set(smallFrames[index]);
  try {
    const reader = { ...sizeWithin(found, THUMBNAIL_BOX), delaysCs, hasAlpha, read };
    return (await encodeFrames(reader, { loss: THUMBNAIL_LOSS, maxBytes, plays, signal })).bytes;
  } catch (thrown) {
    if (thrown instanceof TooLargeError) return undefined;
    throw thrown;
  }
}

/** Never enlarges. */
function sizeWithin({ width, height }: Size, box: Size): Size {
  const scale = Math.min(1, box.width / width, box.height / height);
  return scaledSize({ width, height }, scale);
}
