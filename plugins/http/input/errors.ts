import { ForecourtError } from '../../../kernel/index.js';

export function malformed(message: string, cause?: unknown): ForecourtError {
  return new ForecourtError('BODY_MALFORMED', message, { status: 400, badInput: true, cause });
}

export function unsupported(what: string): ForecourtError {
  const message = `The body's ${what} is not supported. Send it as UTF-8, uncompressed.`;
  return new ForecourtError('BODY_UNSUPPORTED', message, { status: 415, badInput: true });
}

export function incompleteBody(): ForecourtError {
  const message = 'The connection closed before the whole body had arrived. Send the request again.';
  return new ForecourtError('BODY_INCOMPLETE', message, { status: 400, badInput: true });
}

export function tooLarge(limit: number, option = 'maxBodySize', what = "The request's body"): ForecourtError {
  const message = `${what} is larger than ${limit} bytes (${option}). Send less.`;
  return new ForecourtError('BODY_TOO_LARGE', message, { status: 413, badInput: true });
}

export function tooManyFields(limit: number): ForecourtError {
  const message = `The request has more than ${limit} fields (maxFields). Send fewer.`;
  return new ForecourtError('TOO_MANY_FIELDS', message, { status: 413, badInput: true });
}

export function tooManyFiles(limit: number): ForecourtError {
  const message = `The request has more than ${limit} files (maxFiles). Send fewer.`;
  return new ForecourtError('TOO_MANY_FILES', message, { status: 413, badInput: true });
}

export function tooDeep(limit: number): ForecourtError {
  const message = `A field is nested more than ${limit} levels deep (maxDepth). Use fewer brackets.`;
  return new ForecourtError('FIELD_TOO_DEEP', message, { status: 400, badInput: true });
}
