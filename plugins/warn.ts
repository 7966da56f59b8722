import type { Services } from '../kernel/index.js';

/** The `log` plugin can be turned off, and a warning about the config must still be seen. */
export function warn({ container }: Pick<Services, 'container'>, messages: Iterable<string>): void {
  for (const message of messages) (container.hasRegistration('log') ? container.cradle.log : console).warn(message);
}
