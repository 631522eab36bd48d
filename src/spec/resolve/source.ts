// A spec's one source: a video, a list of images, or an SVG.
import { type Diagnostic, error, type KeyPath, UserError, warning } from '../../system/diagnostic.ts';
import { formatTime } from '../../system/units.ts';
import { LIMITS } from '../limits.ts';
import type { OutputKeys, SpecKeys } from '../schema.ts';
import type { Crop, ImagesSource, Phase, Source, SvgSource, VideoSource } from '../types.ts';
import { compileTemplate } from '../values/expression.ts';
import { roundSeconds } from '../values/plain.ts';

export function resolveSource(keys: SpecKeys, diagnostics: Diagnostic[]): Source | undefined {
  const { video = {} } = keys;
  const given = { video: 'file' in video, frame: Boolean(keys.frame?.length), svg: 'svg' in keys };
  const [first, second] = (['video', 'frame', 'svg'] as const).filter((name) => given[name]);
  if (second) {
    const remedy = 'Keep one of [video], [[frame]] and [svg]. To draw an image on a video, use [[overlay]].';
    diagnostics.push(
      error(`a spec has one source, but this has both ${first} and ${second}`, { key: [second], remedy }),
    );
  }
  const needs = (name: 'clip' | 'subtitles' | 'phase', source: 'video' | 'svg'): void => {
    if (!keys[name] || source in keys) return;
    diagnostics.push(
      error(`${name} works only with [${source}]`, {
        key: [name],
        remedy: `Add [${source}], or remove this.`,
      }),
    );
  };
  needs('clip', 'video');
  needs('subtitles', 'video');
  needs('phase', 'svg');
  const ignored = ['start', 'end', 'duration', 'crop'].find((name) => name in video);
  if (ignored && !given.video) {
    const remedy = "Add file = '…' to name one in the videos folder, or remove this.";
    diagnostics.push(
      warning(`video.${ignored} does nothing, since no video is named`, { key: ['video', ignored], remedy }),
    );
  }
  if (first === 'frame') return resolveImages(keys, diagnostics);
  return first === 'svg' ? resolveSvg(keys, diagnostics) : resolveVideo(keys, diagnostics);
}

function resolveVideo(
  { video = {}, clip = [], output = {} }: SpecKeys,
  diagnostics: Diagnostic[],
): VideoSource | undefined {
  const { file, ext, start = 0, duration, end, crop } = video;
  const refuse = (message: string, key: KeyPath, remedy: string): void => {
    diagnostics.push(error(message, { key, remedy }));
  };
  if ('end' in video && 'duration' in video) {
    refuse('the video has both an end and a duration', ['video', 'end'], 'Remove one of them.');
  } else if (duration === 0) {
    refuse('video.duration cannot be 0', ['video', 'duration'], 'Give the number of seconds to use.');
  } else if (end !== undefined && end <= start) {
    const remedy = '`end` is a position in the video. For a length, use `duration`.';
    refuse(
      `the end, ${formatTime(end)}, is not after the start, ${formatTime(start)}`,
      ['video', 'end'],
      remedy,
    );
  }
  const clips = clip.map(({ start: startSeconds = 0, end: endSeconds = Number.POSITIVE_INFINITY }, index) => {
    if (endSeconds <= startSeconds) {
      const remedy = 'Both count from video.start, so make `end` the later one.';
      refuse(
        `the clip ends at ${endSeconds} s, which is not after its start at ${startSeconds} s`,
        ['clip', index, 'end'],
        remedy,
      );
    }
    const { speed, hold } = clip[index];
    return { startSeconds, endSeconds, speed, holdSeconds: hold || undefined };
  });
  if (file === undefined) return undefined;
  if (crop) diagnostics.push(...checkCropSize(crop, output));
  if (ext?.includes('/'))
    refuse('an extension cannot hold a slash', ['video', 'ext'], 'Put folders in `file`.');
  return {
    kind: 'video',
    file,
    ext: ext?.trim().replace(/^\./, ''),
    startSeconds: start,
    endSeconds: duration === undefined ? end : roundSeconds(start + duration),
    clips,
    crop: crop && { width: crop.width ?? 0, height: crop.height ?? 0, left: crop.left, top: crop.top },
  };
}

/** A crop no larger than this each way is seldom meant. */
const MAX_TINY_CROP_SIDE = 32;
/** A strip thinner than this shows nothing, however long it is. */
const MIN_CROP_SIDE = 4;
const MIN_SPRITE_SIDE = 16;
const COMMON_RATIO = /^(1:1|2:1|3:2|4:3|5:[34]|14:9|16:(9|10)|1[89]:9|2[01]:9|32:9)$/;

function checkCropSize({ width, height, left, top }: Partial<Crop>, output: OutputKeys): Diagnostic[] {
  if (width === undefined || height === undefined) return [];
  const [long, short] = [Math.max(width, height), Math.min(width, height)];
  const message = `the crop keeps only ${width}×${height} pixels of the video`;
  const key = ['video', 'crop'];
  if (!left && !top && COMMON_RATIO.test(`${long}:${short}`)) {
    const [across, down] = [width, height].map((side) => Math.round((side * 720) / short));
    const remedy = `A crop is a size in pixels, not a ratio. For that shape, give a size such as '${across}:${down}'.`;
    return [warning(message, { key, remedy })];
  }
  // Pixel art may well be tiny, but then the spec says what size to make it.
  const isSizeChosen = output.width !== undefined || output.height !== undefined;
  if (short >= MIN_CROP_SIDE && (long > MAX_TINY_CROP_SIDE || (isSizeChosen && long >= MIN_SPRITE_SIDE)))
    return [];
  const remedy = "A crop is a size in pixels, not a ratio or a percentage. Give one such as '640:360'.";
  return [warning(message, { key, remedy })];
}

function resolveImages({ frame = [] }: SpecKeys, diagnostics: Diagnostic[]): ImagesSource {
  const frames = frame.map(
    ({ image = '', delay, position = { x: 0, y: 0 }, dispose = 'background' }, index) => {
      if (delay === 0) {
        const remedy = 'Give the seconds for which it shows; browsers honour no less than 0.02.';
        diagnostics.push(error('frame.delay cannot be 0', { key: ['frame', index, 'delay'], remedy }));
      }
      return { image, delaySeconds: delay, position, dispose };
    },
  );
  return { kind: 'images', frames };
}

function resolveSvg(keys: SpecKeys, diagnostics: Diagnostic[]): SvgSource {
  // Without phases, the SVG is one still frame.
  const written = keys.phase?.length ? keys.phase : [{ steps: 1 }];
  let frames = 0;
  const phases = written.map((phase, index): Phase => {
    const key = ['phase', index];
    const { index_start: indexStart = 0, replace = {} } = phase;
    const indexEnd = phase.index_end ?? indexStart + (phase.steps ?? 1) - 1;
    const steps = phase.steps ?? Math.round(Math.abs(indexEnd - indexStart)) + 1;
    if (!('steps' in phase || 'index_end' in phase)) {
      diagnostics.push(
        error('this phase has no length', { key, remedy: 'Give `steps`, `index_end` or both.' }),
      );
    }
    if (frames <= LIMITS.maxFrames && frames + steps > LIMITS.maxFrames) {
      const message = `the phases come to more than the limit of ${LIMITS.maxFrames} frames`;
      diagnostics.push(error(message, { key: [...key, 'steps'], remedy: 'Give them fewer steps.' }));
    }
    frames += steps;
    for (const [text, template = ''] of Object.entries(replace)) {
      diagnostics.push(...checkReplacement(text, template, [...key, 'replace', text]));
    }
    return { indexStart, indexEnd, steps, replace };
  });
  return { kind: 'svg', file: keys.svg?.file ?? '', phases };
}

function checkReplacement(text: string, template: string, key: KeyPath): Diagnostic[] {
  if (text === '')
    return [error('there is no text to replace', { key, remedy: 'Name some text that the SVG holds.' })];
  try {
    compileTemplate(template);
    return [];
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    return thrown.diagnostics.map((diagnostic) => ({ ...diagnostic, key }));
  }
}
