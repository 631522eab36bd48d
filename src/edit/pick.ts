// Frame selections and frame changes: which frames of which GIFs make up a result.
import { UserError } from '../system/diagnostic.ts';
import { count } from '../system/units.ts';
import { nameIn } from './animation.ts';
import type { Input, Use } from './arguments/plan.ts';
import { displayName } from './files.ts';
import type { Source } from './sources.ts';
import type { Frame, Warn } from './types.ts';
import { mendJumps } from './unoptimise.ts';

/** A frame on its way into a result. */
export interface Picked extends Use {
  readonly source: Source;
  readonly index: number;
  readonly frame: Frame;
  /** It was named by a selection, so `--position` places it, not its whole animation. */
  readonly isSelected: boolean;
}

export type Load = (input: Input) => Promise<Source[]>;

/** Selections and changes apply to the last of the sources. */
export async function pickFrames(input: Input, sources: readonly Source[], load: Load): Promise<Picked[]> {
  const source = sources[sources.length - 1];
  const earlier = sources.slice(0, -1).flatMap((other) => pickAll(other, input.whole.settings));
  const own =
    input.selections.length > 0
      ? input.selections.flatMap(({ text, settings, additions }) =>
          adding(
            select(source, text).map((index) => ({
              source,
              index,
              frame: source.animation.frames[index],
              settings,
              additions: [],
              isSelected: true,
            })),
            additions,
          ),
        )
      : await applyChanges(input, source, load);
  return adding([...earlier, ...own], input.whole.additions);
}

/** In batch mode the frames that weren't selected stay as they are, and the selected ones share their places. */
export function withUnselected(picked: readonly Picked[], source: Source): Picked[] {
  const places = new Set(picked.map(({ index }) => index));
  const queue = [...picked];
  return pickAll(source, {}).flatMap((original) =>
    places.delete(original.index) ? queue.splice(0, places.size > 0 ? 1 : queue.length) : [original],
  );
}

/** Swaps in whole frames wherever the order would leave holes. `alone` says that each frame is its own GIF. */
export function mend(picked: readonly Picked[], warn: Warn, { alone }: { alone: boolean }): Picked[] {
  const mended = new Map<Source, Map<number, Frame>>();
  for (const source of new Set(picked.map((pick) => pick.source))) {
    if (source.reading.unoptimises === false) continue;
    const order = picked.flatMap((pick) => [
      pick.source === source ? pick.index : undefined,
      ...(alone ? [undefined] : []),
    ]);
    mended.set(source, mendJumps(source.animation, order, warn));
  }
  return picked.map((pick) => {
    const whole = mended.get(pick.source)?.get(pick.index);
    return whole
      ? { ...pick, frame: { ...whole, delayCs: pick.frame.delayCs, extensions: pick.frame.extensions } }
      : pick;
  });
}

/** The indexes that `#2`, `#-1-0`, `#3-` or `#name` stands for. */
export function select({ animation: { frames }, path }: Source, text: string): number[] {
  const range = /^#(-?\d+)(-(-?\d+)?)?$/.exec(text);
  const resolve = (number: string): number => Number(number) + (Number(number) < 0 ? frames.length : 0);
  const first = range
    ? resolve(range[1])
    : frames.findIndex((frame) => nameIn(frame.extensions) === text.slice(1));
  const last = range?.[2] ? resolve(range[3] ?? '-1') : first;
  if (!frames[first] || !frames[last]) {
    throw new UserError(`there is no frame ${text}`, {
      file: displayName(path),
      remedy: `It has ${count(frames.length, 'frame')}, numbered from #0.`,
    });
  }
  return Array.from(
    { length: Math.abs(last - first) + 1 },
    (_, step) => first + (last < first ? -step : step),
  );
}

function pickAll(source: Source, settings: Use['settings']): Picked[] {
  return source.animation.frames.map((frame, index) => ({
    source,
    index,
    frame,
    settings,
    additions: [],
    isSelected: false,
  }));
}

function adding(picked: Picked[], additions: Use['additions']): Picked[] {
  return picked.map((pick, at) =>
    at === 0 ? { ...pick, additions: [...additions, ...pick.additions] } : pick,
  );
}

/** Every change refers to the frames by their original numbers. */
async function applyChanges(input: Input, source: Source, load: Load): Promise<Picked[]> {
  const originals = pickAll(source, input.whole.settings);
  const places = originals.map((original) => ({ before: [] as Picked[], own: [original] }));
  let appended: Picked[] = [];
  for (const { kind, targets, inputs } of input.changes) {
    const indexes = targets.flatMap((text) => select(source, text)).sort((a, b) => a - b);
    let added: Picked[] = [];
    for (const other of inputs) added = added.concat(await pickFrames(other, await load(other), load));
    if (kind === 'append') appended = appended.concat(added);
    else if (kind === 'insert-before') places[indexes[0]].before = places[indexes[0]].before.concat(added);
    else {
      for (const index of indexes) places[index].own = [];
      const replaced = originals[indexes[indexes.length - 1]].frame;
      places[indexes[0]].own = added.length === 1 ? [inherit(added[0], replaced)] : added;
    }
  }
  return [...places.flatMap(({ before, own }) => [...before, ...own]), ...appended];
}

/** A lone replacement takes over the timing, name and comments of the last frame that it replaces. */
function inherit(pick: Picked, { delayCs, disposal, extensions }: Frame): Picked {
  return {
    ...pick,
    frame: { ...pick.frame, delayCs, disposal, extensions: [...extensions, ...pick.frame.extensions] },
  };
}
