import type { Document, Section } from './document.js';
import { isBranch, mergeNodes, type Node, syntaxError } from './tree.js';

/** YAML, JSON and modules alike: top-level keys are the sections, and `_extends` names a parent. */
export function asDocument(file: string, { value: root }: Node): Document {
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
