import { ForecourtError } from '../../kernel/index.js';
import { expectOptions } from '../arguments.js';

/** One server-sent event. */
export interface ServerEvent {
  /** What the event carries. Text is sent as it is, and any other value as JSON. */
  data?: unknown;
  /** The name that the browser listens for. `message` by default. */
  event?: string;
  /** The browser sends the latest id back when it reconnects, and the source gets it as `lastEventId`. */
  id?: string | number | bigint;
  /** How many milliseconds the browser waits before it reconnects. */
  retry?: number;
}

function invalid(message: string): ForecourtError {
  return new ForecourtError('ARGUMENT_INVALID', message);
}

/** Throws for a line break in a name or an id, which would start another field. */
function field(name: string, value: string | number | bigint | undefined): string {
  if (value === undefined) return '';
  if (/[\r\n\0]/.test(String(value)))
    throw invalid(`An event's "${name}" has a line break or a NUL. Put text in "data".`);
  return `${name}: ${value}\n`;
}

/** An event in the text/event-stream format. A string stands for an event with only data. */
export function formatEvent(item: ServerEvent | string): string {
  if (typeof item === 'string') return formatEvent({ data: item });
  expectOptions('An event', item, ['data', 'event', 'id', 'retry']);
  const { event, id, retry } = item;
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0)) {
    throw invalid(`An event's "retry" is ${retry}. Give whole milliseconds.`);
  }
  // Browsers drop an event that has no data line.
  const { data = event === undefined ? undefined : '' } = item;
  const text = typeof data === 'string' ? data : (JSON.stringify(data) as string | undefined);
  const lines = text?.split(/\r\n|\r|\n/).map((line) => `data: ${line}\n`) ?? [];
  return `${field('event', event)}${field('id', id)}${field('retry', retry)}${lines.join('')}\n`;
}
