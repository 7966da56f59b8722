// The most used filters, for plain text and numbers. liquidjs's own spend most of their time on converting arguments.
import type { ViewContext } from '../context.js';

/** Returns what the filter would, or `undefined` if the filter itself must run. It takes as many arguments as it names. */
export type Shortcut = (context: ViewContext, value: unknown, argument?: unknown) => unknown;

const areNumbers = (left: unknown, right: unknown): boolean => typeof left === 'number' && typeof right === 'number';
/** liquidjs takes NaN for 0. */
const number = (value: unknown): number => (value as number) || 0;

/** Counts new text against the memory limit. */
function counted(context: ViewContext, text: string): string {
  context.memoryLimit.use(text.length);
  return text;
}

function join(context: ViewContext, items: unknown, separator: unknown): string | undefined {
  if (!Array.isArray(items) || typeof separator !== 'string') return undefined;
  let text = '';
  for (let at = 0; at < items.length; at++) {
    const item: unknown = items[at];
    if (typeof item !== 'string') return undefined;
    text += at === 0 ? item : separator + item;
  }
  return counted(context, text);
}

function truncate(context: ViewContext, text: unknown, length: unknown): string | undefined {
  if (typeof text !== 'string' || typeof length !== 'number' || !Number.isInteger(length) || length < 3)
    return undefined;
  // liquidjs counts a surrogate pair as one character.
  if (text.length > length && /[\ud800-\udfff]/.test(text)) return undefined;
  context.memoryLimit.use(text.length + 3);
  return text.length > length ? `${text.slice(0, length - 3)}...` : text;
}

function changeCase(context: ViewContext, text: unknown, isUpper: boolean): string | undefined {
  if (typeof text !== 'string') return undefined;
  return isUpper ? counted(context, text).toUpperCase() : counted(context, text).toLowerCase();
}

function concatenate(context: ViewContext, left: unknown, right: unknown): string | undefined {
  return typeof left === 'string' && typeof right === 'string' ? counted(context, left + right) : undefined;
}

export const shortcuts: Readonly<Record<string, Shortcut | undefined>> = {
  plus: (_, left, right) => (areNumbers(left, right) ? number(left) + number(right) : undefined),
  minus: (_, left, right) => (areNumbers(left, right) ? number(left) - number(right) : undefined),
  times: (_, left, right) => (areNumbers(left, right) ? number(left) * number(right) : undefined),
  divided_by: (_, left, right) => (areNumbers(left, right) ? number(left) / number(right) : undefined),
  upcase: (context, text) => changeCase(context, text, true),
  downcase: (context, text) => changeCase(context, text, false),
  append: (context, text, end) => concatenate(context, text, end),
  prepend: (context, text, start) => concatenate(context, start, text),
  join,
  truncate,
};
