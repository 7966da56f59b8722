import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { toPath } from '../../../views/index.js';
import { oneLine } from './address.js';
import type { MailAttachment, SentMail } from './message.js';

const refuse = (message: string, cause?: unknown): ForecourtError =>
  new ForecourtError('MAIL_ATTACHMENT', message, { cause });

async function readLocalFile(path: string | URL, countBytes: (size: number) => void): Promise<Buffer> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    countBytes(stats.size);
    return await readFile(path);
  } catch (cause) {
    if (cause instanceof ForecourtError) throw cause;
    throw refuse(`Cannot attach ${JSON.stringify(String(path))}. Give a readable file on this machine.`, cause);
  }
}

/** Reads attachments into memory. nodemailer gets only their bytes, so it never opens a path or a URL. */
export async function readAttachments(
  attachments: readonly MailAttachment[],
  maxSize: number,
): Promise<SentMail['attachments']> {
  let total = 0;
  const countBytes = (size: number): void => {
    total += size;
    if (total <= maxSize) return;
    throw refuse(`The attachments have over ${maxSize} bytes. Send less, or raise resources.mail.maxAttachmentSize.`);
  };
  const read = [];
  for (const { filename, content = '', path, contentType, cid } of attachments) {
    if (path === undefined) countBytes(Buffer.byteLength(content));
    read.push({
      content: path === undefined ? Buffer.from(content) : await readLocalFile(path, countBytes),
      filename: oneLine(filename ?? (path === undefined ? 'attachment' : basename(toPath(path)))),
      ...(contentType && { contentType }),
      ...(cid && { cid }),
    });
  }
  return read;
}
