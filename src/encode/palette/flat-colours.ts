// Turns the flat areas that were found in each frame into colours that hold steady through the clip.
import { sum } from '../../system/numbers.ts';
import type { FlatArea } from '../tasks/analyse-frame.ts';

export interface FlatColour {
  readonly pixel: number;
  /** The levels by which noise may move a pixel away from the colour. */
  readonly tolerance: number;
}

export interface FlatColours {
  /** For each frame, the colours whose areas are painted flat, the most important first. */
  readonly byFrame: readonly (readonly FlatColour[])[];
  /** The colours that stay long enough to deserve an entry in the global palette, in the same order. */
  readonly lasting: readonly number[];
}

/** One colour, and everywhere that it was found. */
interface Track {
  readonly pixel: number;
  /** The sum of its shares, and the mean of its noise, weighted by them. */
  total: number;
  noise: number;
  /** For each frame that has it, the share of the picture that it covers. */
  readonly shares: Map<number, number>;
}

/** The kernels have room for this many. */
const MAX_FRAME_COLOURS = 32;
/** An area with less noise than this is clean. */
const MIN_NOISE = 0.5;
/** Noise moves an area's measured colour by up to this many levels from one frame to another. */
const MAX_DRIFT = 2;
/** Even a clean area has ripples of this many levels, where a video codec has met an edge. */
const MIN_TOLERANCE = 2;
const MAX_TOLERANCE = 32;
const TOLERANCE_PER_NOISE = 1.5;
/** A colour lasts if it is shown for this long, or for this share of a short clip. The steps of a fade do not. */
const MIN_LASTING_CS = 30;
const MIN_LASTING_SHARE = 0.25;
/** A noisy area in under half of the frames is taken for a chance patch of a photograph, unless it covers this much. */
const MIN_NOISY_SHARE = { brief: 0.25, lasting: 0.05 };
/** An area that is missed for up to this many frames is taken to be there still, so that it does not flicker. */
const MAX_GAP_FRAMES = 12;

function levelDistance(a: number, b: number): number {
  return Math.max(
    Math.abs((a & 255) - (b & 255)),
    Math.abs(((a >> 8) & 255) - ((b >> 8) & 255)),
    Math.abs(((a >> 16) & 255) - ((b >> 16) & 255)),
  );
}

export function flatColoursOf(
  areasByFrame: readonly (readonly FlatArea[])[],
  delaysCs: readonly number[],
): FlatColours {
  const minLastingCs = Math.min(MIN_LASTING_CS, sum(delaysCs) * MIN_LASTING_SHARE);
  const byFrame = areasByFrame.map((): FlatColour[] => []);
  const lasting: number[] = [];
  for (const { pixel, total, noise, shares } of mergeDrift(tracksOf(areasByFrame))) {
    const frames = [...shares.keys()].sort((a, b) => a - b);
    const lasts = sum(frames.map((index) => delaysCs[index])) >= minLastingCs;
    const isSteady = frames.length * 2 >= delaysCs.length;
    const minShare = !lasts ? MIN_NOISY_SHARE.brief : isSteady ? 0 : MIN_NOISY_SHARE.lasting;
    if (noise >= MIN_NOISE && total < minShare * frames.length) continue;
    if (lasts) lasting.push(pixel);
    const colour = { pixel, tolerance: toleranceOf(pixel, noise) };
    // Noise is told from texture by its changes, which the first frame does not have.
    if (frames[0] === 1 && noise >= MIN_NOISE) frames.unshift(0);
    for (const [at, first] of frames.entries()) {
      const end = frames[at + 1] - first <= MAX_GAP_FRAMES + 1 ? frames[at + 1] : first + 1;
      for (let index = first; index < end; index++) {
        if (byFrame[index].length < MAX_FRAME_COLOURS) byFrame[index].push(colour);
      }
    }
  }
  return { byFrame, lasting };
}

function toleranceOf(pixel: number, noise: number): number {
  // At black or white, half of the noise is clipped, so the rest reaches further than its range suggests.
  const isClipped = levelDistance(pixel, 0) <= MAX_DRIFT || levelDistance(pixel, 0xffffff) <= MAX_DRIFT;
  return Math.min(
    MAX_TOLERANCE,
    MIN_TOLERANCE + Math.floor(noise * TOLERANCE_PER_NOISE * (isClipped ? 1.5 : 1)),
  );
}

function addTo(track: Track, index: number, share: number, noise: number): void {
  track.shares.set(index, (track.shares.get(index) ?? 0) + share);
  track.total += share;
  track.noise += ((noise - track.noise) * share) / track.total;
}

/** A track for each colour, those that cover most first. */
function tracksOf(areasByFrame: readonly (readonly FlatArea[])[]): Track[] {
  const tracks = new Map<number, Track>();
  for (const [index, areas] of areasByFrame.entries()) {
    for (const { pixel, noise, share } of areas) {
      const track = tracks.get(pixel) ?? { pixel, noise, shares: new Map(), total: 0 };
      tracks.set(pixel, track);
      addTo(track, index, share, noise);
    }
  }
  return [...tracks.values()].sort((a, b) => b.total - a.total);
}

/** Joins each track to a larger one of nearly its colour, if noise could explain the difference. */
function mergeDrift(tracks: readonly Track[]): Track[] {
  const merged: Track[] = [];
  for (const track of tracks) {
    const larger = merged.find(
      ({ pixel, noise }) =>
        Math.max(noise, track.noise) >= MIN_NOISE && levelDistance(pixel, track.pixel) <= MAX_DRIFT,
    );
    if (!larger) {
      merged.push(track);
      continue;
    }
    for (const [index, share] of track.shares) addTo(larger, index, share, track.noise);
  }
  return merged;
}
