import { type Liquid, toValue } from 'liquidjs';
import { unwrap } from '../markup.js';
import { type Moment, momentOf } from '../moments.js';
import { builtIn, type FilterCall, type Handler } from './markup-filters.js';

// liquidjs reads and shifts dates through the server's zone, and is an hour out around that zone's changes of clock.
// So the wall-clock time comes from `momentOf`, and liquidjs only formats its parts, on days when no clock changes.

const minute = 60_000;
const directive = /%([-_0^#:]*)(\d*)[EO]?(.)/gs;

/** Dates whose local fields are those of the wall clock: one for the day, one for the time of day. */
function standIns(wall: Date): { day: Date; time: Date } {
  const day = new Date(2001, 0, 15, 12);
  day.setFullYear(wall.getUTCFullYear(), wall.getUTCMonth(), wall.getUTCDate());
  const time = new Date(
    2001,
    0,
    15,
    wall.getUTCHours(),
    wall.getUTCMinutes(),
    wall.getUTCSeconds(),
    wall.getUTCMilliseconds(),
  );
  return { day, time };
}

function offsetText(offset: number, separator: string): string {
  const parts = [Math.trunc(Math.abs(offset) / 60), Math.abs(offset) % 60].map((part) => String(part).padStart(2, '0'));
  return (offset < 0 ? '-' : '+') + parts.join(separator);
}

function formatDate(call: FilterCall, moment: Moment, format: string, zone: string | number): string {
  const { instant, offset } = moment;
  const { day, time } = standIns(new Date(instant + offset * minute));
  return format.replace(directive, (whole, flags: string, _, letter: string) => {
    if (letter === 's') return String(Math.floor(instant / 1000));
    if (letter === 'c') return formatDate(call, moment, '%x, %X', zone);
    if (letter === 'x') return day.toLocaleDateString(call.context.opts.locale);
    if (letter === 'X') return time.toLocaleTimeString(call.context.opts.locale);
    if (letter === 'Z' && typeof zone === 'string') return zone;
    if (letter === 'z' || letter === 'Z') return offsetText(offset, flags.includes(':') ? ':' : '');
    return builtIn.date?.call(call, 'HIklLMNpPSTRr'.includes(letter) ? time : day, whole) as string;
  });
}

/** The date filters, with results that are the same on every server. */
export function adaptDates(liquid: Liquid, timeZone: string): void {
  const dateFilter = (name: string, show: (call: FilterCall, moment: Moment, args: unknown[]) => unknown): void => {
    const handler: Handler = function (value, ...given) {
      const args = given.map((arg) => unwrap(toValue(arg)));
      const moment = momentOf(unwrap(toValue(value)), (name === 'date' && (args[1] as string | undefined)) || timeZone);
      return moment ? show(this, moment, args) : value;
    };
    liquid.registerFilter(name, handler);
  };

  dateFilter('date', (call, moment, [format, zone]) =>
    formatDate(
      call,
      moment,
      String((format as string | undefined) ?? call.context.opts.dateFormat),
      (zone as string | undefined) ?? timeZone,
    ),
  );
  dateFilter('date_to_xmlschema', (call, moment) => formatDate(call, moment, '%Y-%m-%dT%H:%M:%S%:z', timeZone));
  dateFilter('date_to_rfc822', (call, moment) => formatDate(call, moment, '%a, %d %b %Y %H:%M:%S %z', timeZone));
  for (const name of ['date_to_string', 'date_to_long_string']) {
    dateFilter(name, (call, { instant, offset }, args) => {
      const { day } = standIns(new Date(instant + offset * minute));
      return builtIn[name]?.call(call, day, ...args);
    });
  }
}
