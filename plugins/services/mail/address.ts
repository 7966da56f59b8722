import { ForecourtError } from '../../../kernel/index.js';

export interface Mailbox {
  readonly address: string;
  readonly name: string;
}

// No character here can end an address or start another. A leading "-" would be an option to sendmail.
const addressPattern = /^(?!-)[\p{L}\p{M}\p{N}.!#$%&'*+/=?^_`{|}~-]+@[\p{L}\p{M}\p{N}_-]+(\.[\p{L}\p{M}\p{N}_-]+)*$/u;

export const isAddress = (text: string): boolean => text.length <= 254 && addressPattern.test(text);

/** Replaces line breaks and other control characters with a space, so that a header's value stays one value. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();

/** Reads one mailbox. Text is never parsed as a list, so a visitor's input cannot add recipients. */
export function toMailbox(given: unknown, field: string): Mailbox {
  const { email, name } = (typeof given === 'string' ? { email: given } : Object(given)) as Record<string, unknown>;
  if (typeof email === 'string' && isAddress(email.trim())) {
    return { address: email.trim(), name: typeof name === 'string' ? oneLine(name).slice(0, 200) : '' };
  }
  const found = typeof email === 'string' ? JSON.stringify(email.slice(0, 80)) : 'no text';
  const message = `The message's "${field}" has ${found} where one address belongs. Write 'ann@example.com' or { email, name }, and a list for several recipients.`;
  throw new ForecourtError('MAIL_ADDRESS', message);
}

export function toMailboxes(given: unknown, field: string): Mailbox[] {
  return [given ?? []].flat().map((it) => toMailbox(it, field));
}
