import { boolean, listOf, number, type Shape, text, unknown } from './shapes.js';

export interface Param {
  readonly name: string;
  readonly isOptional: boolean;
  readonly shape: Shape;
}

const scalars = new Map([
  ['string', text],
  ['number', number],
  ['boolean', boolean],
]);

const shapeOf = (type: string): Shape =>
  type.endsWith('[]') ? listOf(shapeOf(type.slice(0, -2))) : (scalars.get(type) ?? unknown);

/** The `@param`s of a template's `{% doc %}`, or nothing if it declares none. */
export function paramsIn(source: string): Param[] | undefined {
  const [, doc = ''] = /\{%-?\s*doc\s*-?%\}(.*?)\{%-?\s*enddoc\s*-?%\}/s.exec(source) ?? [];
  const params = [...doc.matchAll(/(?:^|\s)@param[ \t]+(?:\{(.*?)\}+[ \t]*)?(\[)?[ \t]*([\w-]+)/g)].map(
    ([, type = '', bracket, name = '']) => ({ name, isOptional: !!bracket, shape: shapeOf(type.trim().toLowerCase()) }),
  );
  return params.length > 0 ? params : undefined;
}
