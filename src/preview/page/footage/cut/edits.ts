// Turns a changed list of clips, a crop or a cue into the fewest edits to the spec.
import type { Crop, RenderSettings, TimeRange, VideoSource } from '../../../../spec/types.ts';
import type { KeyPath } from '../../../../system/diagnostic.ts';
import type { Edit, TomlTable, TomlValue } from '../../../protocol/editing.ts';
import type { Cue } from '../../../protocol/footage.ts';
import { canZoom, cropText, type PlacedClip, roundTime } from './clips.ts';
import { gifLength, gifRange, retime, type Timing, timeScale, writtenTime } from './retime.ts';

/** A spec that is cut from a video and has no errors. */
export interface Cut {
  readonly written: TomlTable;
  readonly settings: RenderSettings;
  readonly source: VideoSource;
  readonly clips: readonly PlacedClip[];
  readonly timing: Timing;
}

type Values = Readonly<Record<string, TomlValue | undefined>>;

/** A caption includes its end, and a cue does not. */
const CUE_END_SECONDS = 0.002;
const CUE_SIZE = 28;
const SAME_SECONDS = 0.0005;
/** How far after the GIF's end a caption is put when its pictures are gone. */
const PARKING_GAP_SECONDS = 1;

interface Outcome {
  readonly edits: Edit[];
  /** How many captions and overlays have lost their pictures. They are kept, after the end of the GIF. */
  readonly stranded: number;
}

export function clipEdits(cut: Cut, wanted: readonly PlacedClip[]): Outcome {
  const clips = withPossibleZooms(wanted, cut.timing);
  const [{ speed, holdSeconds, crop }] = clips;
  const needsTables = cut.source.clips.length > 0 || clips.length > 1 || speed || holdSeconds || crop;
  const edits = needsTables ? tableEdits(cut, clips) : plainEdits(cut, clips[0]);
  const retiming = retimingEdits(cut, clips);
  return { ...retiming, edits: [...edits, ...retiming.edits] };
}

/** Keeps captions and overlays on their pictures once the cut has these clips. */
export function retimingEdits(cut: Omit<Cut, 'source'>, clips: readonly PlacedClip[]): Outcome {
  const edits: Edit[] = [];
  let stranded = 0;
  const timed = { caption: cut.settings.captions, overlay: cut.settings.overlays };
  for (const [name, ranges] of Object.entries(timed)) {
    for (const [index, range] of ranges.entries()) {
      const written = tableAt(cut.written, [name, index]);
      if (!('from' in written || 'to' in written)) continue;
      const { values, isStranded } = retimedValues(cut, clips, range, 'from' in written);
      edits.push(...changes([name, index], { from: range.fromSeconds, to: range.toSeconds }, values));
      stranded += Number(isStranded);
    }
  }
  return { edits, stranded };
}

/** `owner` is `['video']` or a clip. A crop that is written as a table stays one. */
export function cropEdits(written: TomlTable, owner: KeyPath, crop: Crop | undefined): Edit[] {
  const old = tableAt(written, owner).crop;
  if (crop && typeof old === 'object') return changes([...owner, 'crop'], old as Values, { ...crop });
  return changes(owner, { crop: old }, { crop: cropText(crop) });
}

/** There are none if the cut shows nothing of the cue. */
export function cueEdits({ clips, timing, settings }: Cut, cue: Cue): Edit[] {
  const range = gifRange(clips, timing, cue);
  if (!range) return [];
  const from = writtenTime(range.startSeconds, 'from', timing);
  const to = Math.max(from, Math.round((range.endSeconds - CUE_END_SECONDS) * 1000) / 1000);
  const value = { text: cue.text, from, to, placement: 'bc', align: 'center', size: CUE_SIZE, wrap: true };
  return [{ op: 'insert', key: ['caption', settings.captions.length], value }];
}

/** A zoom with nowhere to go, or one longer than its clip, would be an error in the spec. */
function withPossibleZooms(clips: readonly PlacedClip[], timing: Timing): PlacedClip[] {
  return clips.map((clip, index) => {
    const playedSeconds = (clip.endSeconds - clip.startSeconds) * timeScale(clip, timing);
    const maxSeconds = canZoom(clips, index) ? Math.floor(roundTime(playedSeconds * 1000)) / 1000 : 0;
    return { ...clip, zoomSeconds: Math.min(clip.zoomSeconds ?? 0, maxSeconds) || undefined };
  });
}

function plainEdits(cut: Cut, { startSeconds, endSeconds }: PlacedClip): Edit[] {
  const isOpenEnded = cut.source.endSeconds === undefined && endSeconds === cut.clips[0].endSeconds;
  return videoEdits(cut, startSeconds, isOpenEnded ? undefined : endSeconds);
}

/** Whichever of `end` and `duration` the spec has is the one that it keeps. */
function videoEdits({ written, source }: Cut, startSeconds: number, endSeconds: number | undefined): Edit[] {
  const hasEnd = 'end' in tableAt(written, ['video']);
  const valuesOf = (start: number, end: number | undefined): Values =>
    hasEnd ? { start, end } : { start, duration: end && roundTime(end - start) };
  return changes(
    ['video'],
    valuesOf(source.startSeconds, source.endSeconds),
    valuesOf(startSeconds, endSeconds),
  );
}

function tableEdits(cut: Cut, clips: readonly PlacedClip[]): Edit[] {
  const { source, written } = cut;
  // Clips count from video.start and cannot be negative, and an end in [video] should lie beyond them all.
  const baseSeconds = Math.min(source.startSeconds, ...clips.map((clip) => clip.startSeconds));
  const endSeconds =
    source.endSeconds && Math.max(source.endSeconds, ...clips.map((clip) => clip.endSeconds));
  const edits = videoEdits(cut, baseSeconds, endSeconds);

  /** For each table in the file as the edits proceed, its first index; -1 for one that has been dealt with. */
  const tables = source.clips.map((_, index) => index);
  for (const index of tables.toReversed()) {
    if (clips.some(({ origin }) => origin === index)) continue;
    edits.push({ op: 'remove', key: ['clip', index] });
    tables.splice(index, 1);
  }
  for (const [index, clip] of clips.entries()) {
    const key = ['clip', index];
    const values = clipValues(clip, baseSeconds);
    const at = clip.origin === undefined ? -1 : tables.indexOf(clip.origin);
    if (at < 0) {
      const given = Object.entries({ ...values, crop: cropText(clip.crop) }).filter(
        ([, value]) => value !== undefined,
      );
      edits.push({ op: 'insert', key, value: Object.fromEntries(given) as TomlTable });
    } else {
      const [origin] = tables.splice(at, 1);
      const old = cut.clips[origin];
      if (at !== index) edits.push({ op: 'move', key: ['clip', at], to: index });
      edits.push(...changes(key, clipValues(old, source.startSeconds), values));
      if (cropText(old.crop) !== cropText(clip.crop)) edits.push(...cropEdits(written, key, clip.crop));
    }
    tables.splice(index, 0, -1);
  }
  return edits;
}

function clipValues(clip: PlacedClip, baseSeconds: number): Values {
  return {
    start: roundTime(clip.startSeconds - baseSeconds),
    end: roundTime(clip.endSeconds - baseSeconds),
    speed: clip.speed,
    hold: clip.holdSeconds,
    zoom: clip.zoomSeconds,
  };
}

/** A missing `from` or `to` stays missing while the same clip begins or ends the GIF. */
function retimedValues(
  { clips: before, timing }: Pick<Cut, 'clips' | 'timing'>,
  after: readonly PlacedClip[],
  range: TimeRange,
  hasFrom: boolean,
): { values: Values; isStranded: boolean } {
  const { fromSeconds, toSeconds } = range;
  const moved = retime(range, before, after, timing);
  if (!moved) {
    const from = Math.ceil(gifLength(after, timing) + PARKING_GAP_SECONDS);
    const to = toSeconds === undefined ? undefined : roundTime(from + toSeconds - fromSeconds);
    return { values: { from, to }, isStranded: true };
  }
  const staysAt = (place: 0 | -1): boolean => {
    const origin = before.at(place)?.origin;
    return after.at(place)?.origin === origin || !after.some((clip) => clip.origin === origin);
  };
  const value = (key: 'from' | 'to', old: number | undefined, seconds: number): number =>
    old !== undefined && Math.abs(seconds - old) < SAME_SECONDS ? old : writtenTime(seconds, key, timing);
  const from = !hasFrom && staysAt(0) ? fromSeconds : value('from', fromSeconds, moved.startSeconds);
  const isOpenEnded = toSeconds === undefined && staysAt(-1);
  const to = isOpenEnded ? undefined : Math.max(from, value('to', toSeconds, moved.endSeconds));
  return { values: { from, to }, isStranded: false };
}

function changes(table: KeyPath, before: Values, after: Values): Edit[] {
  return Object.entries(after).flatMap(([name, value]): Edit | [] => {
    if (value === before[name]) return [];
    const key = [...table, name];
    return value === undefined ? { op: 'remove', key } : { op: 'set', key, value };
  });
}

function tableAt(written: TomlTable, key: KeyPath): TomlTable {
  return key.reduce<TomlTable>((table, name) => (table[name] as TomlTable | undefined) ?? {}, written);
}
