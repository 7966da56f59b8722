import type { SentMail } from '../../../services/mail/index.js';

/** Scripts, forms and remote images are blocked. Links open in a new tab, outside the sandbox. */
export const messagePolicy =
  "sandbox allow-popups allow-popups-to-escape-sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data: http://localhost:*; form-action 'none'; frame-ancestors 'self'";

/** Describes a message for the list and for its own page. */
export function mailVariables(id: number, { time, mail }: { time: Date; mail: SentMail }): object {
  const attachments = mail.attachments.map(({ filename, content }) => `${filename} (${content.length} bytes)`);
  return { ...mail, id, attachments, time: time.toTimeString().slice(0, 8) };
}

/** Returns a message's HTML for a frame, with its inline images in place. */
export function framedHtml({ html, attachments }: SentMail): string {
  const withImages = html.replace(/cid:([\w.@-]+)/g, (whole, cid: string) => {
    const image = attachments.find((it) => it.cid === cid);
    if (!image) return whole;
    // Browsers detect the format of every image but SVG.
    const type = image.filename.endsWith('.svg') ? 'image/svg+xml' : 'image/png';
    return `data:${type};base64,${image.content.toString('base64')}`;
  });
  // After the doctype, which must come first.
  return withImages.replace(/^(\s*<!doctype[^>]*>)?/i, '$1<base target="_blank">');
}
