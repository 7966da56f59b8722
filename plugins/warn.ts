import type { Services } from '../kernel/index.js';
import { optional } from './optional.js';

/** The `log` plugin can be turned off, and a warning about the config must still be seen. */
export function logOf(services: Pick<Services, 'container'>): Record<'info' | 'warn', (message: string) => void> {
  return optional(services, 'log') ?? console;
}

export function warn(services: Pick<Services, 'container'>, messages: Iterable<string>): void {
  for (const message of messages) logOf(services).warn(message);
}
