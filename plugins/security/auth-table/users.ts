import type { Expression, ExpressionBuilder, Kysely, SqlBool } from 'kysely';
import { ForecourtError, suggest } from '../../../kernel/index.js';

export type Row = Record<string, unknown>;
export type AnyTables = Record<string, Row>;
export type ConditionFunction = (builder: ExpressionBuilder<AnyTables, string>) => Expression<SqlBool>;
/** Limits who may log in: values that the user's row must have, or a function that returns a kysely expression. */
export type Condition = Record<string, string | number | boolean | null> | ConditionFunction;

export interface TableOptions {
  table: string;
  identityColumn: string;
  credentialColumn: string;
  condition: Condition;
  nullColumns: readonly string[];
}

export function missingColumnError(table: string, column: string, row: Row): ForecourtError {
  const message = `"${table}" has no column "${column}". Spell it as the table does. ${suggest(column, Object.keys(row))}`;
  return new ForecourtError('AUTH_COLUMN', message);
}

/** Returns a column's value as text, without the padding of binary columns and PostgreSQL's `char` columns. */
export function textOf(value: unknown): string {
  if (value instanceof Uint8Array) return Buffer.from(value).toString().replace(/\0+$/, '');
  return ['string', 'number', 'bigint'].includes(typeof value) ? String(value).trimEnd() : '';
}

/** Error codes for a value that the column cannot hold: PostgreSQL's data exceptions, and MySQL's charset clash. */
const invalidValueCodes = /^(22...|ER_CANT_AGGREGATE_2COLLATIONS)$/;
/** Error codes for a connection that broke during a query. */
const connectionLostCodes =
  /^(08...|57P0.|E(CONNRESET|PIPE|TIMEDOUT)|PROTOCOL_CONNECTION_LOST|ER_(SERVER_SHUTDOWN|CONNECTION_KILLED))$/;

/** The queries on the table of users. */
export class Users {
  readonly #db: Kysely<AnyTables>;
  readonly #options: TableOptions;

  constructor(db: Kysely<AnyTables>, options: TableOptions) {
    this.#db = db;
    this.#options = options;
  }

  /** Returns the row that meets the conditions and has this value in the `key` column, if exactly one row does. */
  async find(identity: string, key = this.#options.identityColumn): Promise<Row | undefined> {
    const [row, duplicate] = await this.#select(key, identity).catch(
      (cause: NodeJS.ErrnoException & { fatal?: boolean }) => {
        // Retry with NULL: the query throws again if the condition caused the error, and not the visitor's text.
        if (invalidValueCodes.test(cause.code ?? '')) return this.#select(key, null);
        if (
          !cause.fatal &&
          !connectionLostCodes.test(cause.code ?? '') &&
          !/^Connection terminated/.test(cause.message)
        )
          throw cause;
        throw new ForecourtError('DB_UNAVAILABLE', 'The database connection broke. Try again.', { status: 503, cause });
      },
    );
    if (!row || duplicate) return undefined;
    const { table, identityColumn, credentialColumn } = this.#options;
    const missing = [identityColumn, credentialColumn].find((column) => !(column in row));
    if (missing) throw missingColumnError(table, missing, row);
    // MySQL also matches "1x" to 1, "ann " to "ann" and "änn" to "ann". Only case is left to the column's collation.
    return textOf(row[key]).toLowerCase() === identity.toLowerCase() ? row : undefined;
  }

  /** Replaces the row's hash, unless the password has been changed since it was read. */
  async replaceHash(row: Row, hash: string): Promise<void> {
    const { table, identityColumn, credentialColumn } = this.#options;
    const [identity, old] = [row[identityColumn], row[credentialColumn]];
    await this.#db.transaction().execute(async (db) => {
      const swap = (from: unknown, to: unknown): Promise<{ numUpdatedRows: bigint }> =>
        db
          .updateTable(table)
          .set({ [credentialColumn]: to })
          .where(identityColumn, '=', identity)
          .where(credentialColumn, '=', from)
          .executeTakeFirstOrThrow();
      if (!(await swap(old, hash)).numUpdatedRows) return;
      const rows = await db.selectFrom(table).selectAll().where(identityColumn, '=', identity).execute();
      const stored = rows.map((it) => textOf(it[credentialColumn]));
      const truncated = stored.find((it) => it !== '' && it !== hash && hash.startsWith(it));
      if (truncated === undefined) return;
      // MySQL outside strict mode truncates, and a MyISAM table cannot roll back.
      await swap(truncated, old);
      throw new Error(`${table}.${credentialColumn} is too narrow for ${hash.length} characters`);
    });
  }

  /** Stores a new hash and counts the version up in one statement. Returns the row, whatever the conditions say. */
  setHash(id: string | number, hash: string, versionColumn: string): Promise<Row | undefined> {
    const { table, credentialColumn } = this.#options;
    return this.#db.transaction().execute(async (db) => {
      await db
        .updateTable(table)
        .set((eb) => ({
          [credentialColumn]: hash,
          [versionColumn]: eb(eb.fn.coalesce(versionColumn, eb.lit(0)), '+', eb.lit(1)),
        }))
        .where('id', '=', id)
        .execute();
      const row = await db.selectFrom(table).selectAll().where('id', '=', id).executeTakeFirst();
      // MySQL outside strict mode truncates, which would lock the user out.
      if (!row || textOf(row[credentialColumn]) === hash) return row;
      const message = `${table}.${credentialColumn} is too narrow for a hash. Widen it to ${hash.length} characters.`;
      throw new ForecourtError('AUTH_COLUMN', message);
    });
  }

  #select(key: string, identity: string | null): Promise<Row[]> {
    const { table, condition, nullColumns } = this.#options;
    let query = this.#db.selectFrom(table).selectAll().where(key, '=', identity).limit(2);
    // The table's name is needed, or SQLite would read a misspelt column as text.
    for (const column of nullColumns) query = query.where(`${table}.${column}`, 'is', null);
    if (typeof condition === 'function') return query.where((eb) => eb.parens(condition(eb))).execute();
    for (const [column, value] of Object.entries(condition)) {
      // 1 and 0 suit boolean, integer and text columns in all three databases. As text, they miss an indexed BIT column.
      const isFlag = typeof value === 'boolean' || value === '0' || value === '1';
      query = query.where(column, value === null ? 'is' : '=', isFlag ? Number(value) : value);
    }
    return query.execute();
  }
}
