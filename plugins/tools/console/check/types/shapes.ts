// What a template can do with a value. Shapes are lazy, as types can be recursive, and know nothing of TypeScript.

export interface ListVariant {
  readonly kind: 'list';
  item(): Shape;
  /** A Map or a Set, which has `size` and can be looped over, and no more. */
  readonly collection?: string;
  /** Whether it is one entry of an object or a Map. */
  readonly pair?: readonly [Shape, Shape];
}

export interface ObjectVariant {
  readonly kind: 'object';
  /** Whether it has a text of its own, as a `Date` does. */
  readonly isPrintable: boolean;
  /** The members that templates can read. */
  names(): readonly string[];
  /** `method` is a member that templates cannot reach. */
  member(name: string): Shape | 'method' | undefined;
  /** What any other key gives, if the object is a dictionary. */
  rest(): Shape | undefined;
  /** What a loop gets, if the object is iterable. */
  item?(): Shape | undefined;
}

export type Variant = { readonly kind: 'unknown' | 'text' | 'number' | 'boolean' } | ListVariant | ObjectVariant;

/** All that a value may be, apart from nil. */
export type Shape = readonly Variant[];

export const unknown: Shape = [{ kind: 'unknown' }];
export const text: Shape = [{ kind: 'text' }];
export const number: Shape = [{ kind: 'number' }];
export const boolean: Shape = [{ kind: 'boolean' }];
export const nil: Shape = [];

export const isUnknown = (shape: Shape): boolean => shape.some(({ kind }) => kind === 'unknown');

export function union(...shapes: readonly Shape[]): Shape {
  if (shapes.length === 1) return shapes[0] as Shape;
  return shapes.some(isUnknown) ? unknown : [...new Set(shapes.flat())];
}

export const listOf = (item: Shape): Shape => [{ kind: 'list', item: () => item }];
export const pairOf = (key: Shape, value: Shape): Shape => [
  { kind: 'list', item: () => union(key, value), pair: [key, value] },
];

export function objectOf(members: Readonly<Record<string, Shape>>): Shape {
  const member = (name: string): Shape | undefined => (Object.hasOwn(members, name) ? members[name] : undefined);
  return [{ kind: 'object', isPrintable: false, names: () => Object.keys(members), member, rest: () => undefined }];
}

/** What a list filter works on. It takes anything but a list as a list of one. */
export function itemsOf(shape: Shape): Shape {
  const itemOf = (it: Variant): Shape => {
    if (it.kind === 'list') return it.collection ? unknown : it.item();
    return it.kind === 'object' && (it.rest() ?? it.item?.()) ? unknown : [it];
  };
  return union(nil, ...shape.map(itemOf));
}

/** Whether printing gives `[object Object]`, whichever variant the value is. */
export function isUnprintable(shape: Shape, depth = 0): boolean {
  const isSo = (it: Variant): boolean =>
    it.kind === 'list'
      ? !!it.collection || isUnprintable(it.item(), depth + 1)
      : it.kind === 'object' && !it.isPrintable;
  return depth < 4 && shape.length > 0 && shape.every(isSo);
}

/** Names a shape in a message. */
export function describe([first]: Shape): string {
  if (first?.kind === 'list') return `a ${first.collection ?? 'list'}`;
  return { text: 'text', number: 'a number', boolean: 'a boolean', object: 'an object', unknown: 'a value' }[
    first?.kind ?? 'unknown'
  ];
}
