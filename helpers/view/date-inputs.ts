import { columnTextOf } from '../../views/column-dates.js';
import { toText } from '../../views/markup.js';

const dateAndTime = /^(?:(\d{4,}-\d\d)(-\d\d)(?:[T ]|$))?(?:(\d\d:\d\d)(:\d\d(?:\.\d{1,3})?)?\d*(?:Z|[+-][\d:]+)?)?$/;

/**
 * Formats a date for an input of type `date`, `datetime-local`, `month` or `time`. A browser blanks any other format,
 * and would post the blank back. Returns `undefined` for other types, and for values that are not dates.
 */
export function dateInputValue(type: string, value: unknown): string | undefined {
  if (!/^(date|datetime-local|month|time)$/i.test(type)) return undefined;
  // The column's own text is in the zone in which the database will read the posted value.
  const text = (value instanceof Date ? columnTextOf(value) : undefined) ?? toText(value);
  const [, month, day, minutes, seconds = ''] = dateAndTime.exec(text) ?? [];
  // Without seconds, the browser shows no field for them.
  const time = minutes && minutes + seconds.replace(/\.0+$/, '').replace(/^:00$/, '');
  switch (type.toLowerCase()) {
    case 'time':
      return time;
    case 'month':
      return month;
    case 'date':
      return month && month + day;
    default:
      return month && `${month}${day}T${time ?? '00:00'}`;
  }
}
