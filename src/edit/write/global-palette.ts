// Decides which colours go in the global table, and which frames keep a table of their own.
import { paletteWords } from '../../gif/compositor.ts';
import { packColour, unpackColour } from '../../system/colour.ts';
import { countIndexes, histogramOf, MAX_COLOURS, mapIndexes, paletteOf } from '../colour/palette.ts';
import type { Animation, Frame } from '../types.ts';

export interface GlobalPalette {
  readonly palette: Uint8Array;
  readonly backgroundIndex: number;
  /** Each frame with indexes into the global table, or `undefined` if it needs a local one. */
  readonly frames: readonly (Frame | undefined)[];
}

/**
 * Uses the first frame's palette as the global table, so that indexes do not change. Returns `undefined` if
 * another frame has a different palette or the background is not in it, unless the frames are already compressed
 * and so cannot be given new indexes.
 */
export function keepPalette({ frames, background }: Animation): GlobalPalette | undefined {
  const { palette } = frames[0];
  const shared = frames.map((frame) => (Buffer.compare(frame.palette, palette) === 0 ? frame : undefined));
  const words = paletteWords(palette).subarray(0, palette.length / 3);
  const backgroundIndex = background ? words.indexOf(packColour(background)) : 0;
  if (!frames[0].compressed && (shared.includes(undefined) || backgroundIndex < 0)) return undefined;
  return {
    palette: withTransparentEntries(palette, shared),
    backgroundIndex: Math.max(0, backgroundIndex),
    frames: shared,
  };
}

/**
 * Builds a global table from the colours in use, taking each frame whose colours still fit. Colours shared by many
 * frames, or used by frames with few colours, come first: low indexes allow a smaller code size.
 */
export function mergePalettes({ frames, background }: Animation): GlobalPalette {
  const used = frames.map((frame) => [...histogramOf([frame]).keys()]);
  const priorities = new Map<number, number>();
  for (const words of used) {
    if (priorities.size + words.filter((word) => !priorities.has(word)).length > MAX_COLOURS) continue;
    for (const word of words) priorities.set(word, (priorities.get(word) ?? 0) + 1 / words.length);
  }
  if (background && priorities.size < MAX_COLOURS && !priorities.has(packColour(background)))
    priorities.set(packColour(background), 0);
  const words = [...priorities].sort((a, b) => b[1] - a[1]).map(([word]) => word);
  const shared = frames.map((frame, at) =>
    used[at].every((word) => priorities.has(word)) ? reindex(frame, words) : undefined,
  );
  return {
    palette: withTransparentEntries(paletteOf(words.map(unpackColour)), shared),
    backgroundIndex: background ? Math.max(0, words.indexOf(packColour(background))) : 0,
    frames: shared,
  };
}

/** The frame with a table of only the colours that it uses. */
export function withOwnPalette(frame: Frame): Frame {
  const own = frame.compressed ? frame : reindex(frame, [...histogramOf([frame]).keys()]);
  return { ...own, palette: withTransparentEntries(own.palette, [own]) };
}

/** Transparency takes the lowest index that the frame leaves free. */
function reindex(frame: Frame, words: readonly number[]): Frame {
  const indexes = new Map(words.map((word, index) => [word, index]));
  const own = paletteWords(frame.palette);
  const mapping = new Uint8Array(MAX_COLOURS);
  const isTaken = new Uint8Array(MAX_COLOURS);
  countIndexes(frame.pixels).forEach((count, index) => {
    if (count === 0 || index === frame.transparentIndex) return;
    mapping[index] = indexes.get(own[index]) ?? 0;
    isTaken[mapping[index]] = 1;
  });
  const transparentIndex = frame.transparentIndex === undefined ? undefined : isTaken.indexOf(0);
  if (frame.transparentIndex !== undefined) mapping[frame.transparentIndex] = isTaken.indexOf(0);
  return {
    ...frame,
    palette: paletteOf(words.map(unpackColour)),
    pixels: mapIndexes(frame.pixels, mapping),
    transparentIndex,
  };
}

/** Some decoders reject a transparent index beyond the table. */
function withTransparentEntries(palette: Uint8Array, frames: readonly (Frame | undefined)[]): Uint8Array {
  const length = frames.reduce(
    (max, frame) => Math.max(max, ((frame?.transparentIndex ?? 0) + 1) * 3),
    palette.length,
  );
  const padded = new Uint8Array(length);
  padded.set(palette);
  return padded;
}
