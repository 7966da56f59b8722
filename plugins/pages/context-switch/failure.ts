import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import { type FieldErrors, ValidationError } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import { withoutQueryValues } from '../../kit/index.js';

/** An error, as far as the client may know it. */
export interface Failure {
  readonly status: number;
  /** The status in words. */
  readonly title: string;
  readonly message?: string;
  readonly code?: string;
  /** The error's class, and its stack with its causes. Only with `displayExceptions`. */
  readonly type?: string;
  readonly trace?: string;
  /** By field, for input that a schema refused. */
  readonly errors?: FieldErrors;
}

export function failureOf(
  error: Error & { code?: unknown; expose?: unknown },
  status: number,
  display: boolean,
): Failure {
  const title = STATUS_CODES[status] ?? 'Error';
  // `expose` is how Koa marks what `ctx.throw(409, 'Taken')` meant for the client.
  const meant =
    error instanceof ForecourtError ? error.publicMessage : error.expose === true ? error.message : undefined;
  if (meant === undefined && !display) return { status, title };
  return {
    status,
    title,
    message: meant ?? withoutQueryValues(error).message,
    code: typeof error.code === 'string' || typeof error.code === 'number' ? String(error.code) : undefined,
    errors: error instanceof ValidationError ? error.errors : undefined,
    ...(display && { type: error.constructor.name, trace: inspect(withoutQueryValues(error)) }),
  };
}
