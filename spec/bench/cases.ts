// The requests that are raced, each with its contenders. The first contender is the yardstick, and `warmUp` is in seconds.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { login } from './real-site/database.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

export const cases = {
  json: {
    title: 'JSON',
    site: 'simple',
    contenders: ['Bare Koa', 'Forecourt', 'Forecourt inside Koa', 'Fastify + Eta'],
    path: '/api/wishes/7',
    type: 'application/json',
    body: '{"id":7,"name":"Kettle","reserved":true}',
    warmUp: 3,
  },
  page: {
    title: 'The simple page',
    site: 'simple',
    contenders: ['Fastify + Eta', 'Forecourt'],
    path: '/wishes/list?page=2',
    type: 'text/html',
    body: read('./expected-page.html'),
    warmUp: 4,
  },
  real: {
    title: 'The real page',
    site: 'real',
    contenders: ['Fastify + Eta', 'Fastify + Eta + kysely', 'Forecourt'],
    path: '/wishes',
    type: 'text/html',
    body: read('./real-site/expected-page.html'),
    warmUp: 7,
  },
};

/** Logs in to the real site, and returns the session's cookie. */
export async function logIn(origin) {
  const response = await fetch(`${origin}/auth/login`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', connection: 'close' },
    body: JSON.stringify(login),
    redirect: 'manual',
  });
  assert.equal(response.status, 303);
  return response.headers.get('set-cookie').split(';')[0];
}

/** Throws unless a server sends the very bytes that the case expects. */
export async function checkResponse({ path, type, body }, origin, cookie) {
  const response = await fetch(origin + path, { headers: { connection: 'close', ...(cookie && { cookie }) } });
  assert.equal(await response.text(), body);
  assert.equal(response.headers.get('content-type'), `${type}; charset=utf-8`);
}
