// Records what a part of a page does to the page-wide helpers, so that a cache can do it again without rendering.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Block, Markup } from '../../views/markup.js';
import type { View } from '../../views/view.js';
import { isPlainObject } from '../arguments.js';
import { ViewHelper } from './view-helper.js';

/** A method call, or an assignment of the first argument. The arguments are plain data. */
type Step = readonly [kind: 'call' | 'set', member: string, args: readonly unknown[]];

/** One use of a page-wide helper, such as `headScript`. It is plain data, and can be stored. */
export interface HelperCall {
  /** The helper's name. */
  readonly helper: string;
  /** The module whose helper it is, if several have the name. */
  readonly module: string;
  /** The steps from the helper on. Each works on the result of the one before. */
  readonly steps: readonly Step[];
}

interface Recording {
  readonly page: View;
  readonly outer: Recording | undefined;
  /** `undefined` once a call has had an argument that cannot be stored. */
  calls: HelperCall[] | undefined;
}

/** A page's renderings can overlap, and one's calls must not be recorded for another. */
const current = new AsyncLocalStorage<Recording | undefined>();
let running = 0;

const pageOf = (view: View): View => (view.parent ? pageOf(view.parent) : view);

/** Returns a value as plain data, in which each object is a pair of its kind and its content. */
function encode(value: unknown): unknown {
  if (value instanceof Markup) return [value instanceof Block ? 'block' : 'markup', value.toString()];
  if (Array.isArray(value)) return ['list', value.map(encode)];
  if (isPlainObject(value)) return ['object', Object.entries(value).map(encode)];
  if (value instanceof Date) return ['date', value.getTime()];
  if (Object(value) === value || typeof value === 'symbol') throw new TypeError('The value cannot be stored.');
  return value;
}

function decode(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  const [kind, content] = value as [string, unknown];
  if (kind === 'block') return new Block(content as string);
  if (kind === 'markup') return new Markup(content as string);
  if (kind === 'date') return new Date(content as number);
  const items = (content as unknown[]).map(decode);
  return kind === 'list' ? items : Object.fromEntries(items as [string, unknown][]);
}

/** Adds a step to the page's recordings, and returns the call with it. */
function record(page: View, call: HelperCall, [kind, member, args]: Step): HelperCall {
  let longer: HelperCall | undefined;
  try {
    longer = { ...call, steps: [...call.steps, [kind, member, args.map(encode)]] };
  } catch {
    // An instance of a class, a function or a cycle.
  }
  for (let recording = current.getStore(); recording; recording = recording.outer) {
    if (recording.page !== page) continue;
    if (longer) recording.calls?.push(longer);
    else recording.calls = undefined;
  }
  return longer ?? call;
}

function recorderFor(helper: ViewHelper, page: View, call: HelperCall): ViewHelper {
  return new Proxy(helper, {
    get(_, name) {
      const member: unknown = Reflect.get(helper, name);
      if (typeof member !== 'function' || name === 'constructor') return member;
      const method = (...args: unknown[]): unknown => {
        const longer = record(page, call, ['call', String(name), args]);
        // What the helper calls in turn is repeated by repeating this call.
        const result = current.run(undefined, (): unknown => member.apply(helper, args));
        return result instanceof ViewHelper ? recorderFor(result, page, longer) : result;
      };
      return Object.defineProperty(method, 'length', { value: member.length });
    },
    set(_, name, value) {
      record(page, call, ['set', String(name), [value]]);
      return Reflect.set(helper, name, value);
    },
  });
}

/** Returns a page-wide helper, or a stand-in that records its use while a recording runs. */
export function withRecording(helper: ViewHelper, name: string, module: string): ViewHelper {
  if (running === 0 || !current.getStore()) return helper;
  return recorderFor(helper, helper.view, { helper: name, module, steps: [] });
}

/**
 * Runs `work`, and returns its result with its calls to head helpers, placeholders and other page-wide helpers.
 * `calls` is `undefined` if an argument was neither markup nor plain data.
 */
export async function recordPageHelpers<Result>(
  view: View,
  work: () => Result | Promise<Result>,
): Promise<{ result: Result; calls: HelperCall[] | undefined }> {
  const recording: Recording = { page: pageOf(view), outer: current.getStore(), calls: [] };
  running++;
  try {
    const result = await current.run(recording, work);
    return { result, calls: recording.calls };
  } finally {
    // While it is enabled, every promise in the process is slower.
    if (--running === 0) current.disable();
  }
}

/** Repeats the calls that `recordPageHelpers` returned, for another page. */
export async function replayPageHelpers(view: View, calls: readonly HelperCall[]): Promise<void> {
  for (const { helper, module, steps } of calls) {
    let target: unknown = view.helperSet.instanceOf(helper, module);
    for (const [kind, member, args] of steps) {
      const [object, values] = [target as Record<string, (...args: unknown[]) => unknown>, args.map(decode)];
      if (kind === 'set') Reflect.set(object, member, values[0]);
      else target = object[member]?.(...values);
    }
    if (target instanceof Promise) await target;
  }
}
