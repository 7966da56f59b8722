import type { Conversion } from '../conversion.js';
import { literal, member, type Value } from '../liquid.js';
import { type Call, localName, type Node, viewName } from '../syntax.js';
import { attributesOf, choiceOf, type HelperCall, isAbsent, noMatch, required, scriptName } from './arguments.js';

const properties: Readonly<Record<string, string>> = { getCurrentPageNumber: 'current', getCurrentItems: 'items' };

/** Whether a variable holds a paginator: the template gives it to `paginationControl`, or it has that name. */
function isPaginator(node: Node, file: Conversion): boolean {
  const name = viewName(node) ?? localName(node);
  if (name === undefined) return false;
  const isSame = ([given]: readonly Node[]): boolean =>
    given !== undefined && (viewName(given) ?? localName(given)) === name;
  return /paginator$/i.test(name) || file.callsOf('paginationcontrol').some(isSame);
}

/** Returns the Liquid for a paginator's method whose property has another name. */
export function paginatorValue(object: Node, method: string, file: Conversion): Value | undefined {
  const property = Object.hasOwn(properties, method) ? properties[method] : undefined;
  // Navigation has a getPages() too.
  if (!property && !(method === 'getPages' && isPaginator(object, file))) return undefined;
  const paginator = file.value(object);
  file.notes.add(`${paginator.code} is taken to be a paginator, so pass the result of helpers.paginate().`);
  return property ? member(paginator, property) : paginator;
}

/** Converts `paginationControl($paginator, $style, $partial, $params)`. */
export function paginationControl(call: Call, file: Conversion): HelperCall {
  const [, style, partial, params] = call.args;
  if (isAbsent(partial) || partial.kind === 'array')
    throw noMatch("paginationControl() with the default partial or another module's", 'Name the partial with partial:');
  return {
    name: 'pagination_control',
    args: [required(call, 0, file)],
    named: [
      ['style', isAbsent(style) ? undefined : literal(choiceOf(style, 'sliding'))],
      ['partial', scriptName(partial, file)],
      ...attributesOf(params, file, /^(style|partial)$/),
    ],
    type: 'markup',
  };
}
