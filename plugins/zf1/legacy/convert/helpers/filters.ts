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

/** Returns the filter that an expression such as `new My_Filter_Excerpt(30)` makes, if it needs no data. */
function fixedFilter(node: Node): FilterObject | undefined {
  if (node.kind !== 'new' || node.what.kind !== 'name' || !/Filter[_\\]/.test(node.what.name)) return undefined;
  const needsData = node.arguments.some((it) => contains(it, ({ kind }) => /^(variable|call|new)$/.test(kind)));
  return needsData ? undefined : { className: node.what.name, options: node.arguments };
}

/** Returns the filter that a local holds, if it is made once, from literals, and only its `filter()` is used. */
export function filterIn(variable: Node, file: Conversion): FilterObject | undefined {
  const name = localName(variable);
  if (name === undefined || !file.variables.constructed.has(name)) return undefined;
  const { nodes } = file.source;
  const uses = nodes.filter((node) => localName(node) === name);
  const calls = nodes.map(methodCall).filter((call) => call?.name === 'filter' && localName(call.object) === name);
  const made = nodes.flatMap((node) => (node.kind === 'assign' && localName(node.left) === name ? node.right : []));
  return made.length === 1 && uses.length === calls.length + 1 ? fixedFilter(made[0] as Node) : undefined;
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
