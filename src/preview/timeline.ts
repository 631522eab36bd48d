// Lays a scene's clips and captions out along the GIF as it plays, reversed or not.
import { delaysOf } from '../render/timeline.ts';
import { formatTime } from '../system/units.ts';
import type { Moment, Stretch, Timeline } from './page/protocol.ts';
import type { Subject } from './subject.ts';

/** Absorbs the error of adding up frames' durations. */
const SLACK_SECONDS = 1e-6;

export function timelineOf({ scene, settings }: Subject): Timeline {
  const { width, height, spans } = scene.footage;
  const clipAt = (seconds: number): number =>
    spans.findLastIndex((span) => span.startSeconds <= seconds + SLACK_SECONDS);
  let clockCs = 0;
  const moments = delaysOf(scene.timeline, settings.playback).map((delayCs, position): Moment => {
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
      stretches: stretchesWhere(moments, (seconds) => clipAt(seconds) === index),
    })),
    captions: scene.artwork.captions.map(({ text, fromSeconds, toSeconds }) => ({
      label: text.trim(),
      stretches: stretchesWhere(
        moments,
        (seconds) => seconds >= fromSeconds - SLACK_SECONDS && seconds <= toSeconds + SLACK_SECONDS,
      ),
    })),
  };
}

function stretchesWhere(moments: readonly Moment[], holds: (captionSeconds: number) => boolean): Stretch[] {
  const stretches: { fromSeconds: number; toSeconds: number }[] = [];
  for (const { fromSeconds, toSeconds, captionSeconds } of moments) {
    if (!holds(captionSeconds)) continue;
    const last = stretches.at(-1);
    if (last?.toSeconds === fromSeconds) last.toSeconds = toSeconds;
    else stretches.push({ fromSeconds, toSeconds });
  }
  return stretches;
}
