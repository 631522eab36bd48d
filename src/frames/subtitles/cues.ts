// Reads SRT and WebVTT as plain, timed text. Both are cues that open with a line of two times.

import { readFileSync, statSync } from 'node:fs';
import { UserError } from '../../system/diagnostic.ts';
import { decodeEntities } from '../../system/escapes.ts';
import { decodeSubtitles } from './encoding.ts';

export interface Cue {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly text: string;
}

const MAX_FILE_BYTES = 32 * 1024 ** 2;
const TIME = String.raw`(?:(\d+):)?([0-5]?\d):([0-5]?\d)(?:[,.:](\d+))?`;
// Word processors turn the arrow's hyphens into a dash, or all of it into one character.
const ARROW = String.raw`\s*(?:[-–—]{1,3} ?>|→)\s*`;
const TIMING = new RegExp(String.raw`^${TIME}${ARROW}${TIME}(?:\s|$)`);
const MEANT_AS_TIMING = /^-?\d+:\d.*(?:-->|\d:\d\d[,.]\d)|-->\s*\d+:\d/;
const EXAMPLE = 'Each cue opens with a line such as `00:01:02,500 --> 00:01:04,000`.';

const MARKUP =
  /<\/?(?:[biusv]|c|font|lang|ruby|span|em|strong|p)(?:[.\s][^<>]*)?>|<[\d:.]{5,}>|\{(?:\\|[yYcCfFsS]:)[^{}]*\}|\{\/?[biu]\}/gi;

/** `name` is the file's path from the project, for messages. */
export function readCueFile(path: string, name: string): Cue[] {
  if (statSync(path).size > MAX_FILE_BYTES) {
    throw new UserError(`${name} is too large to be subtitles`, { remedy: 'Name an SRT or WebVTT file.' });
  }
  const cues = parseCues(decodeSubtitles(readFileSync(path)), name);
  if (cues.length > 0) return cues;
  throw new UserError(`${name} holds no subtitles that can be read`, {
    key: ['subtitles', 'file'],
    remedy: `Save it as SRT or WebVTT. ${EXAMPLE}`,
  });
}

/** In order of their starts. A cue whose times cannot be read is an error, lest its words be lost. */
export function parseCues(text: string, name: string): Cue[] {
  const lines = text.split('\n').map((line) => line.trim());
  const isWebVtt = /^\s*WEBVTT/i.test(text);
  const starts = lines.flatMap((line, at) => (TIMING.test(line) || MEANT_AS_TIMING.test(line) ? [at] : []));
  const cues = starts.flatMap((at, index) => {
    const fault = (message: string): UserError =>
      new UserError(message, { file: name, line: at + 1, column: 1, excerpt: lines[at], remedy: EXAMPLE });
    const times = TIMING.exec(lines[at]);
    if (!times) throw fault("this cue's times cannot be read");
    const [startSeconds, endSeconds] = [toSeconds(times.slice(1, 5)), toSeconds(times.slice(5, 9))];
    if (endSeconds < startSeconds) throw fault('this cue ends before it starts');

    const body = lines.slice(at + 1, starts[index + 1]);
    while (body.at(-1) === '') body.pop();
    // The next cue's number, even where the blank line before it is missing.
    const isNumbered = index + 1 < starts.length && /^\d+$/.test(lines[at - 1] || lines[at - 2] || '');
    if (isNumbered && /^\d+$/.test(body.at(-1) ?? '')) body.pop();
    // In WebVTT, names and notes follow a blank line. In SRT it can only be a stray one.
    const blank = isWebVtt ? body.indexOf('', 1) : -1;
    const isEmpty = isWebVtt && body[0] === '' && /^(NOTE|STYLE|REGION)\b/.test(body[1] ?? '');
    const words = isEmpty ? '' : plainText((blank < 0 ? body : body.slice(0, blank)).join('\n'));
    return words === '' || endSeconds === startSeconds ? [] : [{ startSeconds, endSeconds, text: words }];
  });
  return cues.sort((a, b) => a.startSeconds - b.startSeconds);
}

function toSeconds([hours = '0', minutes, seconds, fraction = '0']: readonly (string | undefined)[]): number {
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(`${seconds}.${fraction}`);
}

function plainText(marked: string): string {
  const bare = marked
    .replace(/<rt>[^<]*(?:<\/rt>)?/gi, '')
    .replace(/<br\s*\/?>|\\N/g, '\n')
    .replace(MARKUP, '');
  return decodeEntities(bare)
    .normalize('NFC')
    .split('\n')
    .map((line) => line.replace(/(?:\\h|[\s\p{Cc}\u200b])+/gu, ' ').trim())
    .filter((line) => line !== '')
    .join('\n');
}
