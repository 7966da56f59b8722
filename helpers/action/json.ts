import type { Response } from '../../kernel/index.js';
import { ActionHelper } from './action-helper.js';

/** Makes a value the response's body, as JSON. It does nothing if the response has ended. */
export function respondWithJson(response: Response, value: unknown): void {
  if (response.ended) return;
  response.body = JSON.stringify(value) ?? 'null';
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
}

/** Responds with JSON, in place of a view script and layout. The lifecycle goes on. */
export class JsonHelper extends ActionHelper {
  /** Makes a value the response's body, as JSON. */
  direct(value: unknown): void {
    respondWithJson(this.response, value);
  }
}
