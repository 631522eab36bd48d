// Decides which colours go in the global table, and which frames keep a table of their own.
import { paletteWords } from '../../gif/compositor.ts';
import { packColour, unpackColour } from '../../system/colour.ts';
import { countIndexes, histogramOf, MAX_COLOURS, mapIndexes, paletteOf } from '../colour/palette.ts';
import type { Animation, Frame } from '../types.ts';

export interface GlobalPalette {
  readonly palette: Uint8Array;
  readonly backgroundIndex: number;
  /** Each frame in terms of the global table, if it can be. */
  readonly frames: readonly (Frame | undefined)[];
}

/** Keeps the first frame's table as it is, so that indexes stay what they were. `undefined` if that won't do. */
export function keepPalette({ frames, background }: Animation): GlobalPalette | undefined {
  const { palette } = frames[0];
  const shared = frames.map((frame) => (Buffer.compare(frame.palette, palette) === 0 ? frame : undefined));
  const words = paletteWords(palette).subarray(0, palette.length / 3);
  const backgroundIndex = background ? words.indexOf(packColour(background)) : 0;
  if (!frames[0].packed && (shared.includes(undefined) || backgroundIndex < 0)) return undefined;
  return {
    palette: withTransparentEntries(palette, shared),
    backgroundIndex: Math.max(0, backgroundIndex),
    frames: shared,
  };
}

/** Takes in the colours of every frame that fits. Those of most frames come first, since low indexes pack smaller. */
export function mergePalettes({ frames, background }: Animation): GlobalPalette {
  const used = frames.map((frame) => [...histogramOf([frame]).keys()]);
  const users = new Map<number, number>();
  for (const words of used) {
    if (users.size + words.filter((word) => !users.has(word)).length > MAX_COLOURS) continue;
    for (const word of words) users.set(word, (users.get(word) ?? 0) + 1 / words.length);
  }
  if (background && users.size < MAX_COLOURS && !users.has(packColour(background)))
    users.set(packColour(background), 0);
  const words = [...users].sort((a, b) => b[1] - a[1]).map(([word]) => word);
  const shared = frames.map((frame, at) =>
    used[at].every((word) => users.has(word)) ? reindex(frame, words) : undefined,
  );
  return {
    palette: withTransparentEntries(paletteOf(words.map(unpackColour)), shared),
    backgroundIndex: background ? Math.max(0, words.indexOf(packColour(background))) : 0,
    frames: shared,
  };
}

/** The frame with a table of only the colours that it uses. */
export function withOwnPalette(frame: Frame): Frame {
  const own = frame.packed ? frame : reindex(frame, [...histogramOf([frame]).keys()]);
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
    (most, frame) => Math.max(most, ((frame?.transparentIndex ?? 0) + 1) * 3),
    palette.length,
  );
  const padded = new Uint8Array(length);
  padded.set(palette);
  return padded;
}
