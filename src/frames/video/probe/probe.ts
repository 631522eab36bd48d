// Opens a video to learn what it holds, and refuses what cannot be used.

import { accessSync, constants, statSync } from 'node:fs';
import {
  captureFfmpeg,
  type Ffmpeg,
  HOW_TO_GET_FFMPEG,
  inputArgs,
  runFirstFfmpeg,
  searchKey,
} from '../../../media/ffmpeg.ts';
import { checkExit, linesAt } from '../../../media/ffmpeg-log.ts';
import type { RunOptions } from '../../../media/ffmpeg-run.ts';
import { type KeyPath, UserError } from '../../../system/diagnostic.ts';
import { isSmallerThanDeclared } from './declared-size.ts';
import {
  describeMedia,
  describePicture,
  type Media,
  mainVideoStream,
  type StoredPicture,
} from './media-description.ts';

export interface MediaFile extends Media {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  /** The build that opened it. */
  readonly ffmpeg: Ffmpeg;
}

export interface Video extends MediaFile {
  readonly picture: StoredPicture;
  /** The version of x264 that made it, where decoding depends on that. */
  readonly x264Build: number | undefined;
  /** Whether the file is smaller than its header says. In other containers, truncation shows in ffmpeg's log. */
  readonly isCutOff: boolean;
}

export type ProbeOptions = Pick<RunOptions, 'signal' | 'onCommand'>;

export const FILE_KEY: KeyPath = ['video', 'file'];
export const REPLACE_FILE = 'Check that it plays, and copy or download it again if it does not.';

// These name other files, which no build would know to depend on and which may lie outside the project.
const PLAYLISTS = ['concat', 'hls', 'applehttp', 'dash', 'imf'];
const MAX_CACHED_PROBES = 200;

const probeCache = new Map<string, MediaFile>();

export async function probeMedia(path: string, name: string, options: ProbeOptions): Promise<MediaFile> {
  accessSync(path, constants.R_OK);
  const { size, mtimeMs } = statSync(path);
  if (size === 0) throw unusable(`${name} is empty`);
  const key = JSON.stringify([path, name, size, mtimeMs, searchKey()]);
  const known = probeCache.get(key);
  if (known) return known;

  // With no output named, ffmpeg describes its input and fails, having decoded next to nothing.
  const { ffmpeg, exit } = await runFirstFfmpeg(inputArgs(path), options);
  const media = describeMedia(linesAt(exit.log, ['info']));
  const faults = linesAt(exit.log, ['error', 'fatal']).join('\n');
  if (exit.signal || (!media && !faults)) checkExit(exit, `opening ${name}`, { key: FILE_KEY });
  if (/moov atom not found|ended prematurely/.test(faults) && !media) {
    throw unusable(`${name} is cut short, or is not a video`);
  }
  // One whose entries cannot be opened is not described, and shows only in the name of what complains.
  const formats = media?.formats ?? exit.log.map((line) => /^\[(\w+)[ ,]/.exec(line)?.[1] ?? '');
  if (formats.some((format) => PLAYLISTS.includes(format))) {
    throw unusable(`${name} is a playlist, not a video`, 'Name the video itself.');
  }
  if (!media) throw unusable(`${name} is not a video that ffmpeg can read`);
  const file = { ...media, path, name, ffmpeg };
  if (probeCache.size >= MAX_CACHED_PROBES) probeCache.clear();
  probeCache.set(key, file);
  return file;
}

export async function probeVideo(path: string, name: string, options: ProbeOptions): Promise<Video> {
  const file = await probeMedia(path, name, options);
  const stream = mainVideoStream(file);
  if (!stream) {
    const hasSound = file.streams.some(({ kind }) => kind === 'Audio');
    throw unusable(`${name} ${hasSound ? 'has sound but no video' : 'is not a video'}`, 'Name a video file.');
  }
  const picture = describePicture(stream);
  if (!picture) {
    throw unusable(
      `${name} is damaged or cut short, or ffmpeg ${file.ffmpeg.version} cannot decode its picture (${stream.codec})`,
      `If it plays elsewhere, this ffmpeg is too old. ${HOW_TO_GET_FFMPEG}`,
    );
  }
  const isCutOff = isSmallerThanDeclared(path, file.formats);
  return { ...file, picture, isCutOff, x264Build: await readX264Build(file, picture, options) };
}

/**
 * Until 2017, x264 wrote 4:4:4 pictures in a way of its own, and said which version it was only in the first
 * frame. A decoder that seeks past that frame shows grey, unless it is told.
 */
async function readX264Build(
  file: MediaFile,
  picture: StoredPicture,
  options: ProbeOptions,
): Promise<number | undefined> {
  if (picture.codec !== 'h264' || !/444|^gbr/.test(picture.pixelFormat)) return undefined;
  const firstFrame = ['-map', `0:${picture.index}`, '-c', 'copy', '-frames', '1', '-f', 'rawvideo', 'pipe:1'];
  const exit = await captureFfmpeg(file.ffmpeg, [...inputArgs(file.path), ...firstFrame], options);
  const build = /x264 - core (\d+)/.exec(exit.output.toString('latin1'))?.[1];
  return build === undefined ? undefined : Number(build);
}

function unusable(message: string, remedy: string = REPLACE_FILE): UserError {
  return new UserError(message, { key: FILE_KEY, remedy });
}
