type Query = (sql: string, values: unknown[]) => Promise<{ rows: unknown[] }>;

let opened = 0;

/** What kysely's `stream()` needs of a cursor, in plain SQL, so that its rows are converted like any others. */
export class PostgresCursor {
  readonly #name = `forecourt_${++opened}`;
  readonly #sql: string;
  readonly #values: unknown[];
  #query!: Query;
  #state: 'new' | 'open' | 'done' = 'new';

  constructor(sql: string, values: unknown[]) {
    this.#sql = sql;
    this.#values = values;
  }

  /** Binds the cursor to a connection. */
  on(query: Query): this {
    this.#query = query;
    return this;
  }

  async read(count: number): Promise<unknown[]> {
    if (this.#state === 'done') return [];
    if (/^\s*(insert|update|delete|merge)\b/i.test(this.#sql)) {
      // A write cannot have a cursor.
      this.#state = 'done';
      return (await this.#query(this.#sql, this.#values)).rows;
    }
    if (this.#state === 'new') {
      // "With hold" lets it live outside a transaction.
      await this.#query(`declare ${this.#name} no scroll cursor with hold for ${this.#sql}`, this.#values);
      this.#state = 'open';
    }
    return (await this.#query(`fetch ${count} from ${this.#name}`, [])).rows;
  }

  async close(): Promise<void> {
    // This fails only in a failed transaction or connection, which ends the cursor, and whose own error matters more.
    if (this.#state === 'open') await this.#query(`close ${this.#name}`, []).catch(() => undefined);
  }
}
