// Dates as they are written, and the instants that they mean in a site's time zone.

import { TomlDate } from 'smol-toml';
import { zonedTimeToMs } from '../../system/time-zone.ts';
import type { SiteSettings, Slot } from '../site-files/types.ts';
import { ValueError, type ValueType, wordOf } from './plain.ts';

/** Takes `yyyy-mm-dd`. */
export function isImpossibleDate(date: string): boolean {
  const parsed = new Date(`${date}T00:00:00Z`);
  return Number.isNaN(parsed.getTime()) || parsed.getUTCDate() !== Number(date.slice(8));
}

export const DATE: ValueType<TomlDate, Date | string> = {
  expected: 'a date as year-month-day, such as 2024-05-31 or 2024-05-31T07:00:00Z',
  json: { type: 'string' },
  read(input) {
    if (input instanceof TomlDate) return input.isTime() ? undefined : input;
    const written = /^(\d{4}-\d\d-\d\d)($|[T ]\d\d:\d\d)/.exec(wordOf(input).toUpperCase());
    if (!written) return undefined;
    if (isImpossibleDate(written[1])) throw new ValueError('there is no such date');
    const date = new TomlDate(written.input);
    return date.isValid() ? date : undefined;
  },
};

export const SLOT: ValueType<Slot> = {
  expected: "a time of day on the 24-hour clock, such as '07:00'",
  json: { type: 'string', pattern: '^\\d\\d?:\\d\\d' },
  read(input) {
    const word = input instanceof TomlDate ? input.toISOString() : wordOf(input);
    const clock = /^([01]?\d|2[0-3]):([0-5]\d)(:00(\.0+)?)?$/.exec(word);
    return clock ? { hour: Number(clock[1]), minute: Number(clock[2]) } : undefined;
  },
};

export const TIME_ZONE: ValueType<string> = {
  expected: "the name of a time zone, such as 'Europe/London' or 'UTC'",
  json: { type: 'string' },
  read(input) {
    if (typeof input !== 'string') return undefined;
    // Intl takes longer to start than all the rest of loading.
    if (wordOf(input) === 'utc') return 'UTC';
    try {
      return new Intl.DateTimeFormat('en-US', { timeZone: input.trim() }).resolvedOptions().timeZone;
    } catch {
      return undefined;
    }
  },
};

const UNSCHEDULED_YEAR = 2100;

/** Undefined for a year so far off that it stands for "not yet scheduled". */
export function instantMs(date: TomlDate | undefined, site: SiteSettings): number | undefined {
  if (!date || Number.parseInt(date.toISOString(), 10) >= UNSCHEDULED_YEAR) return undefined;
  if (!date.isLocal()) return date.getTime();
  const { hour, minute } = date.isDate() ? site.slots[0] : { hour: 0, minute: 0 };
  return zonedTimeToMs(date.getTime() + (hour * 60 + minute) * 60_000, site.timezone);
}
