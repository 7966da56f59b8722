import { type Kysely, sql } from 'kysely';
import { type ColumnKind, type FoundColumn, portableTypes, sizesOf, unionOf } from './table.js';

interface Row {
  table: string;
  view: boolean;
  name: string;
  type: string;
  /** The type's name in the catalog, with domains resolved. An array's starts with `_`. */
  base: string;
  labels: string[] | null;
  nullable: boolean;
  fallback: string | null;
  identity: string;
  computed: boolean;
  primaryKey: boolean;
  comment: string | null;
}

const kinds: [RegExp, ColumnKind][] = [
  [/^(varchar|bpchar|uuid|citext|inet|cidr|macaddr)$/, 'string'],
  [/^(text|xml)$/, 'text'],
  [/^(int[248]|oid)$/, 'integer'],
  [/^numeric$/, 'decimal'],
  [/^float[48]$/, 'float'],
  [/^bool$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp(tz)?$/, 'datetime'],
  [/^time(tz)?$/, 'time'],
  [/^jsonb?$/, 'json'],
  [/^bytea$/, 'binary'],
];

const kindOf = (base: string): ColumnKind => kinds.find(([pattern]) => pattern.test(base))?.[1] ?? 'other';

function valueTypeOf(base: string, isPortable: boolean): string {
  if (base === 'int8') return isPortable ? 'number | bigint' : 'string';
  if (base === 'date' && !isPortable) return 'Date';
  if (base === '_numeric' && !isPortable) return 'number[]';
  if (!base.startsWith('_')) return portableTypes[kindOf(base)];
  // pg parses only the arrays that it knows.
  if (kindOf(base.slice(1)) === 'other' || /^_(citext|xml)$/.test(base)) return 'unknown';
  const item = valueTypeOf(base.slice(1), isPortable);
  return item.includes('|') ? `(${item})[]` : `${item}[]`;
}

function otherTypeOf({ base, type, labels }: Row): string | undefined {
  if (labels) return unionOf(labels);
  if (base === 'bit') return type === 'bit(1)' ? 'number' : 'string';
  return /^(money|varbit|tsvector|name|char|\w+range)$/.test(base) && !base.startsWith('_') ? 'string' : undefined;
}

/** Reads the columns of a PostgreSQL database, in every schema that the user may use. */
export async function postgresColumns(db: Kysely<unknown>, isPortable: boolean): Promise<FoundColumn[]> {
  const { rows } = await sql<Row>`
    with recursive resolved (id, base, modifier, required, fallback) as (
      select oid, oid, -1, false, null::text collate "C" from pg_type where typtype <> 'd'
      union all
      select d.oid, r.base, greatest(d.typtypmod, r.modifier), d.typnotnull or r.required,
        coalesce(d.typdefault, r.fallback)
      from pg_type d join resolved r on r.id = d.typbasetype
    )
    select case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as "table",
      c.relkind in ('v', 'm') as view, a.attname as name, t.typname as base,
      format_type(r.base, greatest(a.atttypmod, r.modifier)) as type,
      (select array_agg(enumlabel::text order by enumsortorder) from pg_enum where enumtypid = r.base) as labels,
      c.relkind in ('v', 'm') or not (a.attnotnull or r.required) as nullable,
      coalesce(pg_get_expr(d.adbin, d.adrelid), r.fallback) as fallback,
      a.attidentity as identity, a.attgenerated <> '' as computed,
      exists (select from pg_index where indrelid = c.oid and indisprimary and a.attnum = any (indkey)) as "primaryKey",
      col_description(c.oid, a.attnum) as comment
    from pg_class c
    join pg_namespace n on n.oid = c.relnamespace
    join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
    join resolved r on r.id = a.atttypid
    join pg_type t on t.oid = r.base
    left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
    where c.relkind in ('r', 'p', 'f', 'v', 'm') and not c.relispartition
      and n.nspname !~ '^pg_' and n.nspname <> 'information_schema' and has_schema_privilege(n.oid, 'usage')
    order by 1, a.attnum`.execute(db);
  return rows.map((row) => {
    const { table, view, name, type, base, labels, nullable, fallback, identity, computed, primaryKey } = row;
    const kind = labels ? 'enum' : kindOf(base);
    const generated = computed || identity !== '' || Boolean(fallback?.startsWith('nextval('));
    return {
      table,
      view,
      name,
      kind,
      type,
      ...sizesOf(kind, type),
      ...(labels && { values: labels }),
      nullable,
      default: generated || fallback?.startsWith('NULL::') ? undefined : (fallback ?? undefined),
      generated,
      readOnly: computed || identity === 'a',
      primaryKey,
      comment: row.comment ?? undefined,
      valueType: otherTypeOf(row) ?? valueTypeOf(base, isPortable),
    };
  });
}
