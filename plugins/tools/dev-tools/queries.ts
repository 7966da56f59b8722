import { AsyncLocalStorage } from 'node:async_hooks';

/** One SQL statement. Its bound values are never recorded. */
export interface QueryRecord {
  /** The statement, with placeholders for its values. */
  readonly sql: string;
  /** How long it took, in milliseconds. */
  readonly duration: number;
  /** Whether it ended in an error. */
  readonly failed: boolean;
}

/** The runs of one statement in one request. */
export interface QueryGroup {
  sql: string;
  count: number;
  duration: number;
  failed: boolean;
}

const maxStatements = 200;

/** The queries of one request, grouped by their SQL, in the order of their first runs. */
export class QueryList {
  count = 0;
  duration = 0;
  readonly #groups = new Map<string, QueryGroup>();

  get groups(): QueryGroup[] {
    return [...this.#groups.values()];
  }

  add({ sql, duration, failed }: QueryRecord): void {
    this.count++;
    this.duration += duration;
    const group = this.#groups.get(sql) ?? { sql, count: 0, duration: 0, failed };
    if (this.#groups.size < maxStatements) this.#groups.set(sql, group);
    group.count++;
    group.duration += duration;
    group.failed ||= failed;
  }
}

/** Leads a query to the list of the request whose code sent it, however requests overlap. */
export class QueryTracker {
  readonly #storage = new AsyncLocalStorage<QueryList>();

  readonly observe = (query: QueryRecord): void => this.#storage.getStore()?.add(query);

  /** Runs `work`, and adds the queries that it starts to `list`. */
  track<Result>(list: QueryList, work: () => Result): Result {
    return this.#storage.run(list, work);
  }

  close(): void {
    this.#storage.disable();
  }
}
