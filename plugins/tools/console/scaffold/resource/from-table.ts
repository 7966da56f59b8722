import type { ColumnSchema, TableSchema } from './schema.js';
import { type Column, isUuid } from './resource.js';
import { reject } from './text.js';

/** Whether a name is safe in kysely, which reads dots and " as ", in a form field's name, and in a template. */
const isUsableName = (name: string): boolean =>
  /^[\p{L}\p{N}_$#%-]+( [\p{L}\p{N}_$#%-]+)*$/u.test(name) &&
  !/ (as|asc|desc)( |$)/.test(name) &&
  !(name in Object.prototype);

/** Narrower than the log's list, which would also hide `passengers`, `private` and `key`. */
const secretName = /(^|_)pass($|_)|pass(word|wd|phrase|hash)|pwd|secret|(^|_)salt$|token|(api|private)_?key/i;

/** Returns a default that is a plain value, as text. One such as `now()` gives `undefined`. */
export function literalDefault(column: Pick<Column, 'default'>): string | undefined {
  const [, quoted, bare] = /^(?:'((?:[^']|'')*)'|(-?[\d.]+|true|false))(?:::.+)?$/is.exec(column.default ?? '') ?? [];
  return quoted?.replaceAll("''", "'") ?? bare;
}

export const hasComputedDefault = (column: Pick<Column, 'default'>): boolean =>
  column.default !== undefined && !/^null\b/i.test(column.default) && literalDefault(column) === undefined;

function reasonToHide({ name, kind, type, primaryKey }: ColumnSchema): string | undefined {
  if (!isUsableName(name)) return 'its name cannot be used in a query or a form';
  if (primaryKey) return undefined;
  if (kind === 'binary' || kind === 'other') return `it has the type ${type}`;
  return /string|text/.test(kind) && secretName.test(name) ? 'it looks like a secret' : undefined;
}

export type Dialect = 'sqlite' | 'postgres' | 'mysql';

/** Text that has no limit in the database still gets one in the form. */
const longText = 100_000;

/** What a column really holds, where its type's name says less. The form must accept the values that rows have. */
function capacityOf({ kind, type }: ColumnSchema, dialect: Dialect): Partial<Column> {
  if (kind === 'integer' && dialect === 'sqlite') return { type: 'int8' };
  if (kind !== 'text') return {};
  if (type === 'tinytext') return { length: 255 };
  return dialect === 'mysql' && type === 'text' ? {} : { length: longText };
}

function toColumn(column: ColumnSchema, dialect: Dialect): Column {
  // MySQL cannot report a key that a default made.
  const isFilledIn = column.primaryKey ? dialect !== 'mysql' : column.kind === 'datetime';
  const isAutomatic = column.generated || column.readOnly || (isFilledIn && hasComputedDefault(column));
  return { ...column, ...capacityOf(column, dialect), editable: !isAutomatic && column.kind !== 'json' };
}

function assertHasKey({ name, view, columns }: TableSchema): void {
  if (view) reject(`"${name}" is a view. Name a table.`);
  if (!isUsableName(name))
    reject(`The scaffold cannot use the table name "${name}". Rename it, or put its schema in the search path.`);
  const [key, ...others] = columns.filter((it) => it.primaryKey);
  if (!key || others.length > 0) reject(`The table "${name}" needs a primary key of one column. Add one first.`);
  if (!isUsableName(key.name) || !(/integer|string|text/.test(key.kind) || isUuid(key)))
    reject(
      `The key of "${name}" is "${key.name}", of the type ${key.type}. It must be an integer or text, with a plain name.`,
    );
}

/** Returns the columns of an existing table that the pages can show, and notes on those that they cannot edit. */
export function readColumns(table: TableSchema, dialect: Dialect): { columns: Column[]; notes: string[] } {
  assertHasKey(table);
  const columns: Column[] = [];
  const notes: string[] = [];
  for (const found of table.columns) {
    const reason = reasonToHide(found);
    const column = toColumn(found, dialect);
    if (!reason) columns.push(column);
    if (!reason && found.kind !== 'json') continue;
    const isRequired = !found.nullable && found.default === undefined && !found.generated;
    const fate = reason ? `is left out, as ${reason}` : 'is shown but not edited, as it holds JSON';
    const advice = isRequired ? ' It has no default, so give it a value in addAction.' : '';
    notes.push(`The column ${JSON.stringify(found.name)} ${fate}.${advice}`);
  }
  if (!columns.some((it) => it.editable)) reject(`The table "${table.name}" has no column that a form can edit.`);
  return { columns, notes };
}
