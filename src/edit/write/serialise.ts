// An animation as the bytes of a file.
import { concatBytes } from '../../gif/bytes.ts';
import { MAX_CODES } from '../../gif/format.ts';
import { interlace } from '../../gif/interlace.ts';
import { encodeLzw, minCodeSizeFor } from '../../gif/lzw/encode.ts';
import {
  colourTableBits,
  needsControl,
  writeCompressedImage,
  writeExtension,
  writeHeader,
  writeLoop,
  writeTrailer,
} from '../../gif/write.ts';
import type { Animation, Frame } from '../types.ts';
import {
  type GlobalPalette,
  keepPalette,
  mergePalettes,
  trimPalette,
  withOwnPalette,
} from './global-palette.ts';

export interface SerialiseOptions {
  /** The level of `--optimize`. From 1, unused colours are dropped; at 3, early Clear codes are tried. */
  readonly level?: number;
  /** Sizes codes by the colour table, as some old decoders assume, not by the indexes in use. */
  readonly careful?: boolean;
}

/** Table sizes at which `-O3` also tries clearing. Each is the last before the codes grow by a bit. */
const EARLY_CLEARS = [512, 1024, 2048];

export function serialise(animation: Animation, options: SerialiseOptions = {}): Uint8Array {
  const global = chooseGlobalPalette(animation, options);
  const { width, height, aspectRatio, loopCount } = animation;
  const parts = [
    writeHeader({
      width,
      height,
      aspectRatio,
      palette: global.palette,
      backgroundIndex: global.backgroundIndex,
    }),
  ];
  if (loopCount !== undefined) parts.push(writeLoop(loopCount));
  let repeatsControl = false;
  for (const [at, frame] of animation.frames.entries()) {
    const shared = global.frames[at];
    repeatsControl ||= needsControl(frame);
    const image = shared
      ? writeFrame({ ...shared, palette: global.palette, repeatsControl }, 'global', options)
      : writeFrame({ ...withOwnPalette(frame), repeatsControl }, 'local', options);
    parts.push(concatBytes(frame.extensions.map(writeExtension)), image);
  }
  return concatBytes([...parts, ...animation.trailing.map(writeExtension), writeTrailer()]);
}

/** The shortest candidate; the earliest wins a tie. */
export function smallest(candidates: readonly Uint8Array[]): Uint8Array {
  return candidates.reduce((best, bytes) => (bytes.length < best.length ? bytes : best));
}

function chooseGlobalPalette(animation: Animation, { level = 0 }: SerialiseOptions): GlobalPalette {
  const kept = level === 0 ? keepPalette(animation) : undefined;
  if (kept) return kept;
  return animation.frames.some((frame) => frame.compressed)
    ? trimPalette(animation)
    : mergePalettes(animation);
}

function writeFrame(
  frame: Frame & { repeatsControl: boolean },
  table: 'global' | 'local',
  { level = 0, careful }: SerialiseOptions,
): Uint8Array {
  const image = { ...frame, palette: table === 'local' ? frame.palette : undefined };
  if (frame.compressed?.interlaced === Boolean(frame.interlaced) && !careful)
    return writeCompressedImage({ ...image, ...frame.compressed });
  const pixels = frame.interlaced ? interlace(frame.pixels, frame) : frame.pixels;
  const minCodeSize = careful
    ? Math.max(2, colourTableBits(frame.palette.length / 3))
    : minCodeSizeFor(pixels);
  const clears = level > 2 ? [MAX_CODES, ...EARLY_CLEARS] : [MAX_CODES];
  return writeCompressedImage({
    ...image,
    minCodeSize,
    data: smallest(clears.map((code) => encodeLzw(pixels, minCodeSize, code))),
  });
}
