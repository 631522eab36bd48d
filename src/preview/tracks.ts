// Works out when each frame, clip and caption of a scene is shown, in the GIF's playing order, for the page's timeline.
import { delaysOf } from '../render/timeline.ts';
import { formatTime } from '../system/units.ts';
import type { OpenScene } from './open-scene.ts';
import type { FrameTime, Interval, Timeline } from './page/protocol.ts';

/** Allows for floating-point error in sums of frame durations. */
const EPSILON_SECONDS = 1e-6;

export function timelineOf({ scene, settings }: OpenScene): Timeline {
  const { width, height, spans } = scene.footage;
  const clipAt = (seconds: number): number =>
    spans.findLastIndex((span) => span.startSeconds <= seconds + EPSILON_SECONDS);
  let clockCs = 0;
  const moments = delaysOf(scene.timeline, settings.playback).map((delayCs, position): FrameTime => {
    const { seconds } = scene.timeline[position];
    const span = spans[clipAt(seconds)];
    clockCs += delayCs;
    return {
      fromSeconds: (clockCs - delayCs) / 100,
      toSeconds: clockCs / 100,
      captionSeconds: seconds,
      videoSeconds:
        span && span.sourceStartSeconds + (seconds - span.startSeconds) / settings.filters.slowdown,
    };
  });
  return {
    width,
    height,
    moments,
    clips: spans.map((span, index) => ({
      label: `${formatTime(span.sourceStartSeconds)} – ${formatTime(span.sourceEndSeconds)}`,
      stretches: intervalsWhere(moments, (seconds) => clipAt(seconds) === index),
    })),
    captions: scene.artwork.captions.map(({ text, fromSeconds, toSeconds }) => ({
      label: text.trim(),
      stretches: intervalsWhere(
        moments,
        (seconds) => seconds >= fromSeconds - EPSILON_SECONDS && seconds <= toSeconds + EPSILON_SECONDS,
      ),
    })),
  };
}

function intervalsWhere(
  moments: readonly FrameTime[],
  isShown: (captionSeconds: number) => boolean,
): Interval[] {
  const stretches: { fromSeconds: number; toSeconds: number }[] = [];
  for (const { fromSeconds, toSeconds, captionSeconds } of moments) {
    if (!isShown(captionSeconds)) continue;
    const last = stretches.at(-1);
    if (last?.toSeconds === fromSeconds) last.toSeconds = toSeconds;
    else stretches.push({ fromSeconds, toSeconds });
  }
  return stretches;
}
