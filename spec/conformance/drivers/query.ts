import assert from 'node:assert/strict';
import { createKernel } from 'forecourt/kernel';
import { input } from 'forecourt/plugins/input';

/** What the application reads from the same text as a query string and as a form. */
export async function readParams(text) {
  const app = await createKernel({ plugins: [input()] });
  app.on('dispatch', ({ request, response }) => {
    response.write(JSON.stringify({ query: request.query, body: request.body ?? {} }));
  });
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const { body } = await app.inject({ method: 'POST', url: `/?${text.replaceAll('#', '%23')}`, headers, body: text });
  await app.close();
  return JSON.parse(body);
}

export async function checkQuery({ input, expect }) {
  assert.deepEqual(await readParams(input), { query: expect.params, body: expect.params });
}
