import { ForecourtError } from '../../../kernel/index.js';
import type { JsonSchema } from './json-schema.js';

type Kind = 'text' | 'number' | 'integer' | 'bigint' | 'boolean' | 'date' | 'file' | 'group' | 'list';

/** What a schema takes in one place, with references and unions resolved. */
export interface Shape {
  readonly kind: Kind;
  readonly rules: JsonSchema;
  readonly optional: boolean;
  readonly nullable: boolean;
  /** Whether it is a union that no special control could hold all of, such as a number or `all`. */
  readonly mixed: boolean;
  /** The only values allowed, for an enum or a literal. */
  readonly allowed?: readonly unknown[];
  readonly members?: ReadonlyMap<string, Shape>;
  readonly item?: Shape;
}

const maxDepth = 20;

function unsupported(path: string, what: string): ForecourtError {
  const message = `${path ? `The field "${path}"` : 'The schema'} ${what}, which a form cannot show. Take it out of the form's schema, or use helpers.validate().`;
  return new ForecourtError('FORM_INVALID', message);
}

function follow(reference: string, root: JsonSchema): JsonSchema {
  const keys = reference.split('/').slice(1);
  return keys.reduce<unknown>(
    (node, key) => (node as Record<string, unknown> | undefined)?.[key.replaceAll('~1', '/').replaceAll('~0', '~')],
    root,
  ) as JsonSchema;
}

function intersect(a: JsonSchema, b: JsonSchema): JsonSchema {
  const members = a.properties &&
    b.properties && {
      properties: { ...a.properties, ...b.properties },
      required: [...(a.required ?? []), ...(b.required ?? [])],
    };
  return { ...a, ...b, ...members };
}

/** Lists the alternatives that a schema allows, each with the keywords around it. */
function branchesOf(schema: JsonSchema, root: JsonSchema, path: string, depth = 0): JsonSchema[] {
  if (depth > maxDepth) throw unsupported(path, 'contains itself');
  const expand = (next: JsonSchema): JsonSchema[] => branchesOf(next, root, path, depth + 1);
  const { $ref, anyOf, oneOf, allOf, ...own } = schema;
  if ($ref) return expand({ ...follow($ref, root), ...own });
  const union = anyOf ?? oneOf ?? (Array.isArray(own.type) ? own.type.map((type) => ({ type })) : undefined);
  if (union) return union.flatMap((branch) => expand({ ...own, ...branch }));
  return [(allOf ?? []).flatMap(expand).reduce(intersect, own)];
}

const valuesOf = (schema: JsonSchema): unknown[] | undefined => ('const' in schema ? [schema.const] : schema.enum);

function kindOf(schema: JsonSchema): Kind {
  if (schema.native && schema.native !== 'undefined') return schema.native;
  if (schema.format === 'binary') return 'file';
  const type = schema.type ?? typeof valuesOf(schema)?.find((value) => value !== null);
  if (type === 'object') return 'group';
  if (type === 'array') return 'list';
  return type === 'number' || type === 'integer' || type === 'boolean' ? type : 'text';
}

/** Reads the shape of a schema. Throws `FORM_INVALID` for a record, a tuple, a union of objects or a recursive schema. */
export function shapeOf(schema: JsonSchema, root = schema, keys: readonly string[] = [], isRequired = true): Shape {
  const path = keys.join('.');
  if (keys.length > maxDepth) throw unsupported(keys[0] ?? '', 'contains itself');
  const all = branchesOf(schema, root, path);
  const branches = all.filter((it) => it.type !== 'null' && it.const !== null && it.native !== 'undefined');
  const open = branches.filter((it) => !valuesOf(it));
  const main = open[0] ?? branches[0] ?? {};
  const kind = kindOf(main);
  const isUnion = open.length > 0 && branches.length > 1;
  const shape = {
    kind,
    // One branch's limits would refuse what another branch allows.
    rules: isUnion ? { ...main, lenient: true } : main,
    mixed:
      isUnion &&
      branches.some((it) => String(valuesOf(it)) !== '' && (kindOf(it) !== kind || it.format !== main.format)),
    optional: !isRequired || all.some((it) => it.native === 'undefined'),
    nullable: all.some((it) => it.type === 'null' || valuesOf(it)?.includes(null)),
  };
  if (isUnion && branches.some((it) => /group|list/.test(kindOf(it)))) {
    throw unsupported(path, 'is a union with an object or a list');
  }
  const inherited = main.lenient ? { lenient: true } : {};
  if (kind === 'group') {
    if (!main.properties) throw unsupported(path, 'is an object with no fixed keys');
    const members = Object.entries(main.properties).map(([key, member]): [string, Shape] => {
      if (/[[\]]|^$|^__proto__$/.test(key)) throw unsupported(path, `has the key "${key}"`);
      return [key, shapeOf({ ...member, ...inherited }, root, [...keys, key], main.required?.includes(key) ?? false)];
    });
    return { ...shape, members: new Map(members) };
  }
  if (keys.length === 0) throw unsupported(path, 'is not an object');
  if (kind === 'list') {
    if (main.prefixItems) throw unsupported(path, 'is a tuple');
    return { ...shape, item: shapeOf({ ...main.items, ...inherited }, root, [...keys, '0']) };
  }
  const allowed = branches.flatMap((it) => valuesOf(it) ?? []).filter((value) => value !== null);
  return open.length === 0 && allowed.length > 0 ? { ...shape, allowed } : shape;
}
