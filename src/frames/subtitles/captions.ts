// Makes a spec's [subtitles] into captions.

import { LIMITS } from '../../spec/limits.ts';
import type { RenderContext } from '../../spec/render-context.ts';
import type { Caption, Subtitles } from '../../spec/types.ts';
import { UserError, warning } from '../../system/diagnostic.ts';
import { sum } from '../../system/numbers.ts';
import { portablePath } from '../../system/paths.ts';
import { count, formatTime } from '../../system/units.ts';
import type { Footage } from '../types.ts';
import { type Cue, readCueFile } from './cues.ts';
import { embeddedCues } from './embedded.ts';
import { retimeCues } from './retime.ts';

const KEY = ['subtitles'];
// A caption includes its end, and a cue does not: the first frame after a cut must be free of it.
const EARLY_END_SECONDS = 0.002;

export async function subtitleCaptions(
  { style }: Subtitles,
  { spans, durationsSeconds }: Footage,
  context: RenderContext,
): Promise<Caption[]> {
  const cues = await findCues(context);
  const timeline = retimeCues(cues, spans, sum(durationsSeconds));
  if (timeline.length === 0) {
    const [first, last] = [cues[0].startSeconds, cues[cues.length - 1].endSeconds].map(formatTime);
    context.warn(
      warning('no subtitle falls within this part of the video', {
        key: KEY,
        remedy: `The subtitles run from ${first} to ${last}; \`gifbuild find\` gives the time of a line.`,
      }),
    );
  }
  if (timeline.length > LIMITS.maxCaptions) {
    throw new UserError(
      `the subtitles make ${count(timeline.length, 'caption')}, and the limit is ${LIMITS.maxCaptions}`,
      { key: KEY, remedy: 'Take a shorter stretch of the video.' },
    );
  }
  const overlong = timeline.find(({ text }) => text.length > LIMITS.maxCaptionCharacters);
  if (overlong) {
    throw new UserError(
      `the subtitle at ${formatTime(overlong.startSeconds)} in the GIF is over the limit of ${count(LIMITS.maxCaptionCharacters, 'character')}`,
      { key: KEY, remedy: 'Split or shorten that cue.' },
    );
  }
  return timeline.map(({ text, startSeconds, endSeconds }) => ({
    ...style,
    text,
    fromSeconds: startSeconds,
    toSeconds: endSeconds - EARLY_END_SECONDS,
  }));
}

async function findCues(context: RenderContext): Promise<readonly Cue[]> {
  const { folders, files } = context;
  if (files.subtitles !== undefined)
    return readCueFile(files.subtitles, portablePath(folders.root, files.subtitles));
  if (files.video === undefined) {
    throw new UserError('subtitles need a video', {
      key: KEY,
      remedy: 'Use [[caption]] with other sources.',
    });
  }
  const cues = await embeddedCues(folders, files.video, context);
  if (typeof cues !== 'string' && cues.length > 0) return cues;
  const name = portablePath(folders.root, files.video);
  throw new UserError(
    cues === 'pictures'
      ? `the subtitles in ${name} are pictures, not text`
      : `${name} has no subtitles, in it or beside it`,
    { key: KEY, remedy: `Save them as ${name.replace(/\.[^./]*$/, '')}.srt, or name a file in [subtitles].` },
  );
}
