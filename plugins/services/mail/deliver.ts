import MailComposer from 'nodemailer/lib/mail-composer';
import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';
import { oneLine } from './address.js';
import type { Composed } from './compose.js';
import type { MailSettings } from './options.js';
import { type Parcel, transports } from './transports.js';

type TransportSettings = MailSettings['transport'];

async function encode({ mail, mailboxes }: Composed): Promise<Parcel> {
  const { subject, text, html, headers, attachments } = mail;
  const message = new MailComposer({
    ...mailboxes,
    subject,
    text,
    html,
    headers: { ...headers },
    attachments: attachments.map((it) => ({ ...it })),
    newline: 'windows',
    disableFileAccess: true,
    disableUrlAccess: true,
  }).compile();
  const { from, to } = message.getEnvelope();
  return { from: from || mail.from, to, raw: await message.build() };
}

/** A server may repeat the login that it was sent, in any of its encodings. */
function withoutPassword(text: string, { username = '', password }: TransportSettings): string {
  if (!password) return text;
  const encoded = [`\0${username}\0${password}`, password].map((it) => Buffer.from(it).toString('base64'));
  return [...encoded, password].reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
}

const nameOf = ({ type, host }: TransportSettings): string =>
  type === 'smtp' ? `The SMTP server ${host}` : `The ${type} transport`;

/** The library's error is not kept as the cause, since it holds the server's words as they came. */
function explain(error: Error & { code?: string }, transport: TransportSettings): ForecourtError {
  const reason = oneLine(withoutPassword(error.message || String(error.code), transport)).slice(0, 500);
  const name = nameOf(transport);
  if (error.code === 'EENVELOPE' || error.code === 'EMESSAGE') {
    return new ForecourtError(
      'MAIL_REJECTED',
      `${name} rejected the message, and nobody got it. Correct this: ${reason}`,
    );
  }
  const keys = error.code === 'EAUTH' ? 'resources.mail.transport.username and password' : 'resources.mail.transport';
  return new ForecourtError('MAIL_FAILED', `${name} did not take the message (${reason}). Check ${keys}.`, {
    status: 503,
  });
}

/** Sends a message within `timeout`. nodemailer's own timeouts apply to each step, so they do not bound the whole. */
export async function deliver(composed: Composed, { transport, timeout }: MailSettings): Promise<void> {
  const parcel = await encode(composed);
  const stop = new AbortController();
  const sending = transports[transport.type](parcel, transport, stop.signal).catch((error: Error) => {
    throw explain(error, transport);
  });
  const rejected = await withTimeout(sending, timeout, () => {
    stop.abort();
    const message = `${nameOf(transport)} had not taken the message after ${timeout} ms. Check it, or raise resources.mail.timeout.`;
    return new ForecourtError('MAIL_TIMEOUT', message, { status: 503 });
  });
  if (rejected.length === 0) return;
  const message = `${nameOf(transport)} rejected ${rejected.join(', ')}. The other recipients got the message, so send it again only to these.`;
  throw Object.assign(new ForecourtError('MAIL_PARTLY_REJECTED', message), { rejected });
}
