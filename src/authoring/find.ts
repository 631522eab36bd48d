// Searches the subtitles of everything in a project's videos folder.

import { join } from 'node:path';
import { type Cue, readCueFile } from '../frames/subtitles/cues.ts';
import { embeddedCues } from '../frames/subtitles/embedded.ts';
import { findVideo } from '../spec/files/find.ts';
import { LANGUAGE_ENDING, SUBTITLE_NAME } from '../spec/files/names.ts';
import type { Project } from '../spec/project.ts';
import { type Diagnostic, diagnose, UsageError, warning } from '../system/diagnostic.ts';
import { visibleFilesUnder } from '../system/files.ts';
import { portablePath } from '../system/paths.ts';
import { findWords, wordsOf } from './find-words.ts';

export interface Match {
  /** From the videos folder. Missing when subtitles lie there without their video. */
  readonly video: string | undefined;
  /** From the videos folder: a subtitle file, or the video that has them inside. */
  readonly subtitles: string;
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** On one line. */
  readonly text: string;
  readonly cues: readonly Cue[];
}

export interface Findings {
  readonly matches: readonly Match[];
  /** How many files had subtitles to search. */
  readonly searched: number;
  /** One file that cannot be read does not stop the search. */
  readonly warnings: readonly Diagnostic[];
}

const MAY_EMBED_SUBTITLES = /\.(3gp|m2?ts|m4v|mkv|mov|mp4|nut|og[gmv]|ts|webm)$/i;
const SAME_MOMENT_SECONDS = 1;

export async function findQuote(project: Project, quote: string): Promise<Findings> {
  const wanted = wordsOf(quote);
  if (wanted.length === 0) {
    throw new UsageError(`there are no words in '${quote}'`, {
      remedy: 'Give some words that you remember.',
    });
  }
  const matches: Match[] = [];
  const warnings: Diagnostic[] = [];
  let searched = 0;
  const paths = visibleFilesUnder(project.videosDir)
    .sort()
    .map((name) => join(project.videosDir, name));
  const isSubtitleFile = (path: string): boolean => SUBTITLE_NAME.test(path);
  for (const path of [
    ...paths.filter(isSubtitleFile),
    ...paths.filter((other) => MAY_EMBED_SUBTITLES.test(other)),
  ]) {
    const cues = await readCues(project, path).catch((thrown): Cue[] => {
      warnings.push(
        ...diagnose(thrown).map((fault) => ({ ...fault, key: undefined, severity: 'warning' as const })),
      );
      return [];
    });
    if (cues === 'pictures') {
      const message = `the subtitles in ${portablePath(project.root, path)} are pictures, which cannot be searched`;
      warnings.push(warning(message, { remedy: 'Put an SRT file of the same name beside it.' }));
    }
    if (typeof cues === 'string' || cues.length === 0) continue;
    searched++;
    const subtitles = portablePath(project.videosDir, path);
    const video = isSubtitleFile(path) ? videoOf(project, subtitles) : subtitles;
    for (const run of findWords(cues, wanted)) {
      const match = toMatch(run, video, subtitles);
      if (!matches.some((other) => isSameMoment(match, other))) matches.push(match);
    }
  }
  return { matches, searched, warnings };
}

/** The name that the video of a subtitle file has, without its extension. */
export function videoStem(subtitles: string): string {
  return subtitles.replace(SUBTITLE_NAME, '').replace(LANGUAGE_ENDING, '');
}

async function readCues(project: Project, path: string): ReturnType<typeof embeddedCues> {
  return SUBTITLE_NAME.test(path)
    ? readCueFile(path, portablePath(project.root, path))
    : embeddedCues(project, path, {});
}

function videoOf(project: Project, subtitles: string): string | undefined {
  const path = [subtitles.replace(SUBTITLE_NAME, ''), videoStem(subtitles)]
    .map((file) => findVideo(project, { file, ext: undefined }))
    .find((found) => found !== undefined);
  return path && portablePath(project.videosDir, path);
}

function toMatch(cues: readonly Cue[], video: string | undefined, subtitles: string): Match {
  return {
    video,
    subtitles,
    startSeconds: cues[0].startSeconds,
    endSeconds: Math.max(...cues.map((cue) => cue.endSeconds)),
    text: cues.map((cue) => cue.text.replaceAll('\n', ' ')).join(' '),
    cues,
  };
}

/** A video may have the same subtitles both inside and beside it. */
function isSameMoment(a: Match, b: Match): boolean {
  const isSameVideo = a.video !== undefined && a.video === b.video && a.subtitles !== b.subtitles;
  return isSameVideo && Math.abs(a.startSeconds - b.startSeconds) < SAME_MOMENT_SECONDS;
}
