// Draws the timeline: a ruler, the clips and the captions.
import { byId, make, percent } from './dom.ts';
import type { GifView } from './gif-view.ts';
import type { Track } from './protocol.ts';

const TICK_SECONDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 300];
const MAX_TICKS = 10;

export function showLanes(gifView: GifView | undefined): void {
  const seconds = gifView?.gif?.seconds ?? 0;
  const { clips = [], captions = [] } = gifView?.timeline ?? {};
  const lanesOf = (tracks: readonly Track[], kind: string): HTMLElement[] =>
    stack(tracks).map((row) =>
      make('div', { className: 'lane' }, ...row.flatMap((track) => bars(track, kind, seconds))),
    );
  byId('lanes').replaceChildren(ruler(seconds), ...lanesOf(clips, 'clip'), ...lanesOf(captions, 'caption'));
}

function ruler(seconds: number): HTMLElement {
  const step = TICK_SECONDS.find((tick) => seconds / tick <= MAX_TICKS) ?? Math.ceil(seconds / MAX_TICKS);
  const ticks = Array.from({ length: Math.round(seconds / step) }, (_, index) => {
    const tick = make('span', { className: 'tick' }, `${Number((index * step).toFixed(2))} s`);
    tick.style.left = percent((index * step) / seconds);
    return tick;
  });
  return make('div', { className: 'lane ruler' }, ...ticks);
}

function bars({ label, stretches }: Track, kind: string, seconds: number): HTMLElement[] {
  return stretches.map(({ fromSeconds, toSeconds }) => {
    const title = `${label}\n${fromSeconds.toFixed(2)} to ${toSeconds.toFixed(2)} s`;
    const bar = make('span', { className: `bar ${kind}`, title }, label);
    bar.style.left = percent(fromSeconds / seconds);
    bar.style.width = percent((toSeconds - fromSeconds) / seconds);
    return bar;
  });
}

/** Puts each track in the first row where it overlaps nothing. */
function stack(tracks: readonly Track[]): Track[][] {
  const overlap = (a: Track, b: Track): boolean =>
    a.stretches.some((one) =>
      b.stretches.some((other) => one.fromSeconds < other.toSeconds && other.fromSeconds < one.toSeconds),
    );
  const rows: Track[][] = [];
  for (const track of tracks) {
    const row = rows.find((others) => !others.some((other) => overlap(track, other)));
    if (row) row.push(track);
    else rows.push([track]);
  }
  return rows;
}
