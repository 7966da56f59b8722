import type { Document, Section, Source } from './document.js';
import { isBranch, mergeNodes, type Node, syntaxError } from './tree.js';

/** Replaces constants and `${NAME}` in a YAML or JSON string, as ZF1 did in `APPLICATION_PATH/views`. */
export function expand(value: unknown, { constant, variable }: Source): unknown {
  if (typeof value !== 'string') return value;
  const unquoted = value.replace(/^([A-Z]\w*) +"(.*)"$/, (whole, name: string, rest: string) =>
    constant(name) === undefined ? whole : name + rest,
  );
  return unquoted.replace(/\$\{(\w+)(?::-([^{}]*))?\}|\b[A-Z][A-Z\d]*_\w+/g, (whole, name?: string, fallback = '') =>
    name === undefined ? (constant(whole) ?? whole) : variable(name) || String(fallback),
  );
}

/** Makes a document from YAML, JSON or a module. Top-level keys are the sections, and `_extends` names a parent. */
export function asDocument(file: string, { value: given }: Node): Document {
  // An empty list is stored as a plain value, not as a branch.
  const root = Array.isArray(given) ? null : given;
  if (root !== null && !isBranch(root)) throw syntaxError(file, 'its top level must be keys with values');
  const sections = new Map<string, Section>();
  for (const [name, { value, where }] of root ?? []) {
    const parent = isBranch(value) ? value.get('_extends')?.value : undefined;
    if (parent !== undefined && typeof parent !== 'string')
      throw syntaxError(where(), '_extends must name one section');
    const own = { value: isBranch(value) ? new Map([...value].filter(([key]) => key !== '_extends')) : value, where };
    sections.set(name, { parent, where, read: (inherited) => mergeNodes(inherited, own) });
  }
  return { file, sections };
}
