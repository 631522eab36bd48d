// The convenient ways to decode: all at once, frame by frame, or from a stream. Each one drives a `GifDecoder`.
import { Compositor } from './compositor.ts';
import { GifDecoder, type GifEvent } from './decoder.ts';
import type { DecodeOptions } from './errors.ts';
import type { GifBlock, GifHeader, ImageBlock, RawGif } from './types.ts';

/** The whole screen at one moment. */
export interface GifFrame {
  readonly width: number;
  readonly height: number;
  /** Four bytes a pixel; alpha is 0 or 255. */
  readonly rgba: Uint8Array;
  /** In hundredths of a second, as stored: see `playedDelayCs`. */
  readonly delayCs: number;
}

/** A GIF as a browser shows it. */
export interface DecodedGif {
  readonly width: number;
  readonly height: number;
  /** The repeats after the first play: 0 means for ever, and `undefined` that it plays once. */
  readonly loopCount: number | undefined;
  readonly comments: string[];
  readonly frames: GifFrame[];
}

/** The header, an extension, or a composited frame with the stored image that completed it. */
export type StreamEvent =
  | Exclude<GifEvent, ImageBlock>
  | (GifFrame & { readonly type: 'frame' | 'partial'; readonly image: ImageBlock });

/** Options for `streamGif`. */
export interface StreamOptions extends DecodeOptions {
  /** Also yield a `partial` frame whenever a chunk ends within an image. */
  readonly progressive?: boolean;
}

/** `decodeGif` keeps every frame, so its default limit is lower: a gigabyte of RGBA. */
const MAX_HELD_PIXELS = 2 ** 28;

/** Decodes every frame into memory. Throws a `GifError` for a bad file. */
export function decodeGif(bytes: Uint8Array, options: DecodeOptions = {}): DecodedGif {
  // Parsing everything first refuses a file that is over the limits before any frame is allocated.
  const raw = readGif(bytes, { ...options, maxTotalPixels: options.maxTotalPixels ?? MAX_HELD_PIXELS });
  const frames = [...composite(raw, raw.blocks)];
  const { width, height } = frames[0] ?? raw;
  // A GIF with no images gives one transparent frame.
  if (frames.length === 0 && width * height > 0) {
    frames.push({ width, height, rgba: new Uint8Array(width * height * 4), delayCs: 0 });
  }
  const comments = raw.blocks.flatMap((block) => (block.type === 'comment' ? [block.text] : []));
  return { width, height, loopCount: loopCountOf(raw), comments, frames };
}

/** Decodes each frame only when it is asked for, and keeps none. */
export function* gifFrames(bytes: Uint8Array, options: DecodeOptions = {}): Generator<GifFrame, void, void> {
  const { header, blocks } = openGif(bytes, new GifDecoder(options));
  yield* composite(header, blocks);
}

/** Yields each part of a GIF as it completes. Leaving the loop early cancels the source. */
export async function* streamGif(
  source: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: StreamOptions = {},
): AsyncGenerator<StreamEvent, void, void> {
  const decoder = new GifDecoder(options);
  let compositor = new Compositor({ width: 0, height: 0 });
  function* composited(events: Iterable<GifEvent>): Generator<StreamEvent, void, void> {
    for (const event of events) {
      if (event.type === 'header') compositor = new Compositor(event);
      yield event.type === 'image' ? { type: 'frame', ...drawFrame(compositor, event), image: event } : event;
    }
  }

  for await (const chunk of 'getReader' in source ? chunksOf(source) : source) {
    yield* composited(decoder.push(chunk));
    const image = options.progressive ? decoder.partialImage() : undefined;
    if (!image?.decodedPixels) continue;
    const rgba = compositor.preview(image);
    const { width, height } = compositor;
    yield { type: 'partial', width, height, rgba, delayCs: image.delayCs, image };
  }
  yield* composited(decoder.end());
}

/** Reads the blocks as they are stored, without compositing them. */
export function readGif(bytes: Uint8Array, options: DecodeOptions = {}): RawGif {
  const { header, blocks } = openGif(bytes, new GifDecoder(options));
  return { ...header, blocks: [...blocks] };
}

/** Parses the header now, and the blocks as they are iterated. */
export function openGif(
  bytes: Uint8Array,
  decoder: GifDecoder,
): { header: GifHeader; blocks: Iterable<GifBlock> } {
  function* events(): Generator<GifEvent, void, void> {
    yield* decoder.push(bytes);
    yield* decoder.end();
  }
  const rest = events();
  const { type: _, ...header } = rest.next().value as GifEvent & { type: 'header' };
  return { header, blocks: rest as Iterable<GifBlock> };
}

export function loopCountOf({ blocks }: RawGif): number | undefined {
  return blocks.find((block) => block.type === 'loop')?.loopCount;
}

/** Draws an image, and copies the screen. */
function drawFrame(compositor: Compositor, image: ImageBlock): GifFrame {
  const rgba = compositor.draw(image).slice();
  return { width: compositor.width, height: compositor.height, rgba, delayCs: image.delayCs };
}

function* composite(header: GifHeader, blocks: Iterable<GifBlock>): Generator<GifFrame, void, void> {
  const compositor = new Compositor(header);
  for (const block of blocks) if (block.type === 'image') yield drawFrame(compositor, block);
}

/** Not every browser can iterate a web stream. */
async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array, void, void> {
  const reader = stream.getReader();
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
  } finally {
    await reader.cancel();
  }
}
