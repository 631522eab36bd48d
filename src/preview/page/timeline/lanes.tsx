// The timeline: a ruler, the clips, the captions and the playhead.
import type { JSX } from 'preact';
import type { Track } from '../protocol.ts';
import { gifView } from '../store/gif.ts';
import { lengthSeconds, playheadSeconds, stopAt } from '../store/player.ts';
import { followDrag, percent, pointerFraction } from '../ui/pointer.ts';

const TICK_SECONDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 300];
const MAX_TICKS = 10;

export function Lanes(): JSX.Element {
  const { clips = [], captions = [] } = gifView.value?.timeline ?? {};
  const lanesOf = (tracks: readonly Track[], kind: string): JSX.Element[] =>
    stack(tracks).map((row, index) => (
      <div key={index} class="lane">
        {row.map((track, at) => (
          <Bars key={at} track={track} kind={kind} />
        ))}
      </div>
    ));
  return (
    <div id="timeline" onPointerDown={scrub}>
      <div id="lanes">
        <Ruler />
        {lanesOf(clips, 'clip')}
        {lanesOf(captions, 'caption')}
      </div>
      <Playhead />
    </div>
  );
}

function scrub(down: PointerEvent): void {
  const timeline = down.currentTarget as Element;
  const seek = (event: PointerEvent): void =>
    stopAt(pointerFraction(timeline, event).x * lengthSeconds.value);
  seek(down);
  followDrag(down, { onMove: seek });
}

function Playhead(): JSX.Element {
  return <div id="playhead" style={{ left: percent(playheadSeconds.value / (lengthSeconds.value || 1)) }} />;
}

function Ruler(): JSX.Element {
  const seconds = lengthSeconds.value;
  const step = TICK_SECONDS.find((tick) => seconds / tick <= MAX_TICKS) ?? Math.ceil(seconds / MAX_TICKS);
  const ticks = Array.from({ length: Math.round(seconds / step) }, (_, index) => index * step);
  return (
    <div class="lane ruler">
      {ticks.map((tick) => (
        <span key={tick} class="tick" style={{ left: percent(tick / seconds) }}>
          {`${Number(tick.toFixed(2))} s`}
        </span>
      ))}
    </div>
  );
}

function Bars({ track: { label, stretches }, kind }: { track: Track; kind: string }): JSX.Element {
  const seconds = lengthSeconds.value;
  return (
    <>
      {stretches.map(({ fromSeconds, toSeconds }) => (
        <span
          key={fromSeconds}
          class={`bar ${kind}`}
          title={`${label}\n${fromSeconds.toFixed(2)} to ${toSeconds.toFixed(2)} s`}
          style={{
            left: percent(fromSeconds / seconds),
            width: percent((toSeconds - fromSeconds) / seconds),
          }}
        >
          {label}
        </span>
      ))}
    </>
  );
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
