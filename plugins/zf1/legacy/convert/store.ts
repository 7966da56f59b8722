import type { Conversion } from './conversion.js';
import { keyOf } from './expressions.js';
import { filter, isVariableName, type Value } from './liquid.js';
import { helperChain, type Node, Unportable, viewName } from './syntax.js';

/** Writes the assignment of a value to a variable, or to an item of one. */
export function store(target: Node, value: Value, file: Conversion): void {
  if (target.kind === 'offsetlookup') {
    const array = file.value(target.what);
    const changed = target.offset
      ? filter(array, 'php_set', [keyOf(target.offset, file), value])
      : filter(array, 'php_push', [value]);
    return store(target.what, changed, file);
  }
  const isShared = viewName(target) !== undefined;
  if (!isShared && target.kind !== 'variable') {
    if (target.kind === 'propertylookup' && helperChain(target.what)?.[0].name === 'layout')
      throw new Unportable('Setting a variable of the layout', 'Fill a placeholder here, and print it in the layout');
    throw new Unportable(target.kind === 'propertylookup' ? "Setting an object's property" : 'An assignment to a list');
  }
  const name = file.value(target).code;
  if (!isVariableName(name)) throw new Unportable(`Setting the view variable ${name}`, 'Give it another name');
  file.out.tag(`assign ${name} = ${value.code}`);
  if (isShared) file.out.tag(`share ${name}`);
}
