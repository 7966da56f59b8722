// A Date is an instant, but a DATE or DATETIME column holds a day or a clock time in no zone. Such a value is read into
// the UTC fields of an ordinary Date, which also carries the column's text so that it is never shifted to another zone.

/** The key under which a date holds its column's text. */
const source = Symbol('column');
type ColumnDate = Date & { [source]?: { text: string; time: number } };

/** Records the text that a database sent for this date. The record is not enumerable, so equality and JSON ignore it. */
export function withColumnText(date: Date, text: string): Date {
  return Object.defineProperty(date, source, { value: { text, time: date.getTime() } });
}

/** The text that a database sent for this date, unless the date has been changed since. */
export function columnTextOf(date: ColumnDate): string | undefined {
  const column = date[source];
  return column && Object.is(column.time, date.getTime()) ? column.text : undefined;
}

/** Whether the date came from a column without a zone, so that its UTC fields are a clock time and not an instant. */
export function isClockTime(date: ColumnDate): boolean {
  const column = date[source];
  return column !== undefined && !/:[\d.]+[+-]\d/.test(column.text);
}
