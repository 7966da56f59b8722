import { hasComputedDefault } from './from-table.js';
import { type Column, isUuid, type Resource } from './resource.js';
import { keyOf, labelOf, listOf, quote } from './text.js';

/** MySQL's `text` holds 65,535 bytes, and a character takes up to four. */
const maxTextLength = 16_000;

const integerBits: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, int2: 16, mediumint: 24 };

function integerSchema({ type, valueType }: Column): string {
  const isUnsigned = /unsigned/i.test(type);
  const bits = integerBits[/^\w*/.exec(type.toLowerCase())?.[0] ?? ''];
  if (bits)
    return `z.int().min(${isUnsigned ? 0 : -(2 ** (bits - 1))}).max(${2 ** (isUnsigned ? bits : bits - 1) - 1})`;
  if (/big|int8/i.test(type + valueType)) return isUnsigned ? 'z.int().min(0)' : 'z.int()';
  return isUnsigned ? 'z.uint32()' : 'z.int32()';
}

function decimalSchema({ precision = 30, scale = 10, type }: Column): string {
  const whole = precision > scale ? `\\d{1,${precision - scale}}` : '0';
  const pattern = `/^${/unsigned/i.test(type) ? '' : '-?'}${whole}${scale > 0 ? `(\\.\\d{1,${scale}})?` : ''}$/`;
  const message = scale > 0 ? `Enter a number with up to ${scale} decimals.` : 'Enter a whole number.';
  return `z.string().regex(${pattern}, '${message}')`;
}

function textSchema({ kind, primaryKey, nullable, length = maxTextLength, default: initial }: Column): string {
  // Spaces may matter in a long text, and trimming a key would change it.
  const trim = kind === 'string' && !primaryKey ? '.trim()' : '';
  return `z.string()${trim}${nullable || initial === "''" ? '' : '.min(1)'}.max(${length})`;
}

function valueSchema(column: Column): string {
  if (isUuid(column)) return 'z.guid()';
  switch (column.kind) {
    case 'integer':
      return integerSchema(column);
    case 'decimal':
      return decimalSchema(column);
    case 'float':
      return 'z.number()';
    case 'boolean':
      return 'z.boolean()';
    case 'date':
      return "z.iso.date('Enter a date.')";
    case 'datetime':
      return "z.date('Enter a date and a time.')";
    case 'time':
      return "z.iso.time('Enter a time.')";
    case 'enum':
      return `z.enum([${(column.values ?? []).map(quote).join(', ')}])`;
    default:
      return textSchema(column);
  }
}

function schemaOf(column: Column): string {
  // A blank optional field stays out of the insert, so that the database works out its default.
  const isOptional = hasComputedDefault(column) && !column.primaryKey;
  const blank = column.nullable && !column.primaryKey ? '.nullable()' : isOptional ? '.optional()' : '';
  return `${keyOf(column.name)}: ${valueSchema(column)}${blank}`;
}

const extraSettings: Partial<Record<Column['kind'], string>> = {
  text: "as: 'textarea'",
  decimal: "as: 'decimal'",
  datetime: "hint: 'In UTC'",
};

/** Returns a field's entry among the form's options, unless the defaults suit it. */
function settingsOf({ name, kind, primaryKey }: Column): string[] {
  const hasPlainName = /^[a-z]+(_[a-z]+)*$/.test(name) && !/(^|_)id$/.test(name);
  const settings = [!hasPlainName && `label: ${quote(labelOf(name))}`, !primaryKey && extraSettings[kind]].filter(
    Boolean,
  );
  return settings.length > 0 ? [`${keyOf(name)}: { ${settings.join(', ')} }`] : [];
}

export function formSource({ singular, columns }: Resource): string {
  const fields = columns.filter((it) => it.editable);
  const settings = fields.flatMap(settingsOf);
  const options = settings.length > 0 ? `  {\n    ${listOf('fields: {', settings, '}', '    ')},\n  },\n` : '';
  return `import { defineForm } from 'forecourt';
import * as z from 'zod';

export const ${singular.camel}Form = defineForm(
  z.object({
${fields.map((it) => `    ${schemaOf(it)},`).join('\n')}
  }),
${options});
`;
}
