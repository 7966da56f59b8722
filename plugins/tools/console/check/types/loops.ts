import type { OutlineStep } from '../../../../../views/index.js';
import { memberOf, namesOf } from './members.js';
import {
  boolean,
  describe,
  nil,
  number,
  objectOf,
  pairOf,
  type Shape,
  text,
  union,
  unknown,
  type Variant,
} from './shapes.js';
import { usageOf } from './usage.js';

const counts = { length: number, index: number, index0: number, rindex: number, rindex0: number };
const common = { ...counts, first: boolean, last: boolean, name: text };

/** The variables that loops define, by name. */
export const counters: Readonly<Record<string, Shape>> = {
  forloop: objectOf({ ...common, parentloop: unknown }),
  tablerowloop: objectOf({ ...common, row: number, col: number, col0: number, col_first: boolean, col_last: boolean }),
};

const listsIn = (shape: Shape): string[] =>
  namesOf(shape).filter((name) => memberOf(shape, name)?.some(({ kind }) => kind === 'list'));

/** Whether a loop's body treats its item as a key and a value, or hands it to a partial that may. */
export function takesPairs({ name, body }: Extract<OutlineStep, { kind: 'loop' }>, collection: Shape): boolean {
  if (!collection.some(({ kind }) => kind === 'object')) return false;
  const { indexed, partials, assigns, reads } = usageOf(body);
  return indexed.has(name) || ((partials.size > 0 || assigns || !reads.has(name)) && listsIn(collection).length === 0);
}

/** What a loop gives, or nothing if the value is not meant for one. */
export function loopItemOf(collection: Shape, allowsPairs: boolean): Shape | undefined {
  const itemOf = (it: Variant): Shape | undefined => {
    if (it.kind === 'unknown') return unknown;
    if (it.kind === 'list') return it.item();
    // Beside a list, text is taken as a list of one.
    if (it.kind === 'text') return collection.some(({ kind }) => kind === 'list') ? text : undefined;
    if (it.kind !== 'object') return undefined;
    const item = it.item?.();
    if (item) return item;
    const rest = it.rest();
    if (!rest && !allowsPairs) return undefined;
    return pairOf(text, union(rest ?? nil, ...it.names().map((name) => memberOf([it], name) ?? nil)));
  };
  const items = collection.map(itemOf).filter((it) => it !== undefined);
  return items.length > 0 || collection.length === 0 ? union(nil, ...items) : undefined;
}

export function whyNoLoop(collection: Shape, label: string): string {
  const fault = `${label} is ${describe(collection)}, not a list to loop over.`;
  const [list] = listsIn(collection);
  if (list) return `${fault} Did you mean ${label.endsWith('"') ? `${label.slice(0, -1)}.${list}"` : `its "${list}"`}?`;
  if (collection[0]?.kind === 'number') return `${fault} To count, write a range, as in (1..count).`;
  return collection[0]?.kind === 'text' ? `${fault} Split it first, with "| split".` : fault;
}
