import { setImmediate } from 'node:timers/promises';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { logOf } from '../../kit/index.js';
import type { Mail, MailMessage, SentMail } from './message.js';
import type { MailSettings } from './options.js';

/** Takes messages in place of the transport. */
export type Outbox = Pick<SentMail[], 'push'>;

const maxWaiting = 1000;
const maxConnections = 5;
const keptInDevelopment = 50;

/** The `mail` service, with what the test kit and the development pages need of it. */
export class Mailer implements Mail {
  /** In development, the latest messages by number. */
  readonly recent = new Map<number, { time: Date; mail: SentMail }>();
  /** In development, the loopback host and port that the site was last reached on. */
  localHost = '127.0.0.1:3000';
  readonly #services: Services;
  readonly #settings: MailSettings;
  readonly #testOutbox: Outbox | undefined;
  readonly #pending = new Set<Promise<unknown>>();
  readonly #waiting: MailMessage[] = [];
  #senders = 0;
  #lastId = 0;

  constructor(services: Services, settings: MailSettings, testOutbox: Outbox | undefined) {
    this.#services = services;
    this.#settings = settings;
    this.#testOutbox = testOutbox;
  }

  send(message: MailMessage): Promise<SentMail> {
    // A new promise, so that a failure which nobody awaits is still an unhandled rejection.
    return this.#track(this.#send(message)).then((mail) => mail);
  }

  sendLater(message: MailMessage): void {
    if (this.#waiting.length >= maxWaiting) {
      const fault = `${maxWaiting} messages are waiting, so this one was dropped. Check the mail server, or await send().`;
      return this.#report(new ForecourtError('MAIL_QUEUE_FULL', fault));
    }
    this.#waiting.push({ ...message });
    if (this.#senders < maxConnections) void this.#track(this.#sendWaiting());
  }

  /** Resolves when no message is waiting or on its way. */
  async idle(): Promise<void> {
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
  }

  /** Returns the settings that a message with a link needs, and that the config lacks. */
  missingSettings(): string[] {
    return [
      ...(this.#settings.defaultFrom?.email ? [] : ['resources.mail.defaultFrom.email']),
      ...(this.#siteUrl ? [] : ['resources.view.serverUrl']),
    ];
  }

  #track<Result>(work: Promise<Result>): Promise<Result> {
    const forget = (): boolean => this.#pending.delete(work);
    this.#pending.add(work);
    work.then(forget, forget);
    return work;
  }

  async #sendWaiting(): Promise<void> {
    this.#senders++;
    // Lets the response go first.
    await setImmediate();
    for (let message; (message = this.#waiting.shift()); ) {
      await this.#send(message).catch((error: Error) => this.#report(error));
    }
    this.#senders--;
  }

  #report(error: Error): void {
    this.#services.events.emit('error', { error });
  }

  async #send(message: MailMessage): Promise<SentMail> {
    const settings = this.#settings;
    const { compose } = await import('./compose.js');
    const outbox = this.#testOutbox ?? (this.#services.env === 'development' ? { push: this.#keep } : undefined);
    if (outbox) {
      const defaultFrom = settings.defaultFrom?.email ? settings.defaultFrom : { email: 'site@localhost' };
      const serverUrl = this.#siteUrl ?? this.#loopbackUrl;
      const { mail } = await compose(this.#services, message, { ...settings, defaultFrom }, serverUrl);
      outbox.push(mail);
      return mail;
    }
    if (settings.fault) throw new ForecourtError('MAIL_CONFIG', settings.fault);
    const composed = await compose(this.#services, message, settings, this.#siteUrl);
    const { deliver } = await import('./deliver.js');
    await deliver(composed, settings);
    return composed.mail;
  }

  readonly #keep = (mail: SentMail): number => {
    const id = ++this.#lastId;
    this.recent.set(id, { time: new Date(), mail }).delete(id - keptInDevelopment);
    const hint = this.#services.app.plugins.has('devTools') ? ` See /_forecourt/mail/${id}` : '';
    logOf(this.#services).info(`Mail is not sent in development: ${JSON.stringify(mail.subject)}.${hint}`);
    return id;
  };

  /** The site's address as the config has it. */
  get #siteUrl(): string | undefined {
    const optionsOf = (name: string): { serverUrl?: string; publicUrl?: string } =>
      this.#services.app.plugins.get(name)?.given ?? {};
    return optionsOf('view').serverUrl ?? optionsOf('proxy').publicUrl;
  }

  get #loopbackUrl(): string {
    return this.#testOutbox ? 'http://localhost' : `http://${this.localHost}`;
  }
}
