// A quick likeness of a GIF: the same frames and encoder, but few of the frames and no fitting to a size.

import { readRecord } from '../build/record.ts';
import { settingsTable } from '../build/staleness.ts';
import { encodeFrames } from '../encode/encode.ts';
import { encodeOptions } from '../render/encode-options.ts';
import { thinTimeline } from '../render/timeline.ts';
import type { Project } from '../spec/project.ts';
import type { RenderSettings } from '../spec/types.ts';
import type { Timeline } from './page/protocol.ts';
import { openSubject } from './subject.ts';
import { timelineOf } from './timeline.ts';

export interface Draft {
  readonly gif: Uint8Array;
  readonly timeline: Timeline;
}

const SHARE_OF_FRAMES = 1 / 6;
/** Keeps the draft of a long or large GIF as quick as any other. */
const MAX_PIXELS = 4_000_000;

/** Missing when the spec cannot be drawn. Frames that it decodes are cached, so the real build gains them. */
export async function makeDraft(
  project: Project,
  slug: string,
  signal: AbortSignal,
): Promise<Draft | undefined> {
  const subject = await openSubject(project, slug, signal);
  if (!subject) return undefined;
  const { scene, settings, context } = subject;
  try {
    const { width, height } = scene.footage;
    const frameCount = Math.ceil(
      Math.min(scene.timeline.length * SHARE_OF_FRAMES, MAX_PIXELS / (width * height)),
    );
    const options = encodeOptions(scene, settings, context);
    const { bytes } = await encodeFrames(scene.reader(thinTimeline(scene.timeline, frameCount)), {
      ...options,
      loss: fittedLoss(project, slug, settings) ?? options.loss,
      maxBytes: undefined,
      weightedFrames: [],
    });
    return { gif: bytes, timeline: timelineOf(subject) };
  } finally {
    scene.close();
  }
}

/** The loss at which the last build fitted, unless the spec has since asked for another loss or size. */
function fittedLoss(project: Project, slug: string, settings: RenderSettings): number | undefined {
  const record = readRecord(project, slug);
  const current = settingsTable(settings);
  const holds = ['encoding.loss', 'encoding.maxBytes'].every(
    (name) => record?.settings[name] === current[name],
  );
  return holds && settings.encoding.maxBytes !== undefined ? record?.report?.loss : undefined;
}
