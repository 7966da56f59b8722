import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../app.js';

const { exports } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
const entries = Object.keys(exports).filter((entry) => /^\.\/plugins\/\w+$/.test(entry));
const modules = await Promise.all(entries.map((entry) => import(`forecourt${entry.slice(1)}`)));

/** Every plugin that the package has an entry for, by name. */
export const builtIn = new Map(modules.flatMap((it) => it.default?.() ?? []).map((plugin) => [plugin.name, plugin]));

/** The keys that every resource can have. */
export const placing = ['enabled', 'stackIndex', 'package'];

/** The definitions of a zod schema and of all that it wraps, pipes or chooses from. */
function layersOf(schema) {
  const { def } = schema?._zod ?? {};
  return def ? [def, ...[def.innerType, def.in, def.out, ...(def.options ?? [])].flatMap(layersOf)] : [];
}

export const fieldsOf = (schema) => layersOf(schema).find(({ shape }) => shape)?.shape;

/** The schema of a record's or a list's values. */
export const itemsOf = (schema) =>
  layersOf(schema)
    .map((it) => it.valueType ?? it.element)
    .find(Boolean);

export const defaultOf = (schema) => layersOf(schema).find((it) => 'defaultValue' in it)?.defaultValue;

/** The names of the fields at every depth below a schema, which may contain itself. */
export function namesBelow(schema, seen = new Set()) {
  if (seen.has(schema)) return [];
  seen.add(schema);
  const fields = fieldsOf(schema);
  if (fields) return Object.entries(fields).flatMap(([name, field]) => [name, ...namesBelow(field, seen)]);
  return itemsOf(schema) ? namesBelow(itemsOf(schema), seen) : [];
}

/** The dotted keys of a value that its schema does not have. */
export function unknownKeys(schema, value, at) {
  const fields = fieldsOf(schema);
  if (typeof value !== 'object' || !(fields || itemsOf(schema))) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const field = fields ? fields[key] : itemsOf(schema);
    return field ? unknownKeys(field, inner, `${at}.${key}`) : `${at}.${key}`;
  });
}
