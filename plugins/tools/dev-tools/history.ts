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

/** Something that decided the request's course. */
export interface Note {
  readonly kind: 'path' | 'route' | 'rewrite' | 'forward' | 'end' | 'error';
  /** The plugin or action that did it. */
  readonly by: string;
  readonly event: string;
  text: string;
}

/** What is kept of a request: only text and numbers. */
export interface RequestRecord {
  readonly id: number;
  readonly time: Date;
  readonly method: string;
  readonly url: string;
  /** The names with which the first pass began. */
  readonly target: string | undefined;
  /** None if the client left first. */
  status: number | undefined;
  readonly root: Span;
  readonly trail: readonly Note[];
  /** How many spans there was no room for. */
  readonly dropped: number;
  /** The application's answer, if the error page took its place. */
  ownPage?: { html: string; policy: string | undefined };
}

export function* spansIn(span: Span): Generator<Span> {
  for (const child of span.children) {
    yield child;
    yield* spansIn(child);
  }
}

/** The latest requests. */
export class History {
  readonly #keep: number;
  readonly #records: RequestRecord[] = [];
  #lastId = 0;

  constructor(keep: number) {
    this.#keep = keep;
  }

  get newestFirst(): RequestRecord[] {
    return this.#records.toReversed();
  }

  add(fields: Omit<RequestRecord, 'id'>): RequestRecord {
    const record = { ...fields, id: ++this.#lastId };
    if (this.#records.push(record) > this.#keep) this.#records.shift();
    return record;
  }

  find(id: number): RequestRecord | undefined {
    return this.#records.find((record) => record.id === id);
  }
}
