import { asFunction } from 'awilix';
import { definePlugin, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { logOf, optionalService, StackIndex } from '../../kit/index.js';
import type { Finding } from '../../tools/console/index.js';
import { Mailer, type Outbox } from './mailer.js';
import type { Mail } from './message.js';
import { type MailOptions, options } from './options.js';

/** A service whose name an application may be using for its own. Inherited, so that it can declare it too. */
interface ReplaceableMailServices {
  /** Renders and sends e-mail. */
  mail: Mail;
}

declare module '../../../kernel/index.js' {
  interface Services extends ReplaceableMailServices {
    /** @internal The built-in `mail` service, even where the application has one of its own. */
    'forecourt:mailer': Mailer;
    /** @internal The test kit's outbox. If it is registered, nothing is sent. */
    'forecourt:outbox': Outbox;
  }
}

/** The application's own service or bootstrap step named `mail` replaces this one. */
const fallbackMail = { ...asFunction((all: Services) => all['forecourt:mailer']).singleton(), isFallback: true };

/** One-time tokens are mailed in the background, where a failure would show only in the log. */
function checkLinks({ container, env, 'forecourt:mailer': mailer }: Services): Finding[] {
  const missing = mailer.missingSettings();
  const isSent = env !== 'development' && env !== 'testing';
  if (!isSent || !container.hasRegistration('forecourt:tokens') || missing.length === 0) return [];
  const message = `Before links can be mailed in ${env}, set ${missing.join(' and ')}.`;
  return [{ level: 'note', kind: 'config', message }];
}

/** Provides the `mail` service. nodemailer is loaded when the first message is delivered. */
export const mail: PluginFactory<MailOptions> = definePlugin({
  name: 'mail',
  // Before the bootstrap steps, which may use the service.
  stackIndex: StackIndex.mail,
  options,
  services: (settings) => ({
    'forecourt:mailer': asFunction(
      (all: Services) => new Mailer(all.container.cradle, settings, optionalService(all, 'forecourt:outbox')),
    )
      .singleton()
      .disposer((it) => it.idle()),
  }),
  setup({ container }) {
    if (!container.hasRegistration('mail')) container.register('mail', fallbackMail);
  },
  hooks({ 'forecourt:mailer': mailer, env }, { fault }): Hooks {
    const hooks: Hooks = {
      postBoot(services) {
        if (services.container.getRegistration('mail') !== fallbackMail) return;
        if (fault) logOf(services).warn(fault);
        else optionalService(services, 'consoleCommands')?.addCheck(checkLinks);
      },
      close: () => mailer.idle(),
    };
    if (env !== 'development') return hooks;
    return {
      ...hooks,
      routeStartup({ ctx }) {
        // `forecourt dev` forwards from another port, so the socket does not know the one that the browser uses.
        // The name matters too, as localhost and 127.0.0.1 have separate cookies.
        const host = ctx.get('Host');
        if (/^(localhost|127\.0\.0\.1|\[::1\]):\d{1,5}$/.test(host)) mailer.localHost = host;
      },
    };
  },
}) as PluginFactory<MailOptions>;

export default mail;
export type { MailAddress, MailAttachment, MailMessage, SentMail } from './message.js';
export type { Mail, MailOptions };
