import type { QueryGroup } from './queries.js';

/** One bar of a timeline. Times are milliseconds since the request began. */
export interface Span {
  readonly kind: 'request' | 'pass' | 'event' | 'plugin' | 'template';
  label: string;
  detail?: string;
  readonly start: number;
  duration: number;
  /** How often a template was rendered in this place. */
  count: number;
  /** Why it did not run. */
  skipped?: string;
  readonly notes: Note[];
  readonly children: Span[];
}

/** A change that a listener made to the request, or an error that it threw. */
export interface Note {
  readonly kind: 'path' | 'route' | 'rewrite' | 'forward' | 'end' | 'error';
  /** The plugin or action that did it. */
  readonly by: string;
  readonly event: string;
  text: string;
}

/** A finished request. It holds only text and numbers, so the exchange can be collected. */
export interface RequestRecord {
  readonly id: number;
  readonly time: Date;
  readonly method: string;
  readonly url: string;
  /** The module, controller and action of the first pass. */
  readonly target: string | undefined;
  /** `undefined` if the client disconnected before the response. */
  status: number | undefined;
  readonly root: Span;
  readonly notes: readonly Note[];
  readonly queries: { readonly count: number; readonly duration: number; readonly groups: readonly QueryGroup[] };
  /** How many spans were left out because of the limit. */
  readonly dropped: number;
  /** The application's error page, if the development page replaced it. */
  replacedPage?: { html: string; policy: string | undefined };
}

/** Yields every span below the given one, depth first. */
export function* spansIn(span: Span): Generator<Span> {
  for (const child of span.children) {
    yield child;
    yield* spansIn(child);
  }
}

/** The latest requests. */
export class History {
  readonly #limit: number;
  readonly #records: RequestRecord[] = [];
  #lastId = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get newestFirst(): RequestRecord[] {
    return this.#records.toReversed();
  }

  add(fields: Omit<RequestRecord, 'id'>): RequestRecord {
    const record = { ...fields, id: ++this.#lastId };
    if (this.#records.push(record) > this.#limit) this.#records.shift();
    return record;
  }

  find(id: number): RequestRecord | undefined {
    return this.#records.find((record) => record.id === id);
  }
}
