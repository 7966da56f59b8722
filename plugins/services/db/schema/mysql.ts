import { type Kysely, sql } from 'kysely';
import { type ColumnKind, type FoundColumn, portableTypes, sizesOf, unionOf } from './table.js';

interface Row {
  tableName: string;
  name: string;
  type: string;
  nullable: string;
  fallback: string | null;
  extra: string;
  collation: string | null;
  comment: string;
}

const kinds: [RegExp, ColumnKind][] = [
  [/^(tinyint|bit)\(1\)/, 'boolean'],
  [/^((tiny|small|medium|big)?int|year)\b/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^(float|double)/, 'float'],
  [/^((var)?char|set|uuid|inet[46])\b/, 'string'],
  [/^\w*text\b/, 'text'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json/, 'json'],
  [/^(\w*blob|(var)?binary|bit)\b/, 'binary'],
  [/^enum/, 'enum'],
];

const escapes: Record<string, string> = { n: '\n', r: '\r', 0: '\0' };

/** Returns the choices in a type such as `enum('a','it''s')`. */
function choicesOf(type: string): string[] {
  const unescape = (text: string): string =>
    text.replace(/''|\\(.)/g, (_, letter?: string) => (letter ? (escapes[letter] ?? letter) : "'"));
  return [...type.matchAll(/'((?:[^'\\]|''|\\.)*)'/g)].map((match) => unescape(match[1]!));
}

function valueTypeOf(kind: ColumnKind, type: string, isPortable: boolean): string {
  if (kind === 'enum') return unionOf(choicesOf(type));
  if (type.startsWith('bigint')) return isPortable ? 'number | bigint' : 'number | string';
  if (!isPortable && kind === 'boolean') return 'number';
  return !isPortable && kind === 'date' ? 'Date' : portableTypes[kind];
}

const rowsOf = async <T>(db: Kysely<unknown>, query: string): Promise<T[]> =>
  (await sql.raw<T>(query).execute(db)).rows;

/** MariaDB's `json` is `longtext` with a check. Returns a test for it, or nothing on MySQL. */
async function jsonChecks(db: Kysely<unknown>): Promise<((row: Row) => boolean) | undefined> {
  const [server] = await rowsOf<{ version: string }>(db, 'select version() as version');
  if (!server?.version.includes('MariaDB')) return undefined;
  const checks = await rowsOf<{ tableName: string; clause: string }>(
    db,
    `select table_name as tableName, check_clause as clause from information_schema.check_constraints
    where constraint_schema = database() and level = 'Column'`,
  );
  return ({ tableName, name }) =>
    checks.some((it) => it.tableName === tableName && it.clause === `json_valid(\`${name.replaceAll('`', '``')}\`)`);
}

/** Reads the columns of a MySQL or MariaDB database. */
export async function mysqlColumns(db: Kysely<unknown>, isPortable: boolean): Promise<FoundColumn[]> {
  // Joins on information_schema are slow, and ignore the case of names.
  const rows = await rowsOf<Row>(
    db,
    `select table_name as tableName, column_name as name, column_type as type, is_nullable as nullable,
      column_default as fallback, extra as extra, collation_name as \`collation\`, column_comment as comment
    from information_schema.columns where table_schema = database() order by table_name, ordinal_position`,
  );
  const views = await rowsOf<{ name: string }>(
    db,
    "select table_name as name from information_schema.tables where table_schema = database() and table_type = 'VIEW'",
  );
  const keys = await rowsOf<{ tableName: string; name: string }>(
    db,
    `select table_name as tableName, column_name as name from information_schema.statistics
    where table_schema = database() and index_name = 'PRIMARY'`,
  );
  const isJson = await jsonChecks(db);

  function kindOf(row: Row, view: boolean): ColumnKind {
    if (isJson?.(row)) return 'json';
    // A MariaDB view does not say whether such a column is JSON.
    if (isJson && view && row.type === 'longtext' && row.collation === 'utf8mb4_bin') return 'other';
    return kinds.find(([pattern]) => pattern.test(row.type))?.[1] ?? 'other';
  }

  return rows.map((row) => {
    const { tableName, name, type, fallback, extra } = row;
    const view = views.some((it) => it.name === tableName);
    const kind = kindOf(row, view);
    const readOnly = /(virtual|stored) generated/i.test(extra);
    return {
      table: tableName,
      view,
      name,
      kind,
      type,
      ...sizesOf(kind, type),
      ...(kind === 'enum' && { values: choicesOf(type) }),
      nullable: row.nullable === 'YES',
      default: fallback === null || (isJson && fallback === 'NULL') ? undefined : fallback,
      generated: readOnly || extra.includes('auto_increment'),
      readOnly,
      primaryKey: keys.some((it) => it.tableName === tableName && it.name === name),
      comment: row.comment || undefined,
      valueType: valueTypeOf(kind, type, isPortable),
    };
  });
}
