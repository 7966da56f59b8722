import { constantOf } from '../constants.js';
import type { Conversion } from '../conversion.js';
import { atom, member, type Value } from '../liquid.js';
import { helperChain, type Node, Unportable } from '../syntax.js';

/** Returns the error for a call of one of the layout's methods. */
export const layoutMethod = (): Unportable =>
  new Unportable('Changing the layout from a template', 'Set exchange.layout.name or .enabled in the action');

/** Returns the Liquid for `$this->layout()->name`, if the object is the layout. */
export function layoutValue(object: Node, name: string, file: Conversion): Value | undefined {
  const chain = helperChain(object);
  if (chain?.length !== 1 || chain[0].name.toLowerCase() !== 'layout') return undefined;
  if (chain[0].args.some((arg) => constantOf(arg) !== null)) throw layoutMethod();
  file.notes.add('content and segments are seen by a layout and its render_script, and not by a partial.');
  if (name === 'content') return atom('content', 'markup');
  file.notes.add(
    `layout()->${name} is now the response's segment "${name}". If PHP assigned it, pass a variable instead.`,
  );
  return { ...member(atom('segments'), name), type: 'markup' };
}
