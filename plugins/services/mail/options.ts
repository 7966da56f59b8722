import * as z from 'zod';
import { isPlainObject } from '../../../helpers/index.js';
import { suggest } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import { isAddress } from './address.js';
import type { MailAddress } from './message.js';

/** Options of the `mail` plugin. The case of the keys is ignored. */
export interface MailOptions {
  /** How messages leave. `sendmail` by default. */
  transport?: {
    /** `smtp`, `sendmail` or `file`. */
    type?: string;
    /** The SMTP server. */
    host?: string;
    /** The server's port. 25 by default, and 465 with `ssl = ssl`. */
    port?: number;
    /** `tls` requires STARTTLS, and `ssl` encrypts from the start. */
    ssl?: string;
    /** A file with the certificate of a private authority to trust. */
    ca?: string | URL;
    /** `login`, `plain` or `crammd5`. By default, one that the server offers. */
    auth?: string;
    /** The SMTP user. */
    username?: string;
    /** The SMTP user's password. */
    password?: string;
    /** The name with which this machine greets the server. */
    name?: string;
    /** The sendmail program, or the folder of the `file` transport. */
    path?: string | URL;
    /** Further arguments for sendmail, such as `-fbounces@example.com`. */
    parameters?: string;
  };
  /** The sender of messages that name none. */
  defaultFrom?: MailAddress;
  /** The reply address of messages that name none. */
  defaultReplyTo?: MailAddress;
  /** How long the transport may take over one message, in milliseconds. 15,000 by default. */
  timeout?: number;
  /** The most bytes that one message's attachments may have together, as a number or as in `8M`. 25,000,000 by default. */
  maxAttachmentSize?: number | string;
}

/** An object whose keys may have any case. A blank value is one that a later section has unset. */
function anyCase<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = Object.keys(shape);
  const spell = (key: string): string => names.find((it) => it.toLowerCase() === key.toLowerCase()) ?? key;
  const respell = (given: object): object =>
    Object.fromEntries(Object.entries(given).flatMap(([key, it]) => ((it ?? '') === '' ? [] : [[spell(key), it]])));
  const schema = z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `there is no option "${issue.keys[0]}". ${suggest(issue.keys[0] ?? '', names)}`
        : undefined,
  });
  return z.preprocess((given) => (isPlainObject(given) ? respell(given) : given), schema);
}

const text = z.union([z.string(), z.number().transform(String)], 'expected text');
const word = z.union([z.string().toLowerCase(), z.literal(false).transform(() => 'none')]);

const transport = anyCase({
  type: word
    .transform((it) => it.replace(/^zend_mail_transport_/, ''))
    .pipe(z.enum(['smtp', 'sendmail', 'file'], 'expected smtp, sendmail or file'))
    .default('sendmail'),
  host: text.optional(),
  port: option.positive.pipe(z.number().max(65_535)).optional(),
  ssl: word.pipe(z.enum(['tls', 'ssl', 'none'], 'expected tls or ssl')).default('none'),
  ca: option.file.optional(),
  auth: word.pipe(z.enum(['login', 'plain', 'crammd5', 'none'], 'expected login, plain or crammd5')).default('none'),
  username: text.optional(),
  password: text.optional(),
  name: text.optional(),
  path: option.path.optional(),
  parameters: text.refine((it) => !/(^|\s)-t\b/.test(it), 'leave out -t, as the recipients are arguments').optional(),
  // ZF1's keys that mean nothing here.
  register: z.unknown().optional(),
  callback: z.unknown().optional(),
})
  .refine((it) => it.type !== 'smtp' || it.host, { path: ['host'], error: 'SMTP needs a host' })
  .refine((it) => it.type !== 'file' || it.path, { path: ['path'], error: 'the file transport needs a folder' })
  .refine((it) => it.type !== 'smtp' || !it.username || it.password, { path: ['password'], error: 'it is empty' });

const mailbox = z.preprocess(
  (given) => (typeof given === 'string' ? { email: given } : given),
  anyCase({
    email: z.string().trim().refine(isAddress, 'expected one address, such as site@example.com').optional(),
    name: text.optional(),
  }),
);

const defaults = { timeout: 15_000, maxAttachmentSize: 25_000_000 };

const settings = anyCase({
  transport: transport.prefault({}),
  defaultFrom: mailbox.optional(),
  defaultReplyTo: mailbox.optional(),
  timeout: option.milliseconds.default(defaults.timeout),
  maxAttachmentSize: option.size.default(defaults.maxAttachmentSize),
});

export type MailSettings = z.output<typeof settings> & {
  /** Why nothing can be delivered, if the config has a mistake. */
  readonly fault?: string;
};

/** A config may be meant for PHP or for the application's own mailer, so a mistake must not stop the boot. */
function readSettings(given: Record<string, unknown>): MailSettings {
  const { data, error } = settings.safeParse(given);
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `${['resources.mail', ...path].join('.')}: ${message}`);
  // The rest still serves development and tests, which deliver nothing.
  const usable = Object.entries(given).filter(([key, value]) => settings.safeParse({ [key]: value }).success);
  return { ...settings.parse(Object.fromEntries(usable)), fault: `No mail can be sent. Correct ${faults.join('; ')}` };
}

/** Lists the options for tools, and accepts anything. `readSettings` does the checking. */
export const options = z
  .looseObject({
    transport: z.unknown().optional(),
    defaultFrom: z.unknown().optional(),
    defaultReplyTo: z.unknown().optional(),
    timeout: z.unknown().default(defaults.timeout),
    maxAttachmentSize: z.unknown().default(defaults.maxAttachmentSize),
  })
  .transform(readSettings);
