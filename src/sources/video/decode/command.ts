// Builds the one ffmpeg command that seeks to each cut, filters it and writes all of them as raw frames.

import type { View } from '../../../composition/framing.ts';
import type { Geometry } from '../../../composition/geometry.ts';
import { JITTER_SECONDS, type Pace } from '../../../composition/pacing.ts';
import type { Effects } from '../../../composition/types.ts';
import { NO_METADATA } from '../../../media/ffmpeg/log.ts';
import type { Standby } from '../../../media/ffmpeg/standby.ts';
import { isUsualRate } from '../../../media/video/frame-rate.ts';
import type { Video } from '../../../media/video/probe.ts';
import { openAt } from '../../../media/video/seek.ts';
import type { Box, Size } from '../../../system/graphics/geometry.ts';
import type { Cut } from '../cuts.ts';
import {
  evenSizeFilters,
  finishingFilters,
  isPlainYuv,
  isSteepReduction,
  type PictureOptions,
  pictureFilters,
  sourceFilters,
  YUV_FORMAT,
  yuvPictureFilters,
} from '../filters/picture.ts';
import { decoderOptions } from './decoder-options.ts';
import { OUTPUT_LOG_FILTERS, stampFilters } from './frame-times.ts';

/** Everything that is decided before decoding starts. */
export interface DecodePlan {
  readonly video: Video;
  readonly lengthSeconds: number;
  readonly effects: Effects;
  /** One for each cut. */
  readonly views: readonly View[];
  readonly geometry: Geometry;
  /** Whether to scale by the nearest neighbour. */
  readonly keepsPixels: boolean;
  /** The process that described the video, if it may be waiting to decode it. */
  readonly standby?: Standby;
  paceOf(cut: Cut): Pace;
}

export interface CroppedCut extends Cut {
  readonly crop: Box;
  /** Whether its very last picture is wanted too, for a hold or for a GIF that stops there. */
  readonly endsClip?: boolean;
}

/** Stabilising takes two passes, which share a file for each cut. The names go into filters unescaped. */
export interface Stabilising {
  readonly pass: 'analyse' | 'apply';
  readonly fileNames: readonly string[];
}

// The fps filter can give nothing for a cut that is over within a frame or two.
const MIN_SAMPLED_SECONDS = 0.5;
/** At a variable rate, the last picture is looked for this far back. Every frame since then must be scaled. */
const MAX_TAIL_SECONDS = 1;
// Each decoder thread holds frames of its own.
const MAX_CUTS_WITH_ALL_THREADS = 4;

// Deblocking is a seventh of the work of decoding, and a steep reduction averages block edges away. It is skipped
// only in frames that no other is predicted from, so that errors cannot build up.
const SKIP_DEBLOCKING = ['-skip_loop_filter', 'noref'];

// The filters choose the pixel format, since a standby starts before it is known.
const RAW_FRAMES = [...NO_METADATA, '-threads', '1', '-c:v', 'rawvideo'];
const PLAIN_OUTPUT = ['-f', 'rawvideo', '-flush_packets', '1'];
// A frame is larger than a pipe, so without a queue older builds stop filtering until we have read each one.
const QUEUED_OUTPUT = [
  ...['-f', 'fifo', '-fifo_format', 'rawvideo'],
  ...['-queue_size', '4', '-format_opts', 'flush_packets=1'],
];

export function decodingArgs(
  plan: DecodePlan,
  cuts: readonly CroppedCut[],
  stabilising?: Stabilising,
): string[] {
  const { video } = plan;
  const threads = cuts.length > MAX_CUTS_WITH_ALL_THREADS ? ['-threads', '2'] : [];
  const parts = cuts.map((cut, index) => cutParts(plan, cut, index, stabilising));
  const chains = parts.map(
    ({ stream, filters }, index) => `[${index}:${stream}]${filters.join()}[cut${index}]`,
  );
  const joining = [
    ...(cuts.length > 1 ? [`concat=n=${cuts.length}`] : []),
    ...lastFilters(plan, stabilising),
  ];
  const graph = [...chains, `${cuts.map((_, index) => `[cut${index}]`).join('')}${joining.join()}[out]`];
  return [
    ...parts.flatMap(({ inputArgs }) => [...threads, ...inputArgs]),
    ...['-filter_complex', graph.join(';'), '-map', '[out]', video.ffmpeg.syncOption, 'passthrough'],
    ...RAW_FRAMES,
    ...(video.ffmpeg.hasWritingThread ? PLAIN_OUTPUT : QUEUED_OUTPUT),
    'pipe:1',
  ];
}

/** The parts of the same command for one cut, as an ffmpeg that is already running needs them. */
export function singleCutCommand(
  plan: DecodePlan,
  cut: CroppedCut,
): { inputArgs: string[]; filters: string } {
  const { inputArgs, filters } = cutParts(plan, cut, 0);
  return { inputArgs, filters: [...filters, ...lastFilters(plan)].join() };
}

/** For such an ffmpeg, whose version was not known when it started. */
export const SINGLE_CUT_OUTPUT: readonly string[] = [
  '-map',
  '0:v:0',
  ...RAW_FRAMES,
  ...QUEUED_OUTPUT,
  'pipe:1',
];

/** Whether the frames come in `YUV_FORMAT` rather than RGBA. They do unless a filter needs RGB or, as vidstab does, eight bits. */
export function givesYuv({ video, keepsPixels, effects, geometry }: DecodePlan): boolean {
  const needsNoFinish = finishingFilters(effects, geometry).length === 0;
  return isPlainYuv(video.picture) && !keepsPixels && needsNoFinish && effects.stabilise === undefined;
}

export function deblockingArgs(from: Size, to: Size): string[] {
  return isSteepReduction(from, to) ? SKIP_DEBLOCKING : [];
}

/** How one cut's input is opened, which of its streams is read, and how that is filtered. */
function cutParts(
  plan: DecodePlan,
  cut: CroppedCut,
  index: number,
  stabilising?: Stabilising,
): { inputArgs: string[]; stream: string; filters: string[] } {
  const { video, geometry } = plan;
  const { args, stream, originSeconds } = openAt(video, cut.startSeconds);
  const options = {
    crop: cut.crop,
    keepsPixels: plan.keepsPixels,
    ...geometry.scaled,
    ...effectFilters(plan, index, stabilising),
  };
  return {
    inputArgs: [...deblockingArgs(cut.crop, geometry.scaled), ...decoderOptions(video), ...args],
    stream,
    filters: [
      ...sourceFilters(video.picture),
      ...timingFilters(plan, cut, originSeconds, cut.endsClip ? `tail${index}` : undefined),
      ...stampFilters(index),
      ...(givesYuv(plan) ? yuvPictureFilters(video, options) : pictureFilters(video, options, `cut${index}`)),
    ],
  };
}

/** These follow the joining of the cuts. */
function lastFilters(plan: DecodePlan, stabilising?: Stabilising): string[] {
  const { effects, geometry } = plan;
  // The analysis writes a pixel a frame: ffmpeg notices that this process has died only when a write fails.
  const finishing = stabilising?.pass === 'analyse' ? ['crop=1:1'] : finishingFilters(effects, geometry);
  return [...finishing, `format=${givesYuv(plan) ? YUV_FORMAT : 'rgba'}`, ...OUTPUT_LOG_FILTERS];
}

/**
 * Drops the frames that cannot be shown, and times the rest in microseconds from the cut's start. Given a label that
 * is unique in the graph, it keeps the last few frames as well, which follow with times beyond the cut's end.
 */
export function timingFilters(
  { video, effects, paceOf }: Pick<DecodePlan, 'video' | 'paceOf'> & { readonly effects?: Effects },
  cut: Cut,
  originSeconds: number,
  tailLabel?: string,
): string[] {
  const { rate, isSteady } = video.picture;
  const pace = paceOf(cut);
  const lengthSeconds = cut.endSeconds - cut.startSeconds;
  const microseconds = (seconds: number): number => Math.round(seconds * 1e6);
  const shift = (seconds: number): string => `setpts=PTS+(${microseconds(seconds)})`;
  const end = `trim=end_pts=${microseconds(Math.max(lengthSeconds - JITTER_SECONDS, JITTER_SECONDS))}`;
  const chain = ['settb=AVTB', shift(originSeconds - cut.startSeconds), end];

  // Sampling a slower source would only have ffmpeg work on copies, which the pacer can make for nothing.
  const stepSeconds = Math.max(pace.stepSeconds ?? pace.minSeconds, 1 / rate);
  const isSampled = (pace.stepSeconds ?? 0) > 1 / rate || effects?.stabilise !== undefined;
  // At a variable rate, the frame on screen at any time may have begun long before. These containers report a steady
  // rate even when it varies, and in others an unusual rate may be only the average.
  const isTrulySteady =
    isSteady &&
    isUsualRate(rate) &&
    !video.formats.some((name) => ['matroska', 'gif', 'apng', 'avi'].includes(name));
  if (!isSampled || lengthSeconds < MIN_SAMPLED_SECONDS)
    return isTrulySteady ? [...chain, `trim=start_pts=${microseconds(-2 / rate)}`] : chain;

  const sample = `fps=1000000/${microseconds(stepSeconds)}:round=up:eof_action=pass`;
  const sampling = [shift(-pace.leadSeconds), sample, 'settb=AVTB', `${end}:start_pts=0`];
  if (tailLabel === undefined) return [...chain, ...sampling];
  // The fps filter may lose the last sample, so the tail reaches back past that one too.
  const tailSeconds = isTrulySteady ? 1.6 / rate : Math.min(stepSeconds + 1 / rate, MAX_TAIL_SECONDS);
  const tail = [
    `trim=start_pts=${microseconds(lengthSeconds - tailSeconds)}`,
    shift(lengthSeconds + MAX_TAIL_SECONDS),
  ];
  const [all, copy, samples, last] = [...'abcd'].map((letter) => `[${tailLabel}${letter}]`);
  return [
    ...chain,
    `split${all}${copy};${all}${sampling.join()}${samples};${copy}${tail.join()}${last};${samples}${last}concat`,
  ];
}

function effectFilters(
  { effects: { denoise, stabilise }, geometry: { scaled } }: DecodePlan,
  cut: number,
  stabilising: Stabilising | undefined,
): Pick<PictureOptions, 'colourEffects' | 'alphaEffects'> {
  const denoising = denoise ? ['hqdn3d'] : [];
  if (!stabilising) return { colourEffects: denoising, alphaEffects: [] };
  const file = stabilising.fileNames[cut];
  // Some builds of vidstab abort on an odd size.
  const atEvenSize = (filter: string): string[] => [
    ...evenSizeFilters(scaled),
    filter,
    `crop=${scaled.width}:${scaled.height}:0:0`,
  ];
  if (stabilising.pass === 'analyse') {
    return { colourEffects: [...denoising, ...atEvenSize(`vidstabdetect=result=${file}`)], alphaEffects: [] };
  }
  // To vidstab, no smoothing means a camera that does not move at all.
  const smoothing = typeof stabilise === 'number' ? Math.round(stabilise) : 0;
  const moving = atEvenSize(`vidstabtransform=input=${file}:smoothing=${smoothing}:interpol=bicubic`);
  return { colourEffects: [...denoising, ...moving], alphaEffects: moving };
}
