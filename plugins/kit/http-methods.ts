import { ForecourtError, type Response } from '../../kernel/index.js';

/** Whether an upper-case HTTP method is among those allowed. GET also allows HEAD. */
export function allowsMethod(allowed: readonly string[], method: string): boolean {
  return allowed.includes(method) || (method === 'HEAD' && allowed.includes('GET'));
}

/** Formats methods as the value of an `Allow` header. GET brings HEAD with it. */
export function allowHeader(allowed: readonly string[]): string {
  return [...new Set(allowed.includes('GET') ? [...allowed, 'HEAD'] : allowed)].sort().join(', ');
}

/** Sets the `Allow` header, and throws an error with the status 405. */
export function throwMethodNotAllowed(
  response: Response,
  method: string,
  allowed: readonly string[],
  cause?: Error,
): never {
  const allow = allowHeader(allowed);
  response.setHeader('Allow', allow);
  const message = `This address does not take ${method} requests. Use ${allow}.`;
  throw new ForecourtError('METHOD_NOT_ALLOWED', message, { status: 405, badInput: true, cause });
}
