/** What a column holds. A `string` is one line or has a length, and `text` is long. */
export type ColumnKind =
  | 'string'
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'time'
  | 'json'
  | 'binary'
  | 'enum'
  | 'other';

/** A column of a table or a view. */
export interface ColumnSchema {
  /** The column's name. */
  readonly name: string;
  /** What it holds, in the same words on every database. */
  readonly kind: ColumnKind;
  /** Its type in the database's own words, such as `varchar(80)`. */
  readonly type: string;
  /** The most characters that a `string` holds. */
  readonly length?: number;
  /** The number of digits of a `decimal`. */
  readonly precision?: number;
  /** The number of a `decimal`'s digits that follow the point. */
  readonly scale?: number;
  /** The choices of an `enum`. */
  readonly values?: readonly string[];
  /** Whether it can be null. */
  readonly nullable: boolean;
  /** Its default, as the database prints it. */
  readonly default?: string;
  /** Whether the database makes its value, as for an auto-incrementing key or a computed column. */
  readonly generated: boolean;
  /** Whether the database refuses a value for it. */
  readonly readOnly: boolean;
  /** Whether it is the primary key, or a part of it. */
  readonly primaryKey: boolean;
  /** Its comment. SQLite has none. */
  readonly comment?: string;
  /** The TypeScript type of its values other than null, with the configured `types`. */
  readonly valueType: string;
}

/** A table or a view. */
export interface TableSchema {
  /** The name for queries. On PostgreSQL, a table outside the search path is `schema.table`. */
  readonly name: string;
  /** Whether it is a view. */
  readonly view: boolean;
  /** Its columns, in order. */
  readonly columns: readonly ColumnSchema[];
}

/** A column as a database's reader finds it, with its table. */
export type FoundColumn = ColumnSchema & { table: string; view: boolean };

/** The types of values with `types = portable`. */
export const portableTypes: Record<ColumnKind, string> = {
  string: 'string',
  text: 'string',
  integer: 'number',
  decimal: 'string',
  float: 'number',
  boolean: 'boolean',
  date: 'string',
  datetime: 'Date',
  time: 'string',
  json: 'Json',
  binary: 'Buffer',
  enum: 'string',
  other: 'unknown',
};

/** Returns a TypeScript string literal. */
export function literal(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}'`;
}

/** Returns the type of an enum's values. */
export const unionOf = (values: readonly string[]): string => values.map(literal).join(' | ') || 'never';

/** Returns the sizes that apply to a kind of column, from the numbers in its type. */
export function sizesOf(kind: ColumnKind, type: string): Partial<ColumnSchema> {
  const [first, second = 0] = numbersIn(type);
  if (first === undefined) return {};
  if (kind === 'decimal') return { precision: first, scale: second };
  return kind === 'string' ? { length: first } : {};
}

/** Returns the numbers in a type such as `decimal(10, 2)`. */
export const numbersIn = (type: string): number[] => /\(([\d\s,]+)\)/.exec(type)?.[1]!.split(',').map(Number) ?? [];
