import { Drop, type PropertyAccessToken, UndefinedVariableError } from 'liquidjs';
import type { ViewContext } from '../context.js';
import { andThen, type Evaluate, type MaybePromise, run, settle, type Work } from './eventual.js';
import { Forloop } from './forloop.js';

type Key = string | number;
type Fields = Record<Key, unknown>;

/** Plain data is read here. Getters on classes, functions, Drops and the rest have their rules in the context. */
function read(object: unknown, key: Key, context: ViewContext): unknown {
  if (typeof object === 'object' && object !== null && (object as Fields).toLiquid === undefined) {
    if (Object.hasOwn(object, key)) {
      const value = (object as Fields)[key];
      if (typeof value !== 'function' && (value !== undefined || !(object instanceof Drop))) return value;
    } else if (object instanceof Forloop && key === 'index') return object.index();
    else if (key === 'size' && Array.isArray(object) && !('size' in object)) return object.length;
  }
  context.renderState.spend();
  return context.readProperty(object as object, key);
}

function readVariable(name: Key, context: ViewContext): unknown {
  const scope = context.scopeOf(name);
  const value = (scope as Fields)[name];
  return value === undefined || typeof value === 'function' || name === '__proto__'
    ? read(scope, name, context)
    : value;
}

function readPath(from: unknown, path: readonly Key[], start: number, context: ViewContext): MaybePromise<unknown> {
  let value = settle(from);
  for (let at = start; at < path.length; at++) {
    if (value instanceof Promise) return readLater(value, path, at, context);
    value = settle(read(value, path[at] as Key, context));
  }
  return value;
}

// Apart, here and elsewhere: a closure in a hot function makes V8 allocate for it on every call, used or not.
function readLater(
  pending: Promise<unknown>,
  path: readonly Key[],
  at: number,
  context: ViewContext,
): Promise<unknown> {
  return pending.then((value) => readPath(value, path, at, context));
}

/** liquidjs gives the place of the variable, and not of its tag, for whatever goes wrong in reading it. */
function locating(token: PropertyAccessToken): (error: unknown) => never {
  return (error) => {
    throw new UndefinedVariableError(error as Error, token);
  };
}

/** `wish.tags[0]`: a path with nothing to compute in it. */
export function compilePath(token: PropertyAccessToken, path: readonly Key[]): Evaluate {
  const [name, fail] = [path[0] as Key, locating(token)];
  return (context) => {
    try {
      const value = readPath(readVariable(name, context), path, 1, context);
      return value instanceof Promise ? value.catch(fail) : value;
    } catch (error) {
      return fail(error);
    }
  };
}

/** `wish[field]`, or with a start that is no variable, `'text'.size`. */
export function compileComputedPath(
  token: PropertyAccessToken,
  keys: Evaluate<unknown[]>,
  start: Evaluate | undefined,
): Evaluate {
  const fail = locating(token);
  function* readAll(context: ViewContext, path: Key[]): Work<unknown> {
    try {
      let value = start ? yield start(context) : context.scopeOf(path[0] as Key);
      // A key may be anything here, so each step is the context's.
      for (const key of path) value = yield context.readProperty(value as object, key);
      return value;
    } catch (error) {
      return fail(error);
    }
  }
  return andThen(keys, (path, context) => run(readAll(context, path as Key[])));
}
