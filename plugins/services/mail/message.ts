/** One mailbox: `'ann@example.com'`, or `{ email: 'ann@example.com', name: 'Ann' }`. */
export type MailAddress = string | { readonly email: string; readonly name?: string };

/** A file to attach. It has either `content` or `path`. */
export interface MailAttachment {
  /** The name that the recipient sees. By default, the last part of `path`. */
  filename?: string;
  /** The file's bytes or text. */
  content?: string | Uint8Array;
  /** A file on this machine. Nothing is ever fetched from the network. */
  path?: string | URL;
  /** The media type. By default it follows from the file name. */
  contentType?: string;
  /** Makes it an inline image, which the HTML shows with `src="cid:…"`. */
  cid?: string;
}

/** A message to send. Its body is a `template`, or else `text`, `html` or both. */
export interface MailMessage {
  /** The recipients. */
  to: MailAddress | readonly MailAddress[];
  /** Recipients of a copy. */
  cc?: MailAddress | readonly MailAddress[];
  /** Recipients whom the others do not see. */
  bcc?: MailAddress | readonly MailAddress[];
  /** The sender. `resources.mail.defaultFrom` by default. */
  from?: MailAddress;
  /** Where replies go. `resources.mail.defaultReplyTo` by default. */
  replyTo?: MailAddress;
  /** The subject. A line break in it becomes a space. */
  subject: string;
  /** A view script: `mail/welcome` renders `mail/welcome.liquid` and `mail/welcome.txt.liquid`. One is enough. */
  template?: string;
  /** The variables of the template and its layout. */
  data?: object;
  /** The locale of translations and routes. The site's default locale by default. */
  locale?: string;
  /** The module whose templates come first. */
  module?: string;
  /** The template's layout, or `false` for none. By default `mail`, if it exists. */
  layout?: string | false;
  /** A finished plain-text body. */
  text?: string;
  /** A finished HTML body. It is not escaped. */
  html?: string;
  /** Files to attach. */
  attachments?: readonly MailAttachment[];
  /** Further headers, such as `List-Unsubscribe`. */
  headers?: Readonly<Record<string, string>>;
}

/** A message as it was rendered. `send` resolves to one, and the test kit's `outbox` lists them. */
export interface SentMail {
  /** The sender's address. */
  readonly from: string;
  /** The recipients' addresses. */
  readonly to: readonly string[];
  /** The addresses that get a copy. */
  readonly cc: readonly string[];
  /** The addresses that get a blind copy. */
  readonly bcc: readonly string[];
  /** The address for replies, if there is one. */
  readonly replyTo: string | undefined;
  /** The subject, on one line. */
  readonly subject: string;
  /** The plain-text part. */
  readonly text: string;
  /** The HTML part, or an empty string if there is none. */
  readonly html: string;
  /** The HTTP and HTTPS URLs in the plain-text part, each once. */
  readonly links: readonly string[];
  /** The attachments, with their bytes. */
  readonly attachments: readonly { filename: string; content: Buffer; contentType?: string; cid?: string }[];
  /** The further headers. */
  readonly headers: Readonly<Record<string, string>>;
}

/** The `mail` service. */
export interface Mail {
  /**
   * Renders and sends a message, and resolves when the transport has taken it.
   *
   * @example await mail.send({ to: user.email, subject: 'Welcome', template: 'mail/welcome', data: { user } });
   */
  send(message: MailMessage): Promise<SentMail>;
  /** Sends a message in the background. A failure is logged, and `app.close()` waits for the message. */
  sendLater(message: MailMessage): void;
}
