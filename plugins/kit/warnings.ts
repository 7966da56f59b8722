import type { Services } from '../../kernel/index.js';
import { optionalService } from './optional-services.js';
import { redactText } from './redact.js';

type Owner = Pick<Services, 'container'>;

/** The warnings that an app logs while it boots, for the command line and the development error page. */
export class BootWarnings {
  readonly #messages = new Set<string>();
  #hasEnded = false;

  /** Whether `add` still records. It stops at `end()`, or at 500 warnings in case nothing calls that. */
  get isRecording(): boolean {
    return !this.#hasEnded && this.#messages.size < 500;
  }

  /** Records a warning, with its secrets hidden. */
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

/** Returns the record of an app's boot warnings. */
export function bootWarningsOf({ container }: Owner): BootWarnings {
  if (!byContainer.has(container)) byContainer.set(container, new BootWarnings());
  return byContainer.get(container) as BootWarnings;
}

/**
 * Returns the `log` plugin's own logger, if that is in use. Unlike resolving `log`, this does not turn on request
 * tracking.
 */
export function standardLogOf(services: Owner): Services[keyof Services & 'log'] | undefined {
  const registration = services.container.getRegistration('log');
  return registration && 'isStandardLog' in registration ? optionalService(services, 'openLog')?.logger : undefined;
}

/** Returns a logger that works whether or not the `log` plugin is on. Its warnings are also kept as boot warnings. */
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

/** Logs each message as a warning, through `logOf`. */
export function logWarnings(services: Owner, messages: Iterable<string>): void {
  for (const message of messages) logOf(services).warn(message);
}
