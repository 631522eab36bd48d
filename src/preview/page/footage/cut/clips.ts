// A spec's cut as a list of clips, and the ways to change that list. A cut without [[clip]] is a list of one.
import type { Clip, VideoSource } from '../../../../spec/types.ts';
import type { FrameTimes } from '../../../protocol/footage.ts';

/** Its times are positions in the video, and do not count from `video.start`. */
export interface PlacedClip extends Clip {
  /** The index of the spec's clip that it was made from; missing if it is new. */
  readonly origin?: number;
}

export type Edge = 'start' | 'end';

const NEW_CLIP_SECONDS = 2;
/** A build leaves out a frame that appears less than this before the end. */
export const END_JITTER_SECONDS = 0.001;

export function roundTime(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}

export function clipsOf(source: VideoSource, lengthSeconds: number): PlacedClip[] {
  const { startSeconds, endSeconds = lengthSeconds, clips } = source;
  if (clips.length === 0) return [{ startSeconds, endSeconds, origin: 0 }];
  return clips.map((clip, origin) => ({
    ...clip,
    startSeconds: roundTime(startSeconds + clip.startSeconds),
    endSeconds: roundTime(startSeconds + clip.endSeconds),
    origin,
  }));
}

export function holdsFrame(clip: Clip, frame: FrameTimes): boolean {
  return frame.endSeconds > clip.startSeconds && frame.seconds < clip.endSeconds - END_JITTER_SECONDS;
}

/** Makes the frame the clip's first or last. If that passes the other edge, the clip moves and keeps its length. */
export function withEdge(clip: PlacedClip, edge: Edge, frame: FrameTimes, lengthSeconds: number): PlacedClip {
  const clipSeconds = clip.endSeconds - clip.startSeconds;
  if (edge === 'start') {
    const { startSeconds } = frame;
    if (frame.seconds < clip.endSeconds - END_JITTER_SECONDS) return { ...clip, startSeconds };
    return { ...clip, startSeconds, endSeconds: endAfter(frame, clipSeconds, lengthSeconds) };
  }
  const { endSeconds } = frame;
  if (endSeconds > clip.startSeconds + END_JITTER_SECONDS) return { ...clip, endSeconds };
  return { ...clip, startSeconds: Math.max(0, roundTime(endSeconds - clipSeconds)), endSeconds };
}

export function canSplit(clip: Clip, frame: FrameTimes): boolean {
  return holdsFrame(clip, frame) && frame.startSeconds > clip.startSeconds + END_JITTER_SECONDS;
}

/** The frame becomes the first of the second part. The GIF stays as it was. */
export function split(clip: PlacedClip, frame: FrameTimes): [PlacedClip, PlacedClip] {
  return [
    { ...clip, endSeconds: Math.round(frame.seconds * 1000) / 1000, holdSeconds: undefined },
    { ...clip, startSeconds: frame.startSeconds, zoomSeconds: undefined },
  ];
}

export function newClip(frame: FrameTimes, lengthSeconds: number): PlacedClip {
  return { startSeconds: frame.startSeconds, endSeconds: endAfter(frame, NEW_CLIP_SECONDS, lengthSeconds) };
}

/** A clip can zoom only if its box differs from the one before. */
export function canZoom(clips: readonly Clip[], index: number): boolean {
  return cropText(clips[index]?.crop) !== cropText(clips[index - 1]?.crop);
}

/** As a spec writes it. */
export function cropText(crop: Clip['crop']): string | undefined {
  return (
    crop && [crop.width, crop.height, crop.left, crop.top].filter((part) => part !== undefined).join(':')
  );
}

function endAfter(frame: FrameTimes, seconds: number, lengthSeconds: number): number {
  const lastSeconds = Math.floor(lengthSeconds * 1000) / 1000;
  return Math.max(frame.endSeconds, Math.min(lastSeconds, roundTime(frame.startSeconds + seconds)));
}
