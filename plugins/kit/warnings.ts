import type { Services } from '../../kernel/index.js';
import { optionalService } from './optional-services.js';
import { redactText } from './redact.js';

type Owner = Pick<Services, 'container'>;

/** The warnings that an app logs while it boots, for the command line and the development error page. */
export class BootWarnings {
  readonly #messages = new Set<string>();
  #hasEnded = false;

  /** An app whose warnings nobody asks for never ends the recording, so their number is limited. */
  get isRecording(): boolean {
    return !this.#hasEnded && this.#messages.size < 500;
  }

  add(message: string): void {
    if (this.isRecording) this.#messages.add(redactText(message).slice(0, 2000));
  }

  /** Ends the recording, and returns the warnings. */
  end(): string[] {
    this.#hasEnded = true;
    return [...this.#messages];
  }
}

// Not a service, since warnings are recorded whichever plugins are on.
const byContainer = new WeakMap<object, BootWarnings>();

export function bootWarningsOf({ container }: Owner): BootWarnings {
  if (!byContainer.has(container)) byContainer.set(container, new BootWarnings());
  return byContainer.get(container) as BootWarnings;
}

/** The `log` plugin's own logger, if that is in use. Unlike asking for `log`, this does not start following requests. */
export function standardLogOf(services: Owner): Services['log'] | undefined {
  const registration = services.container.getRegistration('log');
  return registration && 'isStandardLog' in registration ? optionalService(services, 'openLog')?.logger : undefined;
}

/** The `log` plugin can be turned off, and a warning about the config must still be seen. */
export function logOf(services: Owner): Record<'info' | 'warn', (message: string) => void> {
  const log = standardLogOf(services) ?? optionalService(services, 'log') ?? console;
  return {
    info: (message) => log.info(message),
    warn(message) {
      // Recorded here too, as the log may be off, the application's own, or set to a higher level.
      bootWarningsOf(services).add(message);
      log.warn(message);
    },
  };
}

export function logWarnings(services: Owner, messages: Iterable<string>): void {
  for (const message of messages) logOf(services).warn(message);
}
