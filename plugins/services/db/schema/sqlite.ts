import { type Kysely, sql } from 'kysely';
import { kindOf } from '../sqlite-values.js';
import { type ColumnKind, type FoundColumn, portableTypes, sizesOf } from './table.js';

interface Row {
  tableName: string;
  tableType: string;
  name: string;
  type: string;
  required: number;
  fallback: string | null;
  pk: number;
  hidden: number;
  hasKeyIndex: number;
}

function valueTypeOf(kind: ColumnKind, type: string, isPortable: boolean): string {
  if (kind === 'integer' && /big|int8/i.test(type)) return 'number | bigint';
  if (isPortable) return portableTypes[kind];
  if (kind === 'decimal') return /text/i.test(type) ? 'string' : 'number';
  if (kind === 'json') return /text/i.test(type) ? 'string' : 'string | number';
  const stored: Partial<typeof portableTypes> = { boolean: 'number', datetime: 'string', binary: 'Uint8Array' };
  return stored[kind] ?? portableTypes[kind];
}

/** Reads the columns of a SQLite database. */
export async function sqliteColumns(db: Kysely<unknown>, isPortable: boolean): Promise<FoundColumn[]> {
  const { rows } = await sql<Row>`
    select t.name as tableName, t.type as tableType, c.name, c.type, c."notnull" as required,
      c.dflt_value as fallback, c.pk, c.hidden,
      exists (select 1 from pragma_index_list(t.name) where origin = 'pk') as hasKeyIndex
    from pragma_table_list t, pragma_table_xinfo(t.name) c
    where t.schema = 'main' and t.type != 'shadow' and t.name not glob 'sqlite_*' and c.hidden != 1
    order by t.name, c.cid`.execute(db);
  return rows.map(({ tableName, tableType, name, type, required, fallback, pk, hidden, hasKeyIndex }) => {
    const kind = kindOf(type);
    return {
      table: tableName,
      view: tableType === 'view',
      name,
      kind,
      type: type.toLowerCase(),
      ...sizesOf(kind, type),
      nullable: !required && !pk,
      default: fallback === null || /^null$/i.test(fallback) ? undefined : fallback,
      // A key without an index is the row's own number.
      generated: hidden > 0 || (pk > 0 && !hasKeyIndex),
      readOnly: hidden > 0,
      primaryKey: pk > 0,
      valueType: valueTypeOf(kind, type, isPortable),
    };
  });
}
