import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import { type FieldErrors, ValidationError } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import { withoutQueryValues } from '../../kit/index.js';

/** The details of an error that may be sent to the client. */
export interface Failure {
  /** The HTTP status code. */
  readonly status: number;
  /** The status in words. */
  readonly title: string;
  /** The error's message, if it is meant for the client or `displayExceptions` is on. */
  readonly message?: string;
  /** The error's code, such as `PARAM_MISSING`. It is present only with `message`. */
  readonly code?: string;
  /** The name of the error's class. Only with `displayExceptions`. */
  readonly type?: string;
  /** The error's stack and causes. Only with `displayExceptions`. */
  readonly trace?: string;
  /** The validation messages by field, for input that failed its schema. */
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
