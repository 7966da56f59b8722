// The part of strtotime's language that is supported: a date, a time of day and a zone, then relative steps.
import { Unsupported } from './unsupported.js';

export const monthNames = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const dayNames = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export interface TimeText {
  date?: [year: number, month: number, day: number];
  /** Seconds since midnight. */
  time?: number;
  /** Seconds ahead of UTC. */
  offset?: number;
  readonly steps: { months: number; days: number; seconds: number };
}

const anyOf = (names: string[]): string => names.flatMap((name) => [name, name.slice(0, 3)]).join('|');
const [month, day, year] = [`(?<month>${anyOf(monthNames)})`, '(?<day>\\d\\d?)', '(?<year>\\d{4})'];
const dates = [
  `${year}-(?<month>\\d\\d?)-${day}`,
  `${year}/(?<month>\\d\\d?)/${day}`,
  `(?<month>\\d\\d?)/${day}/${year}`,
  `${day}[.-](?<month>\\d\\d?)[.-]${year}`,
  `(?:(?<weekday>${anyOf(dayNames)}),? )?${day} ${month} ${year}`,
  `${month} ${day},? ${year}`,
];
const clock =
  /^[ T]?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?: ?(Z|UTC|GMT|([+-])(0\d|1[0-4])(?::?([0-5]\d))?)(?![\w:]| [a-z]))?/i;
const step = /^ *(?:([+-]?\d{1,6}) *|(next|last) )(sec|second|min|minute|hour|day|week|fortnight|month|year)s?\b/i;
const units: Record<string, [keyof TimeText['steps'], number]> = {
  sec: ['seconds', 1],
  second: ['seconds', 1],
  min: ['seconds', 60],
  minute: ['seconds', 60],
  hour: ['seconds', 3600],
  day: ['days', 1],
  week: ['days', 7],
  fortnight: ['days', 14],
  month: ['months', 1],
  year: ['months', 12],
};

/** Reads text as `strtotime` does. Returns `undefined` for the empty string, and throws `Unsupported` for other forms. */
export function parseTimeText(text: string): TimeText | undefined {
  if (text === '') return undefined;
  const refuse = (): never => {
    throw new Unsupported(`strtotime(${JSON.stringify(text.slice(0, 40))})`);
  };
  let rest = text.length > 200 ? refuse() : text.replace(/^ +| +$/g, '');
  const take = (start: RegExp): RegExpExecArray | null => {
    const match = start.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };
  const found: TimeText = { steps: { months: 0, days: 0, seconds: 0 } };
  const { steps } = found;
  if (/^@-?\d{1,12}$/.test(rest)) return { date: [1970, 1, 1], time: Number(rest.slice(1)), offset: 0, steps };

  const word = take(/^(now|today|midnight|tomorrow|yesterday)\b/i)?.[0].toLowerCase();
  if (word && word !== 'now') [found.time, steps.days] = [0, { tomorrow: 1, yesterday: -1 }[word] ?? 0];
  for (const date of word ? [] : dates) {
    const parts = take(new RegExp(`^${date}(?=$|[ T])`, 'i'))?.groups;
    if (!parts) continue;
    const named = monthNames.findIndex((name) => name.toLowerCase().startsWith(parts.month?.toLowerCase() ?? ''));
    found.date = [Number(parts.year), named + 1 || Number(parts.month), Number(parts.day)];
    found.time = 0;
    const [y, m, d] = found.date;
    // PHP moves on to the day that is named.
    const weekday = dayNames[new Date(Date.UTC(y, m - 1, d)).getUTCDay()] ?? '';
    if (m > 12 || d > 31 || !weekday.startsWith(parts.weekday ?? '') || (y < 100 && !date.startsWith(year))) refuse();
    break;
  }
  const [, hours, minutes, seconds = 0, zone, sign, zoneHours = 0, zoneMinutes = 0] = take(clock) ?? [];
  if (hours) found.time = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  if (zone) found.offset = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));

  const direction = rest.endsWith(' ago') && found.time === undefined ? -1 : 1;
  for (let match = take(step); match; match = take(step)) {
    const [, count, side, unit = ''] = match;
    const [field, size] = units[unit.toLowerCase()] as (typeof units)[string];
    steps[field] += direction * size * (count ? Number(count) : side?.toLowerCase() === 'next' ? 1 : -1);
  }
  return rest === (direction < 0 ? ' ago' : '') && !(zone && !found.date) ? found : refuse();
}
