import type { Services } from '../kernel/index.js';

/** The `log` plugin can be turned off, and a warning about the config must still be seen. */
export function logOf({ container }: Pick<Services, 'container'>): Record<'info' | 'warn', (message: string) => void> {
  return container.hasRegistration('log') ? container.cradle.log : console;
}

export function warn(services: Pick<Services, 'container'>, messages: Iterable<string>): void {
  for (const message of messages) logOf(services).warn(message);
}
