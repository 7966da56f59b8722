import * as z from 'zod';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { Markup, toText } from '../../../views/index.js';
import { option } from '../../kit/index.js';
import { type Mailbox, oneLine, toMailbox, toMailboxes } from './address.js';
import { readAttachments } from './attachments.js';
import { renderBody } from './body.js';
import type { MailMessage, SentMail } from './message.js';
import type { MailSettings } from './options.js';

/** A checked and rendered message. */
export interface Composed {
  readonly mail: SentMail;
  /** The addresses again, with their names. */
  readonly mailboxes: { from: Mailbox; replyTo?: Mailbox; to: Mailbox[]; cc: Mailbox[]; bcc: Mailbox[] };
}

const maxRecipients = 100;
const maxBodyLength = 10_000_000;
const ownHeaders = /^(from|sender|to|cc|bcc|reply-to|subject|mime-version|(content|resent)-.*)$/i;

const attachment = z
  .strictObject({
    filename: z.string().max(255).optional(),
    content: z.union([z.string(), z.instanceof(Uint8Array)], 'expected text or bytes').optional(),
    path: z.union([option.text, z.instanceof(URL)], 'expected a path').optional(),
    contentType: z
      .string()
      .max(255)
      .regex(/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/, 'expected a media type, such as text/csv')
      .optional(),
    cid: z
      .string()
      .max(255)
      .regex(/^[\w.@-]+$/, 'expected letters, digits and . @ _ -')
      .optional(),
  })
  .refine((it) => (it.content === undefined) !== (it.path === undefined), 'expected either "content" or "path"');

const address = z.unknown().optional();

const shape = z
  .strictObject({
    to: address,
    cc: address,
    bcc: address,
    from: address,
    replyTo: address,
    subject: z.preprocess((it) => (it instanceof Markup ? toText(it) : it), z.string().max(2000)),
    template: option.text.optional(),
    data: z.custom<object>((it) => typeof it === 'object', 'expected an object').optional(),
    locale: z.string().nullish(),
    module: option.text.optional(),
    layout: z.union([option.text, z.literal(false)], 'expected a name or false').optional(),
    text: z.string().max(maxBodyLength).optional(),
    html: z.string().max(maxBodyLength).optional(),
    attachments: z.array(attachment).max(100).optional(),
    headers: z
      .record(z.string(), z.string().max(2000))
      .refine((all) => Object.keys(all).length <= 100, 'expected at most 100 headers')
      .refine(
        (all) => Object.keys(all).every((name) => /^[a-z][a-z\d-]{0,75}$/i.test(name) && !ownHeaders.test(name)),
        'expected header names of up to 76 characters, and none that the message sets itself, such as Bcc',
      )
      .optional(),
  })
  .refine(
    (it) => (it.template === undefined) !== ((it.text ?? it.html) === undefined),
    'expected either a "template", or "text" or "html"',
  );

function checkShape(given: MailMessage): MailMessage {
  const { data, error } = shape.safeParse(given);
  if (data) return { ...given, subject: oneLine(data.subject), locale: data.locale ?? undefined };
  const faults = error.issues.map(({ path, message }) => `${['message', ...path].join('.')}: ${message}`);
  throw new ForecourtError('MAIL_INVALID', `The message cannot be sent. Correct ${faults.join('; ')}`);
}

function mailboxesOf(message: MailMessage, settings: MailSettings): Composed['mailboxes'] {
  const [to, cc, bcc] = [toMailboxes(message.to, 'to'), toMailboxes(message.cc, 'cc'), toMailboxes(message.bcc, 'bcc')];
  const count = to.length + cc.length + bcc.length;
  if (count === 0 || count > maxRecipients) {
    const fault = `The message has ${count} recipients. Give from 1 to ${maxRecipients} in "to", "cc" and "bcc".`;
    throw new ForecourtError('MAIL_ADDRESS', fault);
  }
  const from = message.from ?? (settings.defaultFrom?.email && settings.defaultFrom);
  if (from === undefined) {
    const fault = 'The message has no sender. Set resources.mail.defaultFrom.email, or give "from".';
    throw new ForecourtError('MAIL_ADDRESS', fault);
  }
  const replyTo = message.replyTo ?? (settings.defaultReplyTo?.email && settings.defaultReplyTo);
  const replyBox = replyTo === undefined ? undefined : toMailbox(replyTo, 'replyTo');
  return { from: toMailbox(from, 'from'), replyTo: replyBox, to, cc, bcc };
}

/** Punctuation at the end of a URL belongs to the sentence. */
function linksIn(text: string): string[] {
  return [...new Set(text.match(/https?:\/\/[^\s<>"]*[^\s<>".,;:!?)]/g))];
}

/** Checks a message, renders its body and reads its attachments. */
export async function compose(
  services: Services,
  given: MailMessage,
  settings: MailSettings,
  serverUrl: string | undefined,
): Promise<Composed> {
  const message = checkShape(given);
  const mailboxes = mailboxesOf(message, settings);
  const { html, text } = await renderBody(services, message, serverUrl);
  const addresses = (list: Mailbox[]): string[] => list.map((it) => it.address);
  const mail: SentMail = {
    from: mailboxes.from.address,
    to: addresses(mailboxes.to),
    cc: addresses(mailboxes.cc),
    bcc: addresses(mailboxes.bcc),
    replyTo: mailboxes.replyTo?.address,
    subject: message.subject,
    text,
    html,
    links: linksIn(text),
    attachments: await readAttachments(message.attachments ?? [], settings.maxAttachmentSize),
    headers: Object.fromEntries(Object.entries(message.headers ?? {}).map(([name, it]) => [name, oneLine(it)])),
  };
  return { mail, mailboxes };
}
