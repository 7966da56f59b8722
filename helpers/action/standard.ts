import type { Callable } from '../helper-proxy.js';
import { Download } from './download.js';
import { EventStream } from './event-stream.js';
import { JsonHelper } from './json.js';
import { Redirector } from './redirector.js';
import { Validate } from './validate.js';

/** The action helpers that every application has, by name. */
export const standardActionHelpers = {
  redirector: Redirector,
  json: JsonHelper,
  download: Download,
  validate: Validate,
  eventStream: EventStream,
};

/** Helpers whose names an application may be using for its own. Inherited, so that it can declare them too. */
interface ReplaceableHelpers {
  /** Responds with server-sent events. */
  eventStream: Callable<EventStream>;
}

declare module '../../kernel/index.js' {
  interface Helpers extends ReplaceableHelpers {
    /** Redirects to an action, a route or a URL. */
    redirector: Callable<Redirector>;
    /** Responds with a value as JSON. */
    json: Callable<JsonHelper>;
    /** Responds with a file, bytes or a stream. */
    download: Callable<Download>;
    /** Checks the request's input against a schema. */
    validate: Callable<Validate>;
  }
}
