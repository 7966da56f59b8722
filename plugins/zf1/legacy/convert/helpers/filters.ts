// A Zend_Filter that a template makes for itself is a function of one value, so it becomes a view helper to supply.
import type { Conversion } from '../conversion.js';
import type { Value } from '../liquid.js';
import { type Call, contains, localName, methodCall, type Node } from '../syntax.js';
import { asValue } from './arguments.js';
import { ownHelper } from './own.js';

interface FilterObject {
  readonly className: string;
  readonly options: readonly Node[];
}

/** Returns the filter that a local holds, if it is made once, from literals, and only its `filter()` is used. */
export function filterIn(variable: Node, file: Conversion): FilterObject | undefined {
  const name = localName(variable);
  if (name === undefined || !file.variables.constructed.has(name)) return undefined;
  const made: FilterObject[] = [];
  let otherUses = 0;
  contains({ kind: 'block', children: file.source.statements }, (node) => {
    const call = methodCall(node);
    if (localName(node) === name) otherUses++;
    else if (call?.name === 'filter' && localName(call.object) === name) otherUses--;
    else if (node.kind === 'assign' && localName(node.left) === name && node.right.kind === 'new') {
      const { what, arguments: options } = node.right;
      const isFixed = !options.some((it) => contains(it, ({ kind }) => /^(variable|call|new)$/.test(kind)));
      if (what.kind !== 'name' || !/Filter[_\\]/.test(what.name) || !isFixed) return false;
      made.push({ className: what.name, options });
      otherUses--;
    }
    return false;
  });
  return made.length === 1 && otherUses === 0 ? made[0] : undefined;
}

/** Returns the Liquid for `$filter->filter($value)`: the helper gets the call's arguments, then the constructor's. */
export function filterValue({ object, args }: Call & { object: Node }, file: Conversion): Value | undefined {
  const found = filterIn(object, file);
  if (!found) return undefined;
  const helper = `filter${found.className.replace(/^.*Filter[_\\]/, '').replace(/[_\\]/g, '')}`;
  const values = [...args, ...found.options].map((node) => file.value(node));
  file.notes.add(
    `Port ${found.className} as the view helper ${helper}. It gets the value, then the constructor's arguments.`,
  );
  return asValue(ownHelper(helper, values, file));
}
