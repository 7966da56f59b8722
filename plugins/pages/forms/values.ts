import { formatDate, parseDate } from './dates.js';
import type { Plan } from './plan.js';

/** The most rows that a list may have. */
export const maxRows = 1000;

/** Whether a value has members or items, unlike text, a date or a file. */
export const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !(value instanceof Blob) && !(value instanceof Date);

/** Whether a value can be written as a control's text. */
export const isScalar = (value: unknown): value is string | number | bigint | boolean =>
  /^(string|number|bigint|boolean)$/.test(typeof value);

/** Reads a member, but never one that every object inherits, such as `constructor`. */
export function memberOf(value: unknown, key: string): unknown {
  if (!isContainer(value)) return undefined;
  return Object.hasOwn(value, key) || !(key in Object.prototype) ? value[key] : undefined;
}

/** Lists what was sent for a list. Indexes with gaps arrive as an object, and one choice may arrive alone. */
export function itemsOf(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return isContainer(value) ? Object.values(value) : [value];
}

/** Reads a checkbox's text, or a database's 0 or 1. Returns `undefined` for anything else. */
export function toBoolean(value: unknown): boolean | undefined {
  const text = isContainer(value) ? '' : String(value);
  if (/^(1|on|true)$/.test(text)) return true;
  return /^(0|off|false)$/.test(text) ? false : undefined;
}

/** Whether the visitor left a field, a group or a row empty. */
export function isBlank(plan: Plan, value: unknown): boolean {
  if (value === undefined || value === null || value === '') return true;
  const { members, item, shape } = plan;
  if (members) return isContainer(value) && [...members].every(([key, it]) => isBlank(it, memberOf(value, key)));
  if (item) return itemsOf(value).every((it) => isBlank(item, it));
  if (plan.control === 'checkbox') return toBoolean(value) === false;
  return shape.kind !== 'text' && typeof value === 'string' && value.trim() === '';
}

function textOf({ control, shape }: Plan, value: unknown): string {
  if (value instanceof Date) return formatDate(value, control);
  if (!isScalar(value)) return '';
  if (shape.kind === 'boolean') return String(toBoolean(value) ?? '');
  const text = String(value);
  const date = control === 'date' || control === 'datetime-local' ? parseDate(text) : undefined;
  return date ? formatDate(date, control) : text;
}

/** Where values come from. Only a form that is not sent shows defaults, and only a browser sends blank rows. */
export type Source = 'initial' | 'form' | 'json';

/** Turns a row, or what was sent, into the text that the controls show. Passwords and files are left out. */
export function shownValue(plan: Plan, given: unknown, source: Source): unknown {
  const { members, item, control } = plan;
  const value = given === undefined && source === 'initial' ? plan.shape.rules.default : given;
  if (control === 'password' || control === 'file') return undefined;
  if (members) {
    const entries = [...members].map(([key, it]) => [key, shownValue(it, memberOf(value, key), source)]);
    return Object.fromEntries(entries.filter(([, shown]) => shown !== undefined));
  }
  if (item) {
    const items = itemsOf(value).filter((it) => source !== 'form' || !isBlank(item, it));
    return (source === 'initial' ? items : items.slice(0, maxRows)).map((it) => shownValue(item, it, source));
  }
  return control === 'checkbox' ? toBoolean(value) === true : textOf(plan, value);
}
