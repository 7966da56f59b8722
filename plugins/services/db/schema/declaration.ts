import { type ColumnKind, type ColumnSchema, literal, type TableSchema } from './table.js';

/** The first line, by which `db types` knows its own file. */
export const marker =
  '// Written by `forecourt db types`, which replaces this file. Delete this line to keep your own edits.';

/** What a column also takes in `values()` and `set()`. */
const alsoWritten: Partial<Record<ColumnKind, string[]>> = {
  boolean: ['boolean'],
  decimal: ['string', 'number'],
  date: ['string', 'Date'],
  datetime: ['string', 'Date'],
  binary: ['Uint8Array'],
};

const key = (name: string): string => (/^[a-z_$][\w$]*$/i.test(name) ? name : literal(name));

/** Keeps a comment on one line and inside its delimiters, where no `@` tag can reach the compiler. */
const docComment = (text: string): string =>
  `/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/').replaceAll('@', '&#64;').trim()} */`;

function writtenType({ kind, valueType }: ColumnSchema): string {
  if (kind === 'json') return 'string';
  // Where a large integer is read as text, it can still be written as a number.
  const isLarge = kind === 'integer' && valueType !== 'number';
  const others = isLarge ? ['number', 'bigint'] : (alsoWritten[kind] ?? []);
  return [valueType, ...others.filter((it) => !valueType.split(' | ').includes(it))].join(' | ');
}

function typeOf(column: ColumnSchema, isView: boolean): string {
  const orNull = column.nullable && column.valueType !== 'unknown' ? ' | null' : '';
  const [read, written] = [column.valueType + orNull, writtenType(column) + orNull];
  if (isView || column.readOnly) return `GeneratedAlways<${read}>`;
  const isOptional = column.generated || column.default !== undefined;
  if (read === written) return isOptional ? `Generated<${read}>` : read;
  return `ColumnType<${read}, ${written}${isOptional ? ' | undefined' : ''}, ${written}>`;
}

function tableLines({ name, view, columns }: TableSchema): string[] {
  const members = columns.flatMap((column) => [
    ...(column.comment ? [docComment(column.comment)] : []),
    `${key(column.name)}: ${typeOf(column, view)};`,
  ]);
  return [`    ${key(name)}: {`, ...members.map((line) => `      ${line}`), '    };'];
}

/** Returns the source of a declaration file that adds these tables to `Tables`. */
export function declarationOf(tables: readonly TableSchema[]): string {
  const types = tables.flatMap(({ view, columns }) => columns.map((column) => typeOf(column, view)));
  const imports = ['ColumnType', 'Generated', 'GeneratedAlways'].filter((name) =>
    types.some((type) => type.startsWith(`${name}<`)),
  );
  const hasJson = tables.some(({ columns }) => columns.some(({ valueType }) => valueType.startsWith('Json')));
  return [
    marker,
    ...(imports.length > 0 ? [`import type { ${imports.join(', ')} } from 'kysely';`] : []),
    "import 'forecourt/plugins/db';",
    '',
    ...(hasJson ? ['type Json = string | number | boolean | null | Json[] | { [key: string]: Json };', ''] : []),
    "declare module 'forecourt/plugins/db' {",
    '  interface Tables {',
    ...tables.flatMap(tableLines),
    '  }',
    '}',
    '',
  ].join('\n');
}
