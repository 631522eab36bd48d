// Takes the subtitles out of a video. That means reading all of it, so the result is kept in the cache.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { captureFfmpeg, inputArgs } from '../../media/ffmpeg.ts';
import { checkExit } from '../../media/ffmpeg-log.ts';
import type { Folders } from '../../spec/render-context.ts';
import { digest } from '../../system/digest.ts';
import { writeFileAtomic } from '../../system/files.ts';
import { portablePath } from '../../system/paths.ts';
import { decodeText } from '../../system/text.ts';
import type { Stream } from '../video/probe/media-description.ts';
import { type ProbeOptions, probeMedia } from '../video/probe/probe.ts';
import { type Cue, parseCues } from './cues.ts';

/** Discs and broadcasts hold subtitles as pictures, which have no text to read. */
export type Embedded = readonly Cue[] | 'none' | 'pictures';

const TEXT_CODECS = /^(subrip|srt|ass|ssa|mov_text|webvtt|text)$/;

export async function embeddedCues(folders: Folders, path: string, options: ProbeOptions): Promise<Embedded> {
  const name = portablePath(folders.root, path);
  const { size, mtimeMs } = statSync(path);
  const cachePath = join(folders.cacheDir, 'subtitles', `${digest(name)}.txt`);
  // The first line vouches both for the state of the video and for the rest of the file.
  const seal = (track: string): string => `${digest(`${size} ${mtimeMs} ${track}`)}\n${track}`;
  const cached = ignoringFaults(() => readFileSync(cachePath, 'utf8')) ?? '';
  let track = cached.slice(cached.indexOf('\n') + 1);
  if (cached !== seal(track)) {
    track = await extractTrack(path, name, options);
    ignoringFaults(() => writeFileAtomic(cachePath, seal(track)));
  }
  return track === 'none' || track === 'pictures' ? track : parseCues(track, name);
}

/** Gives SRT, or the reason that there is none. */
async function extractTrack(path: string, name: string, options: ProbeOptions): Promise<string> {
  const { ffmpeg, streams } = await probeMedia(path, name, options);
  const tracks = streams.filter(({ kind }) => kind === 'Subtitle');
  // A forced track holds only the lines in a foreign tongue.
  const rank = ({ details }: Stream): number =>
    details.includes('(forced)') ? 2 : details.includes('(default)') ? 0 : 1;
  const [chosen] = tracks.filter(({ codec }) => TEXT_CODECS.test(codec)).sort((a, b) => rank(a) - rank(b));
  if (!chosen) return tracks.length > 0 ? 'pictures' : 'none';

  const output = ['-c:s', 'srt', '-f', 'srt', '-flush_packets', '1', 'pipe:1'];
  const exit = await captureFfmpeg(
    ffmpeg,
    [...inputArgs(path), '-map', `0:${chosen.index}`, ...output],
    options,
  );
  checkExit(exit, `reading the subtitles in ${name}`, { key: ['subtitles'] });
  return decodeText(exit.output);
}

/** A cache that cannot be read or written costs only time. */
function ignoringFaults<T>(useCache: () => T): T | undefined {
  try {
    return useCache();
  } catch {
    return undefined;
  }
}
