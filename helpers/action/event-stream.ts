import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { ForecourtError } from '../../kernel/index.js';
import { expectOptions } from '../arguments.js';
import { ActionHelper } from './action-helper.js';
import { formatEvent, type ServerEvent } from './server-event.js';

type Events = AsyncIterable<ServerEvent | string> | Iterable<ServerEvent | string>;

/** The events to send, or a function that returns them, such as an async generator function. */
export type EventStreamSource =
  | Events
  | ((client: {
      /** Aborts when the client leaves or the app closes. Pass it to whatever the source waits for. */
      signal: AbortSignal;
      /** The id of the last event that a reconnecting client received. */
      lastEventId: string | undefined;
    }) => Events | Promise<Events>);

/** Options of `helpers.eventStream()`. */
export interface EventStreamOptions {
  /** Milliseconds of silence after which a comment keeps proxies from closing the connection. 15,000 by default; 0 sends none. */
  heartbeat?: number;
}

function checkEvents(events: unknown): void {
  if (typeof events === 'object' && events && (Symbol.asyncIterator in events || Symbol.iterator in events)) return;
  const message = 'eventStream() takes an async iterable, or a function that returns one, as in async function* () {}.';
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Returns the source's iterator, and stops it on abort even while it is waiting for its next event. */
function iterate(
  events: Events,
  signal: AbortSignal,
  report: (error: Error) => void,
): AsyncIterator<ServerEvent | string> | Iterator<ServerEvent | string> {
  checkEvents(events);
  const source: Events = events instanceof ReadableStream ? Readable.fromWeb(events, { objectMode: true }) : events;
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const stop = async (): Promise<unknown> => (source instanceof Readable ? source.destroy() : iterator.return?.());
  if (signal.aborted) stop().catch(report);
  else signal.addEventListener('abort', () => void stop().catch(report));
  return iterator;
}

/** Sends server-sent events, in place of a view script and layout. */
export class EventStream extends ActionHelper {
  /** Responds with the source's events. It asks for each one only when the client has room for it. */
  direct(source: EventStreamSource, options: EventStreamOptions = {}): void {
    expectOptions('An event stream', options, ['heartbeat']);
    const { heartbeat = 15_000 } = options;
    if (!Number.isInteger(heartbeat) || heartbeat < 0 || heartbeat >= 2 ** 31) {
      throw new ForecourtError('ARGUMENT_INVALID', `The heartbeat is ${heartbeat}. Give whole milliseconds, or 0.`);
    }
    const { exchange, request, response } = this;
    const body = new PassThrough();
    const abort = new AbortController();
    const { signal } = abort;
    body.once('close', () => abort.abort());
    const fail = (error: Error & { code?: string }): void => {
      if (!signal.aborted) body.destroy(error);
      // Stopping a source makes its waits throw, and that is no failure.
      else if (error?.name !== 'AbortError' && error?.code !== 'ERR_STREAM_PREMATURE_CLOSE') exchange.report(error);
    };

    // Browsers send the id as UTF-8, and Node reads headers as Latin-1.
    const sentId = request.headers['last-event-id'];
    const lastEventId = sentId ? Buffer.from(String(sentId), 'latin1').toString() : undefined;
    const given = typeof source === 'function' ? undefined : iterate(source, signal, fail);

    const send = async (): Promise<void> => {
      const timer =
        heartbeat > 0 ? setInterval(() => body.readableLength > 0 || body.write(':\n\n'), heartbeat) : undefined;
      signal.addEventListener('abort', () => clearInterval(timer));
      const events =
        typeof source === 'function' ? iterate(await source({ signal, lastEventId }), signal, fail) : given;
      for (let next = await events?.next(); next && !next.done && !signal.aborted; next = await events?.next()) {
        timer?.refresh();
        if (!body.write(formatEvent(next.value))) await once(body, 'drain', { signal });
      }
      clearInterval(timer);
      body.end();
    };
    // Not sooner: a HEAD request, or an error later in the lifecycle, must not start the source.
    body.once('resume', () => void send().catch(fail));

    response.body = body;
    response.setHeader('Content-Type', 'text/event-stream; charset=utf-8');
    // Compressing middleware and nginx would hold events back in their buffers.
    response.setHeader('Cache-Control', 'no-store, no-transform');
    response.setHeader('X-Accel-Buffering', 'no');
  }
}
