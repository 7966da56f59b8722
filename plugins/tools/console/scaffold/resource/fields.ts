import { suggest } from '../../../../../kernel/index.js';
import type { Column } from './resource.js';
import { reject } from './text.js';

/** The types that a field can have on the command line. */
const fieldTypes = {
  string: { type: 'varchar(255)', length: 255, valueType: 'string' },
  text: { type: 'text', valueType: 'string' },
  integer: { type: 'integer', valueType: 'number' },
  decimal: { type: 'decimal(12, 2)', precision: 12, scale: 2, valueType: 'string' },
  boolean: { type: 'boolean', valueType: 'boolean' },
  date: { type: 'date', valueType: 'string' },
  datetime: { type: 'datetime', valueType: 'Date' },
} as const;

const maxFields = 50;
const postgresColumns = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

const idColumn: Column = {
  ...fieldTypes.integer,
  name: 'id',
  kind: 'integer',
  nullable: false,
  generated: true,
  primaryKey: true,
  editable: false,
};

function parseField(given: string): Column {
  const [, name = '', kind = 'string', optional] = /^([^:]*?)(?::(.*?))?(\?)?$/s.exec(given) ?? [];
  if (!/^[a-z]\w{0,62}$/i.test(name))
    reject(
      `"${name}" cannot be a field's name. Start with a letter, and use up to 63 letters, digits and underscores.`,
    );
  if (name.toLowerCase() === 'id') reject('Every table gets an "id" as its key. Leave that field out.');
  if (name in Object.prototype) reject(`"${name}" is a property of every JavaScript object. Choose another name.`);
  if (postgresColumns.includes(name)) reject(`"${name}" is a system column in PostgreSQL. Choose another name.`);
  if (!Object.hasOwn(fieldTypes, kind)) {
    const kinds = Object.keys(fieldTypes);
    reject(`The field "${name}" has the unknown type "${kind}". ${suggest(kind, kinds)}`);
  }
  const known = kind as keyof typeof fieldTypes;
  const nullable = optional !== undefined;
  if (known === 'boolean' && nullable)
    reject(`A checkbox is always true or false. Write ${name}:boolean, with no "?".`);
  return { ...fieldTypes[known], name, kind: known, nullable, generated: false, primaryKey: false, editable: true };
}

/** Reads `name:string` and `length:integer?` as the columns of a new table, after its `id`. */
export function parseFields(given: readonly string[]): Column[] {
  if (given.length === 0)
    reject('A scaffold needs fields, as in "generate scaffold boat name:string", or --from-table.');
  if (given.length > maxFields) reject(`Got ${given.length} fields. Give at most ${maxFields}.`);
  const columns = given.map(parseField);
  const names = columns.map(({ name }) => name.toLowerCase());
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated) reject(`The field "${repeated}" is given twice. Leave one out.`);
  return [idColumn, ...columns];
}
