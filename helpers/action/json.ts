import type { Response } from '../../kernel/index.js';
import { ActionHelper } from './action-helper.js';

export function answerWithJson(response: Response, value: unknown): void {
  if (response.ended) return;
  response.body = JSON.stringify(value) ?? 'null';
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
}

/** Answers with JSON, in place of a view script and layout. The lifecycle goes on. */
export class JsonHelper extends ActionHelper {
  direct(value: unknown): void {
    answerWithJson(this.response, value);
  }
}
