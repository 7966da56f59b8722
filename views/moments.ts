import { isClockTime } from './column-dates.js';

const minute = 60_000;
const namesZone = /(?:\dZ|:\d\d(?:\.\d+)?\s*[+-]\d\d(?::?\d\d)?|\b(?:GMT|UTC?|[ECMP][SD]T)\b.*)$/i;
const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** Minutes ahead of UTC. As in liquidjs, a number counts the other way. */
function offsetAt(instant: number, zone: string | number): number {
  if (typeof zone === 'number') return -zone;
  if (zone === 'UTC') return 0;
  const key = zone.toLowerCase();
  const format =
    offsetFormats.get(key) ?? new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  offsetFormats.set(key, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** An instant, and how many minutes ahead of UTC the clock that shows it is. */
export interface Moment {
  /** Milliseconds since 1970. */
  instant: number;
  /** Minutes ahead of UTC. */
  offset: number;
}

function atInstant(instant: number, zone: string | number): Moment | undefined {
  return Number.isNaN(instant) ? undefined : { instant, offset: offsetAt(instant, zone) };
}

/** Keeps the clock time as it is, even in the hour that the zone skips when its clocks go forward. */
function atClockTime(wall: number, zone: string | number): Moment | undefined {
  if (Number.isNaN(wall)) return undefined;
  const offset = offsetAt(wall - offsetAt(wall, zone) * minute, zone);
  return { instant: wall - offset * minute, offset };
}

/**
 * Reads a value as the date filters do: a `Date`, seconds since 1970, text or `now`. A value that names no zone is a
 * clock time in `zone`. Returns `undefined` if the value is not a date.
 */
export function momentOf(value: unknown, zone: string | number): Moment | undefined {
  if (value === 'now' || value === 'today') return atInstant(Date.now(), zone);
  if (value instanceof Date) return (isClockTime(value) ? atClockTime : atInstant)(value.getTime(), zone);
  if (typeof value === 'number' || (typeof value === 'string' && /^\d+$/.test(value)))
    return atInstant(new Date(Number(value) * 1000).getTime(), zone);
  if (typeof value !== 'string') return undefined;
  if (namesZone.test(value)) return atInstant(Date.parse(value), zone);
  const text = value.replace(/^(\d{4}-\d\d-\d\d) (?=\d\d:\d\d(:[\d.]+)?$)/, '$1T');
  const inUtc = /^\d{4}-\d\d(-\d\d)?$/.test(text) ? text : /\dT\d/.test(text) ? `${text}Z` : `${text} UTC`;
  return atClockTime(Date.parse(inUtc), zone);
}
