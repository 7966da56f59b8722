import { type Column, isUuid, type Resource } from './resource.js';
import { quote } from './text.js';

const addColumn = (name: string, type: string, modifiers: string): string =>
  `.addColumn(${quote(name)}, ${type}${modifiers && `, (column) => column${modifiers}`})`;

export function migrationSource({ table, columns, isTyped }: Resource): string {
  const db = isTyped ? 'db: Kysely<unknown>' : 'db';
  const added = columns
    .filter((it) => it.editable)
    .map(({ name, kind, type, nullable }) =>
      addColumn(name, kind === 'datetime' ? 'datetimeType(db)' : quote(type), nullable ? '' : '.notNull()'),
    );
  const hasDatetime = columns.some(({ kind }) => kind === 'datetime');
  return `import { createTable${hasDatetime ? ', datetimeType' : ''} } from 'forecourt/plugins/db';
${isTyped ? "import type { Kysely } from 'kysely';\n" : ''}
export async function up(${db}) {
  await createTable(db, ${quote(table)})
    ${added.join('\n    ')}
    .execute();
}

export async function down(${db}) {
  await db.schema.dropTable(${quote(table)}).execute();
}
`;
}

const standInTypes: Partial<Record<Column['kind'], string>> = {
  integer: 'integer',
  decimal: 'decimal',
  float: 'real',
  boolean: 'boolean',
  date: 'date',
  datetime: 'datetime',
  json: 'json',
};

/** The statement with which a test makes an SQLite table like the existing one. A temporary table hides a migration's. */
export function standInTableSource({ table, columns, key }: Resource): string {
  const madeKey = isUuid(key) ? '00000000-0000-4000-8000-000000000001' : 'first';
  const keyModifiers = `.primaryKey()${key.editable || key.kind === 'integer' ? '' : `.defaultTo('${madeKey}')`}`;
  const added = columns.map((it) =>
    addColumn(it.name, quote(standInTypes[it.kind] ?? 'text'), it === key ? keyModifiers : ''),
  );
  return `await app.services.db.schema
  .createTable(${quote(table)})
  .temporary()
  ${added.join('\n  ')}
  .execute();`;
}
