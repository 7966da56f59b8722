import type { StandardSchemaV1 } from '@standard-schema/spec';
import { nameOf, type Reader } from './reader.js';
import type { Shape } from './shape.js';

/** How zod, valibot and arktype word their own messages, in English. A user's own message does not look like these. */
const libraryWording =
  /^(Invalid (input|option)(: expected|$)|Too (small|big): expected|Invalid \w+: (Expected|Received)|\S+ must be (non-empty$|.*\(was .*\)$))/;

/** Says in a visitor's words which type, range or length a value misses. Returns `undefined` for any other fault. */
function plainMessage({ kind, rules, mixed, allowed }: Shape, value: unknown): string | undefined {
  if (rules.lenient || mixed || allowed) return undefined;
  if (kind === 'number' || kind === 'integer') {
    const {
      minimum = -Infinity,
      maximum = Infinity,
      exclusiveMinimum = -Infinity,
      exclusiveMaximum = Infinity,
    } = rules;
    if (kind === 'integer' && !Number.isInteger(value)) return 'Enter a whole number.';
    if (typeof value !== 'number') return 'Enter a number.';
    if (value <= exclusiveMinimum) return `Enter a number above ${exclusiveMinimum}.`;
    if (value >= exclusiveMaximum) return `Enter a number below ${exclusiveMaximum}.`;
    if (value < minimum) return `Enter ${minimum} or more.`;
    if (value > maximum) return `Enter ${maximum} or less.`;
  } else if (kind === 'text' && typeof value === 'string') {
    const { minLength = 0, maxLength = Infinity } = rules;
    const { length } = [...(rules.trims ? value.trim() : value)];
    if (length === 0 && minLength > 0) return 'This field is required.';
    if (length < minLength) return `Use at least ${minLength} characters.`;
    if (length > maxLength) return `Use at most ${maxLength} characters.`;
  }
  return undefined;
}

/** Returns the message that a visitor sees in place of a library's, which is written for programmers. */
function reworded(reader: Reader, name: string): string | undefined {
  if (reader.blanks.has(name)) return 'This field is required.';
  const field = reader.filled.get(name);
  return field && plainMessage(field.shape, field.value);
}

/** Lists the errors of a form as pairs of a field's name and a message. `_form` stands for the whole form. */
export function messagesOf(reader: Reader, issues: readonly StandardSchemaV1.Issue[]): [string, string][] {
  const messages = [...reader.faults];
  for (const { path = [], message } of issues) {
    // Array.from, because arktype's path is a subclass of Array with a constructor of its own.
    const keys = Array.from(path, (key) => String(typeof key === 'object' ? key.key : key));
    const name = keys.reduce(nameOf, '') || '_form';
    if (reader.faults.has(name)) continue;
    // valibot and arktype quote the value in their default messages.
    const quotesPassword = reader.passwords.some(
      (password) => message.includes(`"${password}"`) || message.includes(JSON.stringify(password)),
    );
    const plain = libraryWording.test(message) ? reworded(reader, name) : undefined;
    messages.push([name, plain ?? (quotesPassword ? 'Enter a valid value.' : message)]);
  }
  return messages;
}
