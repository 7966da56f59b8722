import { nearest, suggest } from '../../../../../kernel/index.js';
import { describe, nil, number, type Shape, text, union, unknown, type Variant } from './shapes.js';

const isIndex = (key: string): boolean => /^-?\d+$/.test(key);

/** What to write in place of JavaScript's members of lists and text. */
const remedies: Readonly<Record<string, string>> = {
  count: '.size',
  join: '| join',
  map: '| map',
  filter: '| where',
  sort: '| sort',
  reverse: '| reverse',
  trim: '| strip',
  toUpperCase: '| upcase',
  toLowerCase: '| downcase',
  toFixed: '| round',
};

function read(variant: Variant, key: string): Shape | 'method' | undefined {
  switch (variant.kind) {
    case 'unknown':
      return unknown;
    case 'text':
      if (key === 'size' || key === 'length') return number;
      return key === 'first' || key === 'last' || isIndex(key) ? text : undefined;
    case 'list':
      if (key === 'size') return number;
      if (variant.collection) return undefined;
      if (key === 'length') return number;
      if (key !== 'first' && key !== 'last' && !isIndex(key)) return undefined;
      return variant.pair ? variant.pair[key === 'first' || key === '0' ? 0 : 1] : variant.item();
    case 'object':
      return variant.member(key) ?? (key === 'size' ? number : undefined);
    default:
      return undefined;
  }
}

/** A member's shape, or nothing if no variant lets templates read it. */
export function memberOf(shape: Shape, key: string): Shape | undefined {
  if (shape.length === 0) return nil;
  const found = shape.map((variant) => read(variant, key)).filter((it) => typeof it === 'object');
  return found.length > 0 ? union(...found) : undefined;
}

/** What a key that is computed gives. */
export function anyMemberOf(shape: Shape): Shape {
  const of = (it: Variant): Shape => {
    if (it.kind === 'list' && !it.collection) return it.item();
    return (it.kind === 'object' && it.names().length === 0 && it.rest()) || unknown;
  };
  return union(nil, ...shape.map(of));
}

export const namesOf = (shape: Shape): string[] => [
  ...new Set(shape.flatMap((it) => (it.kind === 'object' ? it.names() : []))),
];

/** Says why `owner`, which names the value, has no such member, and what to write. */
export function whyNoMember(shape: Shape, key: string, owner: string): string {
  const names = namesOf(shape);
  if (shape.some((variant) => read(variant, key) === 'method')) {
    const remedy = shape.some((it) => it.kind === 'object' && it.isPrintable && it.names().length === 0)
      ? 'Use a filter, or pass its result from the action.'
      : 'Make it a getter, or pass its result from the action.';
    return `"${key}" is a method of ${owner}, and templates cannot call methods. ${remedy}`;
  }
  if (names.length > 0) return `${owner} has no property "${key}". ${suggest(key, names)}`;
  const fault = `${owner} is ${describe(shape)}, which has no property "${key}".`;
  const list = shape.find((it) => it.kind === 'list');
  if (list?.collection === 'Map') return `${fault} Templates cannot reach its keys: pass Object.fromEntries(map).`;
  if (list?.collection) return `${fault} Pass [...set] to use it as a list.`;
  if (list?.pair) return `${fault} A loop over an object gives pairs: [0] is the key and [1] the value.`;
  if (list && namesOf(list.item()).includes(key)) return `${fault} Its items have one: loop over it, or use .first.`;
  if (Object.hasOwn(remedies, key)) return `${fault} Write "${remedies[key]}".`;
  const near = nearest(key, list ? ['size', 'first', 'last', 'length'] : ['size', 'length']);
  return near ? `${fault} Did you mean "${near}"?` : fault;
}
