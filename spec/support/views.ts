import assert from 'node:assert/strict';
import { bootAction } from './app.js';

/** An app whose home page is `script`, rendered with `variables`. */
export function bootPage(t, script, variables = {}, { views, ...options } = {}) {
  return bootAction(t, () => variables, { views: { 'index/index': script, ...views }, ...options });
}

export async function rendered(...args) {
  const app = await bootPage(...args);
  const { status, body } = await app.get('/', { host: 'site.test' });
  assert.equal(status, 200, app.logged[0]?.msg);
  return body;
}

/** The error that rendering logs. */
export async function failure(...args) {
  const app = await bootPage(...args);
  assert.equal((await app.get('/')).status, 500);
  return app.logged[0].err;
}
