// The functions that generated code calls. One that may return a promise or a generator is followed by a wait.
import {
  assert,
  Drop,
  type Emitter,
  isTruthy,
  LiquidError,
  type Template as Node,
  RenderError,
  Token,
  toValue,
  UndefinedVariableError,
} from 'liquidjs';
import { blankVariables, type Variables } from '../../engine.js';
import type { ViewContext } from '../context.js';
import { settle, type Work } from './driver.js';

type Key = string | number;

export { Drop, toValue } from 'liquidjs';
export { blankVariables } from '../../engine.js';
export { isPending } from './driver.js';
export { enterLoop, Forloop, itemsOf, leaveLoop, selectItems, selectRows, startCell, Tablerowloop } from './loops.js';

export const objectPrototype = Object.prototype;

/** Where an error happened: in a node, or while reading the variable that a token names. */
export type Place = Node | Token;

export function locateError(error: unknown, place: Place): unknown {
  if (place instanceof Token) return new UndefinedVariableError(error as Error, place);
  return LiquidError.is(error) ? error : new RenderError(error as Error, place);
}

// Values

export function readVariable(context: ViewContext, name: Key): unknown {
  const scope = context.scopeOf(name);
  const value = (scope as Variables)[name];
  const isPlain = value !== undefined && typeof value !== 'function' && name !== '__proto__';
  return isPlain ? value : context.readProperty(scope, name);
}

/** Reads a property by the context's rules, from a value that may still be pending. */
export function readProperty(context: ViewContext, given: unknown, key: Key): unknown {
  if (key === 'size' && Array.isArray(given) && !('size' in given) && !('toLiquid' in given)) return given.length;
  const object = settle(given);
  return object instanceof Promise ? readLater(context, object, key) : context.readProperty(object as object, key);
}

// Apart, because a closure makes V8 allocate on every call of its function, used or not.
function readLater(context: ViewContext, pending: Promise<unknown>, key: Key): Promise<unknown> {
  return pending.then((object) => context.readProperty(object as object, key));
}

export function range(context: ViewContext, from: number, to: number): number[] {
  const [low, high] = [Math.trunc(from), Math.trunc(to)];
  context.memoryLimit.use(high - low + 1);
  return Array.from({ length: high - low + 1 }, (_, at) => low + at);
}

/** Whether JavaScript's operators treat the value as Liquid's do. An object can compare itself. */
export function isPrimitive(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function');
}

export function isTrue(context: ViewContext, value: unknown): boolean {
  return value instanceof Drop ? isTruthy(value, context) : value !== false && value !== undefined && value !== null;
}

/** The text of a value that is not to be escaped. */
export function rawText(given: unknown): string {
  const value: unknown = toValue(given);
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- liquidjs writes objects this way
  return Array.isArray(value) ? value.map(rawText).join('') : String(value ?? '');
}

// Tags

/** Counters live beside the template's variables, not among those that it assigns. */
export function count(context: ViewContext, name: string, step: 1 | -1): number {
  const scope = context.environments as Variables;
  const before = typeof scope[name] === 'number' ? scope[name] : 0;
  scope[name] = before + step;
  return step > 0 ? before : before - 1;
}

/** Returns which of a cycle's values is next. */
export function nextInCycle(context: ViewContext, key: string, length: number): number {
  const positions = context.getRegister<Record<string, number>>('cycle', {});
  const position = positions[key] ?? 0;
  positions[key] = position + 1 < length ? position + 1 : 0;
  return position;
}

export function checkName(name: unknown): void {
  assert(name, () => `illegal file path "${name as string}"`);
}

/** The values of liquidjs's `blockMode` register: blocks are printed where they stand, or stored for a layout. */
export const [printBlocks, storeBlocks] = [0, 1];

/** Hides the including template's blocks. Returns what `restoreRegister` needs to show them again. */
export function hideBlocks(context: ViewContext): [string, unknown][] {
  const saved = context.saveRegister('blocks', 'blockMode');
  context.setRegister('blocks', {});
  context.setRegister('blockMode', printBlocks);
  return saved;
}

/** Offers what a template printed outside its blocks to its layout, and returns the layout's scope. */
export function startLayout(context: ViewContext, content: string): Variables {
  const blocks = context.getRegister<Record<string, unknown>>('blocks', {});
  blocks[''] ??= (_: unknown, emitter: Emitter) => emitter.write(content);
  context.setRegister('blockMode', printBlocks);
  const scope = blankVariables();
  if (content.trim() !== '') scope.content = context.output(content);
  return scope;
}

/** Has liquidjs render a node after the output so far, and returns both. */
export function* interpret(context: ViewContext, node: Node, output: string): Work<string> {
  const emitter: Emitter = { buffer: output, write: (value) => void (emitter.buffer += rawText(value)) };
  const result = yield node.render(context, emitter);
  if (result) emitter.write(result);
  return emitter.buffer;
}

/** Makes V8 join the pieces of a string. Left apart, those of a long page would burden every collection. */
export function flatten(text: string): string {
  text.charCodeAt(0);
  return text;
}
