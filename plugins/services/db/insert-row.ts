import type { InsertObject, Kysely, Selectable, Transaction } from 'kysely';

/**
 * Inserts one row, and returns the key that the database gave it. It works on all three databases, where
 * `returning()` fails on MySQL and `insertId` is missing on PostgreSQL.
 *
 * @example
 * const id = await insertRow(db, 'boats', { name: 'Kon-Tiki' });
 */
export async function insertRow<
  Tables,
  Table extends keyof Tables & string,
  Key extends keyof Selectable<Tables[Table]> & string = keyof Selectable<Tables[Table]> & 'id',
>(
  db: Kysely<Tables> | Transaction<Tables>,
  table: Table,
  values: InsertObject<Tables, Table>,
  key = 'id' as Key,
): Promise<Selectable<Tables[Table]>[Key]> {
  type Value = Selectable<Tables[Table]>[Key];
  const insert = (db as Kysely<Tables>).insertInto(table).values(values);
  if (db.getExecutor().adapter.supportsReturning) {
    const row = await insert.returning(db.dynamic.ref(key)).executeTakeFirstOrThrow();
    return Object.values(row)[0] as Value;
  }
  const { insertId } = await insert.executeTakeFirstOrThrow();
  // MySQL reports only a key that it counted up. Any other key was among the values.
  if (insertId === undefined) return (values as Record<string, unknown>)[key] as Value;
  return (insertId <= Number.MAX_SAFE_INTEGER ? Number(insertId) : insertId) as Value;
}
