import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createTransport } from 'nodemailer';
import type { MailSettings } from './options.js';

/** An encoded message, and who gets it. */
export interface Parcel {
  readonly from: string;
  readonly to: string[];
  readonly raw: Buffer;
}

/** Hands a message over, and stops when `signal` aborts. Resolves to the recipients that were rejected. */
type Transport = (parcel: Parcel, settings: MailSettings['transport'], signal: AbortSignal) => Promise<string[]>;

const authMethods = { login: 'LOGIN', plain: 'PLAIN', crammd5: 'CRAM-MD5', none: undefined };

// Only resources.mail.timeout ends a delivery. nodemailer would otherwise give up on a greeting after 30 seconds.
const longestWait = 2 ** 31 - 1;
const noTimeouts = { connectionTimeout: longestWait, greetingTimeout: longestWait, socketTimeout: longestWait };

const smtp: Transport = async ({ from, to, raw }, settings, signal) => {
  const { host, ssl, port = ssl === 'ssl' ? 465 : 25, username, password, name } = settings;
  const ca = settings.ca && (await readFile(settings.ca));
  // The socket is opened here so that it can be destroyed, whatever the server does.
  const connection = connect({ host, port });
  try {
    await once(connection, 'connect', { signal });
    const transport = createTransport({
      ...noTimeouts,
      connection,
      host,
      port,
      name,
      secure: ssl === 'ssl',
      requireTLS: ssl === 'tls',
      // A local relay often offers STARTTLS with a self-signed certificate. A password is still encrypted if it can be.
      ignoreTLS: ssl === 'none' && !username,
      tls: ca ? { ca } : undefined,
      auth: username ? { user: username, pass: password } : undefined,
      authMethod: authMethods[settings.auth],
    });
    return (await transport.sendMail({ envelope: { from, to }, raw, signal })).rejected;
  } finally {
    connection.on('error', () => {}).destroy();
  }
};

/** nodemailer's own sendmail transport cannot be stopped, leaves the Bcc header in, and drops `-f` for other arguments. */
const sendmail: Transport = ({ from, to, raw }, { path = '/usr/sbin/sendmail', parameters = '' }, signal) => {
  const own = parameters.match(/\S+/g) ?? [];
  const sender = own.some((it) => /^-[fr]/.test(it)) ? [] : ['-f', from];
  return new Promise((resolve, reject) => {
    const child = execFile(path, ['-i', ...sender, ...own, '--', ...to], (error, _, stderr) => {
      if (error) reject(new Error(`${path} ended with ${error.code ?? error.signal}. ${stderr}`));
      else resolve([]);
    });
    signal.addEventListener('abort', () => child.kill('SIGKILL'));
    // The exit code tells why the program stopped reading.
    child.stdin?.on('error', () => {}).end(raw.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  });
};

const file: Transport = async ({ raw }, { path = '' }, signal) => {
  const name = `${new Date().toISOString().replace(/[-:.]/g, '')}-${randomUUID()}.eml`;
  await mkdir(path, { recursive: true });
  // A message may hold a link that resets a password.
  await writeFile(join(path, name), raw, { mode: 0o600, flag: 'wx', signal });
  return [];
};

export const transports = { smtp, sendmail, file };
