import type { Bindings, LogFn, Logger } from 'pino';
import { isPlainObject } from '../../../helpers/index.js';
import { driverHintPattern, redact, secretHintPattern, withoutQueryValues } from '../../kit/index.js';
import { parseLine, toJson } from './json-line.js';

const masked = Symbol.for('forecourt.masked');
/** Most lines have nothing to hide, and are not parsed. */
const suspicious = new RegExp(
  `${secretHintPattern}|@|valid JSON|"(?:sql|sqlMessage|severity|args)"|${driverHintPattern}`,
  'i',
);

/** Works on the finished line, so that it sees bindings, errors and objects of any class alike. */
export function redactLine(line: string): string {
  return suspicious.test(line) ? `${toJson(redact(withoutQueryValues(parseLine(line))))}\n` : line;
}

/** Replaces each config object in a value, at any depth, with its masked form. */
function withoutSecrets(value: unknown, above: readonly object[] = []): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (masked in value) return (value[masked] as () => unknown)();
  if (above.includes(value)) return '[Circular]';
  const inner = (item: unknown): unknown => withoutSecrets(item, [...above, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, inner(item)]));
}

/** A first argument that is an object holds the line's fields, and has to stay one. */
function asFields(fields: object): unknown {
  const safe = withoutSecrets(fields);
  return typeof safe === 'string' ? { value: safe } : safe;
}

export function logMethod(this: Logger, [first, ...rest]: unknown[], method: LogFn): void {
  const args = [typeof first === 'object' && first ? asFields(first) : first, ...rest.map((it) => withoutSecrets(it))];
  // Here as well as on the finished line, where an error that was formatted into the message cannot be recognised.
  method.apply(this, withoutQueryValues(args) as Parameters<LogFn>);
}

/** pino has no hook for a child's bindings. Children inherit from their parent, and so get this method too. */
export function maskingChildren(logger: Logger): Logger {
  const { child: makeChild } = logger as unknown as { child: (this: Logger, ...args: unknown[]) => Logger };
  return Object.assign(logger, {
    child(this: Logger, bindings: Bindings, options?: object): Logger {
      return makeChild.call(this, asFields(bindings), options);
    },
  });
}
