import type { PhpClass } from './php-classes.js';
import type { Place } from './php-source.js';

/** An object that the code makes with `new`. */
export class Instance {
  readonly properties = new Map<string, Value>();
  /** The methods that were called on it and whose code was not read, with their arguments. */
  readonly calls: { method: string; args: readonly Value[] }[] = [];

  constructor(
    readonly className: string,
    readonly args: readonly Value[],
    readonly place: Place,
    /** The class, if it is not to be found by name. */
    readonly declaration?: PhpClass,
  ) {}
}

/** A value that depends on which branch PHP takes. */
export class Alternatives {
  constructor(readonly values: readonly Value[]) {}
}

export type PhpArray = ReadonlyMap<string, Value>;

/** What can be known of a PHP value without running the code. `undefined` is a value that cannot be known. */
export type Value = string | number | boolean | null | PhpArray | Instance | Alternatives | undefined;

const maxAlternatives = 64;
const maxTextLength = 65_536;

export const isArray = (value: Value): value is PhpArray => value instanceof Map;

export const alternativesOf = (value: Value): readonly Value[] =>
  value instanceof Alternatives ? value.values : [value];

/** The class of an object, or the name before `::`. Empty if it is not known. */
export const classOf = (value: Value): string => (value instanceof Instance ? value.className : (textOf(value) ?? ''));

export function either(...values: Value[]): Value {
  const all = [...new Set(values.flatMap(alternativesOf))];
  if (all.length > maxAlternatives) return undefined;
  return all.length > 1 ? new Alternatives(all) : all[0];
}

/** A scalar as PHP turns it into text. */
export function textOf(value: Value): string | undefined {
  if (value === null || value === false) return '';
  if (value === true) return '1';
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

export function joined(values: readonly Value[], separator = ''): string | undefined {
  const parts = values.map(textOf);
  const text = parts.includes(undefined) ? undefined : parts.join(separator);
  return text !== undefined && text.length <= maxTextLength ? text : undefined;
}

/** The key that `$array[] =` would use. */
export const nextKey = (array: PhpArray): string =>
  String([...array.keys()].reduce((next, key) => (/^\d+$/.test(key) ? Math.max(next, Number(key) + 1) : next), 0));

/** Reads a key of an array, ignoring case as ZF1's options do. */
export const optionOf = (array: Value, name: string): Value =>
  isArray(array) ? [...array].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] : undefined;

/** Converts a part of the config. */
export function fromConfig(value: unknown): Value {
  if (typeof value !== 'object' || value === null) return value as Value;
  return new Map(Object.entries(value).map(([key, inner]) => [key, fromConfig(inner)]));
}

/** The entries of an array, or a single value under an empty key. */
export const entriesOf = (value: Value): [string, Value][] =>
  isArray(value) ? [...value] : value === undefined ? [] : [['', value]];
