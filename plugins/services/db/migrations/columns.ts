import type { ColumnDataType, CreateTableBuilder, Expression, Kysely } from 'kysely';

/** Tells the three databases apart by their adapters and their quotes, which needs no import of kysely. */
export function dialectOf<Tables>(db: Kysely<Tables>): 'postgres' | 'mysql' | 'sqlite' {
  const { adapter } = db.getExecutor();
  if (adapter.supportsTransactionalDdl) return 'postgres';
  return db.schema.dropTable('any').compile().sql.includes('`') ? 'mysql' : 'sqlite';
}

/**
 * Starts a table with an auto-incrementing integer primary key named `id`, on any of the three databases.
 *
 * @example
 * await createTable(db, 'boats').addColumn('name', 'varchar(255)', (column) => column.notNull()).execute();
 */
export function createTable<Tables, Name extends string>(
  db: Kysely<Tables>,
  name: Name,
): CreateTableBuilder<Name, 'id'> {
  const isPostgres = dialectOf(db) === 'postgres';
  return db.schema.createTable(name).addColumn('id', 'integer', (column) => {
    const key = column.notNull().primaryKey();
    return isPostgres ? key.generatedByDefaultAsIdentity() : key.autoIncrement();
  });
}

/** Returns the column type for a point in time, to the millisecond. The three databases have no common name for it. */
export function datetimeType<Tables>(db: Kysely<Tables>): ColumnDataType {
  return ({ postgres: 'timestamptz', mysql: 'datetime(3)', sqlite: 'datetime' } as const)[dialectOf(db)];
}

/** What kysely's `sql.raw()` makes, without the import. */
function rawType(type: string): Expression<unknown> {
  return {
    expressionType: undefined,
    toOperationNode: () => ({ kind: 'RawNode', sqlFragments: [type], parameters: [] }),
  };
}

/** Returns the column type for bytes, such as a file's. */
export function binaryType<Tables>(db: Kysely<Tables>): Expression<unknown> {
  return rawType({ postgres: 'bytea', mysql: 'longblob', sqlite: 'blob' }[dialectOf(db)]);
}

/**
 * Returns the column type for a decimal that loses no digit. SQLite's own `decimal` keeps only 15, so a wider one is
 * stored there as text.
 *
 * @example
 * createTable(db, 'accounts').addColumn('balance', decimalType(db, 30, 10))
 */
export function decimalType<Tables>(db: Kysely<Tables>, precision: number, scale: number): Expression<unknown> {
  const name = precision > 15 && dialectOf(db) === 'sqlite' ? 'decimal_text' : 'decimal';
  return rawType(`${name}(${Number(precision)}, ${Number(scale)})`);
}
