import type { StandardSchemaV1 } from '@standard-schema/spec';
import { nameOf, type Reader } from './reader.js';

/** How zod, valibot and arktype word a missing value, in English. A user's own message does not look like these. */
const libraryWording =
  /^(Invalid (input|option)(: expected|$)|Too small: expected|Invalid (type|length): Expected|\S+ must be (non-empty$|.*\(was .*\)$))/;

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
    if (reader.blanks.has(name) && libraryWording.test(message)) messages.push([name, 'This field is required.']);
    else messages.push([name, quotesPassword ? 'Enter a valid value.' : message]);
  }
  return messages;
}
