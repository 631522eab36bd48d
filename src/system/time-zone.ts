// Converts between instants and local wall-clock times. A wall-clock time is stored as if it were in UTC.

export const DAY_MS = 86_400_000;
const formats = new Map<string, Intl.DateTimeFormat>();

/** How far ahead of UTC the zone's clocks are at an instant. */
export function zoneOffsetMs(instantMs: number, timezone: string): number {
  if (timezone === 'UTC') return 0;
  const format =
    formats.get(timezone) ??
    new Intl.DateTimeFormat('en-US', { timeZone: timezone, timeZoneName: 'longOffset' });
  formats.set(timezone, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instantMs)) ?? [];
  return (
    (sign === '+' || !sign ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
  );
}

/** A time that happens twice is the first; one that the clocks skip is moved on by as much as they were. */
export function zonedTimeToMs(wallMs: number, timezone: string): number {
  const before = zoneOffsetMs(wallMs - DAY_MS, timezone);
  const after = zoneOffsetMs(wallMs + DAY_MS, timezone);
  if (before === after) return wallMs - before;
  const offset = [before, after].find(
    (candidate) => zoneOffsetMs(wallMs - candidate, timezone) === candidate,
  );
  return wallMs - (offset ?? before);
}
