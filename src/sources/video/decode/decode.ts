// Runs the decoding command, gives each frame its duration, and reports a damaged or truncated video.

import { Pacer } from '../../../composition/pacing.ts';
import { runFfmpeg } from '../../../media/ffmpeg/ffmpeg.ts';
import { HOW_TO_GET_FFMPEG } from '../../../media/ffmpeg/locations.ts';
import { checkExit } from '../../../media/ffmpeg/log.ts';
import type { Exit, RunOptions } from '../../../media/ffmpeg/run.ts';
import { cutShort, logsDamage, logsTruncation, noPictureAt } from '../../../media/video/damage.ts';
import { FILE_KEY } from '../../../media/video/probe.ts';
import type { RenderContext } from '../../../spec/render-context.ts';
import { userError, warning } from '../../../system/diagnostic.ts';
import { freeBuffer } from '../../../system/free-buffer.ts';
import type { Cut } from '../cuts.ts';
import { type CroppedCut, type DecodePlan, decodingArgs } from './command.ts';
import { type FrameTime, TimedFrames } from './frame-times.ts';
import { rawFormatOf } from './raw-format.ts';
import { withStabilising } from './stabilise.ts';
import { runOnStandby } from './standby.ts';

const NO_DECODER = /decoder.* not found|no decoder found|decoder .* experimental|hardware accelerated AV1/i;

/**
 * Takes a frame, the source seconds for which it shows, and where it came from. If a clip's very last picture is not
 * the last one shown, it follows with 0 seconds.
 */
export type FrameSink = (rgba: Uint8Array, seconds: number, source: FrameTime) => void;

/** Returns how many of the cuts were shown, from the first: all, unless the frame size changed on the way. */
export async function decodeCuts(
  plan: DecodePlan,
  cuts: readonly CroppedCut[],
  show: FrameSink,
  context: RenderContext,
): Promise<number> {
  const { video, paceOf } = plan;
  const pacers = cuts.map((cut) => new Pacer(paceOf(cut), cut.endSeconds - cut.startSeconds));
  const lastSeconds: (number | undefined)[] = cuts.map(() => undefined);
  const { frameBytes, toRgba } = rawFormatOf(plan);
  let held: (FrameTime & { raw: Uint8Array }) | undefined;
  /** The latest frame of the held one's cut that came too late to be shown. */
  let late: Uint8Array | undefined;
  const release = (nextSeconds: number): void => {
    if (!held) return;
    const durations = pacers[held.cut].release(held.seconds, nextSeconds);
    const rgba = toRgba(held.raw, held.shape);
    for (const seconds of durations) show(rgba, seconds, held);
    if (nextSeconds < Infinity) return;
    if (cuts[held.cut].endsClip && (late || durations.length === 0))
      show(late ? toRgba(late, held.shape) : rgba, 0, held);
    late = undefined;
  };
  const frames = new TimedFrames(frameBytes, (raw, stamp) => {
    const isSameCut = stamp.cut === held?.cut;
    // Timestamps can run backwards in a recording that was spliced.
    if (held && (stamp.cut < held.cut || (isSameCut && stamp.seconds < held.seconds))) return raw;
    const isLate = isSameCut && pacers[stamp.cut].isTooLate(stamp.seconds);
    const unwanted = isLate ? late : held?.raw;
    if (isLate) late = raw;
    else {
      release(isSameCut ? stamp.seconds : Infinity);
      held = { ...stamp, raw };
      lastSeconds[stamp.cut] = stamp.seconds;
    }
    return unwanted;
  });

  const options: RunOptions = {
    ...context,
    onOutput(chunk) {
      frames.readOutput(chunk);
      freeBuffer(chunk);
    },
    onLogLine: (line) => frames.readLogLine(line),
  };
  const check = (exit: Exit): void => {
    const shown = cuts.slice(0, frames.wholeCuts);
    if (!exit.signal) checkSource(plan, shown, lastSeconds, exit.log, context);
    checkExit(exit, `reading ${video.name}`, { key: FILE_KEY });
    const emptyCut = shown.find((_, index) => lastSeconds[index] === undefined);
    if (emptyCut) throw noPictureAt(video, emptyCut.startSeconds, FILE_KEY);
    if (!frames.isComplete) {
      const message = `ffmpeg stopped part of the way through a frame of ${video.name}`;
      throw userError('ffmpeg-failed', message, { key: FILE_KEY, remedy: `Try again. ${HOW_TO_GET_FFMPEG}` });
    }
  };
  if (plan.effects.stabilise === undefined) {
    const args = decodingArgs(plan, cuts);
    // A standby's own command line did not show the filters, so this one is reported whichever does the work.
    context.onCommand([video.ffmpeg.path, ...args]);
    const quietly = { ...options, onCommand: undefined };
    check((await runOnStandby(plan, cuts, quietly)) ?? (await runFfmpeg(video.ffmpeg, args, quietly)));
  } else {
    await withStabilising(plan, cuts, context, async (args, cwd) =>
      check(await runFfmpeg(video.ffmpeg, args, { cwd, ...options })),
    );
  }
  release(Infinity);
  return Math.min(cuts.length, frames.wholeCuts);
}

/** ffmpeg succeeds on a broken file, so only its log shows whether the end is missing or the last frame is long. */
function checkSource(
  { video, paceOf, lengthSeconds }: DecodePlan,
  cuts: readonly Cut[],
  lastSeconds: readonly (number | undefined)[],
  log: readonly string[],
  context: RenderContext,
): void {
  if (log.some((line) => NO_DECODER.test(line))) {
    const message = `ffmpeg ${video.ffmpeg.version} cannot decode ${video.picture.codec}, which ${video.name} holds`;
    throw userError('ffmpeg-lacks-feature', message, { key: FILE_KEY, remedy: HOW_TO_GET_FFMPEG });
  }
  const isTruncationLogged = logsTruncation(video, log);
  const isCutOff = video.isCutOff || isTruncationLogged;
  const metDamage = isTruncationLogged || logsDamage(log);
  if (!isCutOff && !metDamage) return;
  for (const [index, { startSeconds, endSeconds }] of cuts.entries()) {
    const pace = paceOf(cuts[index]);
    const slackSeconds = 2 * Math.max(pace.stepSeconds ?? 0, 1 / video.picture.rate) + pace.leadSeconds;
    const reachedSeconds = startSeconds + (lastSeconds[index] ?? 0);
    // ffmpeg estimates the length of some containers from the data present, so a truncated file looks whole.
    const wantsTheEnd = isCutOff && video.durationSeconds !== undefined && endSeconds >= lengthSeconds;
    if (wantsTheEnd || reachedSeconds < endSeconds - slackSeconds) throw cutShort(video, reachedSeconds);
  }
  if (!metDamage) return;
  const message = `${video.name} is damaged or unfinished, so some frames may be wrong`;
  const remedy = 'Look at the GIF; copy or download the video again if it shows.';
  context.warn(warning('damaged-video', message, { key: FILE_KEY, remedy }));
}
