import assert from 'node:assert/strict';
import { createKernel } from 'forecourt/kernel';
import { actionHelpers } from 'forecourt/plugins/actionHelpers';
import { paginator } from 'forecourt/plugins/paginator';

/** Pages through the numbers 1 to `total`, with the page in the query. */
export async function paginateNumbers({ total, page, perPage, pageRange, style }) {
  const numbers = Array.from({ length: total }, (_, at) => at + 1);
  const app = await createKernel({ plugins: [actionHelpers(), paginator()] });
  app.on('dispatch', async ({ helpers, response }) => {
    response.write(JSON.stringify(await helpers.paginate(numbers, { perPage, pageRange, style })));
  });
  const { body } = await app.inject({ url: `/?page=${page}` });
  await app.close();
  return JSON.parse(body);
}

export async function checkPaginator(testCase) {
  const { expect, pageRange } = testCase;
  const items = Array.from({ length: expect.currentItemCount }, (_, at) => expect.firstItemNumber + at);
  assert.deepEqual(await paginateNumbers(testCase), { ...expect, pageRange, items });
}
