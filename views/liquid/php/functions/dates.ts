// Times are seconds since 1970. A "wall" time is one whose UTC fields are those of a clock in some zone.
import { type Functions, int, optionalInt, requireSupport, text } from '../parameters.js';
import { dayNames, monthNames, parseTimeText } from '../time-text.js';

const day = 86_400;
const now = (): number => Math.floor(Date.now() / 1000);
const two = (value: number): string => String(value).padStart(2, '0');
const offsetFormats = new Map<string, Intl.DateTimeFormat>();

function dateAt(time: number): Date {
  requireSupport(Math.abs(time) < 8e12, 'a time more than 250,000 years away');
  return new Date(time * 1000);
}

/** Seconds ahead of UTC. Zones were not whole minutes ahead in their early years, which the date filters ignore. */
function offsetAt(time: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(dateAt(time))) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) + 0;
}

/** A clock time that the zone skips moves forward. One that comes twice is the later east of Greenwich, as in PHP. */
function fromWall(wall: number, timeZone: string): number {
  const guess = offsetAt(wall, timeZone);
  const offset = offsetAt(wall - guess, timeZone);
  return wall - (offsetAt(wall - offset, timeZone) === offset ? offset : Math.min(guess, offset));
}

/** The start of a day. Months and days that are out of range carry over. */
function startOf(year: number, month: number, date: number): number {
  const time = new Date(0).setUTCFullYear(year, month - 1, date) / 1000;
  return dateAt(time).getTime() / 1000;
}

function fieldsOf(wall: number): [year: number, month: number, date: number] {
  const it = dateAt(wall);
  return [it.getUTCFullYear(), it.getUTCMonth() + 1, it.getUTCDate()];
}

function formatDate(format: string, time: number, timeZone: string): string {
  const offset = offsetAt(time, timeZone);
  const [wall, [year, month, date]] = [dateAt(time + offset), fieldsOf(time + offset)];
  const [weekday, hour] = [wall.getUTCDay(), wall.getUTCHours()];
  // A week belongs to the year of its Thursday.
  const thursday = startOf(year, month, date + 4 - (weekday || 7));
  const [weekYear] = fieldsOf(thursday);
  const zone = (joint: string): string =>
    (offset < 0 ? '-' : '+') +
    two(Math.floor(Math.abs(offset) / 3600)) +
    joint +
    two(Math.floor(Math.abs(offset) / 60) % 60);
  const withShortYear = (before: string, after: string): string =>
    formatDate(before, time, timeZone) +
    (year < 0 ? `-${String(-year).padStart(3, '0')}` : String(year).padStart(4, '0')) +
    formatDate(after, time, timeZone);
  const letters: Record<string, () => string | number | undefined> = {
    d: () => two(date),
    D: () => dayNames[weekday]?.slice(0, 3),
    j: () => date,
    l: () => dayNames[weekday],
    N: () => weekday || 7,
    S: () => (date >= 10 && date < 20 ? 'th' : (['th', 'st', 'nd', 'rd'][date % 10] ?? 'th')),
    w: () => weekday,
    z: () => (startOf(year, month, date) - startOf(year, 1, 1)) / day,
    W: () => two(Math.floor((thursday - startOf(weekYear, 1, 1)) / day / 7) + 1),
    F: () => monthNames[month - 1],
    m: () => two(month),
    M: () => monthNames[month - 1]?.slice(0, 3),
    n: () => month,
    t: () => fieldsOf(startOf(year, month + 1, 0))[2],
    L: () => Number(fieldsOf(startOf(year, 2, 29))[1] === 2),
    o: () => weekYear,
    Y: () => (year < 0 ? '-' : '') + String(Math.abs(year)).padStart(4, '0'),
    y: () => two(((year % 100) + 100) % 100),
    a: () => (hour < 12 ? 'am' : 'pm'),
    A: () => (hour < 12 ? 'AM' : 'PM'),
    g: () => hour % 12 || 12,
    G: () => hour,
    h: () => two(hour % 12 || 12),
    H: () => two(hour),
    i: () => two(wall.getUTCMinutes()),
    s: () => two(wall.getUTCSeconds()),
    u: () => '000000',
    v: () => '000',
    e: () => timeZone,
    O: () => zone(''),
    P: () => zone(':'),
    p: () => (timeZone === 'UTC' ? 'Z' : zone(':')),
    Z: () => offset,
    c: () => withShortYear('', '-m-d\\TH:i:sP'),
    r: () => withShortYear('D, d M ', ' H:i:s O'),
    U: () => time,
  };
  return format.replace(/\\(.?)|[a-z]/gis, (it, escaped?: string) =>
    escaped === undefined ? String(letters[it]?.() ?? it) : escaped || '\0',
  );
}

export const dateFunctions: Functions = {
  time: now,
  date(format, time) {
    return formatDate(text(format), optionalInt(time) ?? now(), this.timeZone);
  },
  gmdate: (format, time) => formatDate(text(format), optionalInt(time) ?? now(), 'UTC'),
  mktime(hours, ...rest) {
    const today = now() + offsetAt(now(), this.timeZone);
    const [[thisYear, thisMonth, thisDate], clock] = [fieldsOf(today), dateAt(today)];
    const [
      minutes = clock.getUTCMinutes(),
      seconds = clock.getUTCSeconds(),
      month = thisMonth,
      date = thisDate,
      year = thisYear,
    ] = rest.map(optionalInt);
    const century = year < 0 || year > 100 ? 0 : year < 70 ? 2000 : 1900;
    return fromWall(startOf(century + year, month, date) + int(hours) * 3600 + minutes * 60 + seconds, this.timeZone);
  },
  strtotime(value, base) {
    const start = optionalInt(base) ?? now();
    const parsed = parseTimeText(text(value));
    if (!parsed) return false;
    const { date, time, offset, steps } = parsed;
    const wall = start + offsetAt(start, this.timeZone);
    const [year, month, dayOfMonth] = date ? fieldsOf(startOf(...date)) : fieldsOf(wall);
    const moved = startOf(year, month + steps.months, dayOfMonth + steps.days) + (time ?? ((wall % day) + day) % day);
    return (offset === undefined ? fromWall(moved, this.timeZone) : moved - offset) + steps.seconds;
  },
};
