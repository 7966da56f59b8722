import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { paginateNumbers } from '../../conformance/drivers/paginator.js';
import { boot, bootAction, coded, project } from '../../support/app.js';
import { checkPagedQueries } from '../../support/paginator-suite.js';

const controller = `import { Controller, contexts } from 'forecourt';
export default class extends Controller {
  static annotations = { indexAction: [contexts('json')] };
  async indexAction() {
    const all = Array.from({ length: Number(this.request.getParam('total') ?? 95) }, (_, at) => at + 1);
    return { numbers: await this.helpers.paginate(all, { pageRange: 3 }) };
  }
}`;

function site(t, script = '{% pagination_control numbers %}', { files = {}, resources = {} } = {}) {
  const root = project(t, {
    'application/controllers/NumbersController.js': controller,
    'application/views/scripts/numbers/index.liquid': script,
    ...files,
  });
  return boot(t, { root, resources });
}

async function nextLink(app, url) {
  return load((await app.get(url)).body)('a[rel=next]').attr('href');
}

test('queries are paged on SQLite', (t) =>
  checkPagedQueries(t, { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } }));

test('a page that is text, negative or huge is the nearest real page', async () => {
  const pages = { abc: 1, '': 1, '-3': 1, 2.9: 2, '1e400': 10, ['9'.repeat(40)]: 10, '1&page[]=2': 1 };
  for (const [page, current] of Object.entries(pages))
    assert.equal((await paginateNumbers({ total: 95, page })).current, current, page);
});

test('an empty list has no pages and no first item, unlike in ZF1', async () => {
  for (const style of ['sliding', 'elastic', 'jumping', 'all']) {
    const { pagesInRange, firstItemNumber, current, next } = await paginateNumbers({ total: 0, page: 3, style });
    assert.deepEqual([pagesInRange, firstItemNumber, current, next], [[], 0, 1, undefined]);
  }
});

test('the control marks the current page, and links to both ends', async (t) => {
  const app = await site(t, '<p>{{ numbers.items | join }}</p>{% pagination_control numbers %}');
  const $ = load((await app.get('/numbers?page=5')).body);
  assert.equal($('p').text(), '41 42 43 44 45 46 47 48 49 50');
  assert.equal($('nav[aria-label=Pagination]').text().trim().replaceAll('\n', ' '), 'Previous 1 … 4 5 6 … 10 Next');
  assert.equal($('[aria-current=page]').attr('aria-label'), 'Page 5');
  assert.equal($('[aria-label="Page 1"]').attr('href'), '/numbers');
  assert.doesNotMatch((await app.get('/numbers?total=10')).body, /<nav/);
});

test("links keep the route's params and the query", async (t) => {
  const defaults = { controller: 'numbers', action: 'index', page: 1 };
  const app = await site(t, undefined, {
    resources: { router: { routes: { list: { route: 'l/:tag/:page', defaults } } } },
  });
  assert.equal(
    await nextLink(app, '/numbers/index/a/b?q=%22x%22&t[]=1&page=2'),
    '/numbers/index/a/b?q=%22x%22&t[]=1&page=3',
  );
  assert.equal(await nextLink(app, '/numbers/index/page/2?q=1'), '/numbers/index/page/3?q=1');
  assert.equal(await nextLink(app, '/l/red?q=1'), '/l/red/2?q=1');
  assert.equal(await nextLink(app, '//numbers'), '/numbers?page=2');
});

test("an application's partial gets ZF1's properties, the links and its own variables", async (t) => {
  const files = {
    'application/views/scripts/pager.liquid': `{{ word }} {{ current }}/{{ pageCount }} {{ pagesInRange | join }} {{ pages[0].url }} {{ nextUrl }}`,
  };
  for (const args of ["style: 'jumping', partial: 'pager'", "'Jumping', 'pager'"]) {
    const app = await site(t, `{% pagination_control numbers, ${args}, word: 'Seite' %}`, { files });
    assert.equal((await app.get('/numbers?page=6')).body, 'Seite 6/10 4 5 6 /numbers?page=4 /numbers?page=7');
  }
});

test("the control's words are translated", async (t) => {
  const app = await site(t, undefined, { resources: { locale: { locales: ['de'] } } });
  app.services.translator.addMessages('de', Object.entries({ Next: 'Weiter <', 'Page %{page}': 'Seite %{page}' }));
  const $ = load((await app.get('/numbers')).body);
  assert.deepEqual([$('[rel=next]').text(), $('[aria-current]').attr('aria-label')], ['Weiter <', 'Seite 1']);
});

test('a JSON context gives the items and the numbers', async (t) => {
  const { numbers } = JSON.parse((await (await site(t)).get('/numbers?format=json&page=10')).body);
  assert.deepEqual([numbers.items, numbers.totalItemCount, numbers.previous], [[91, 92, 93, 94, 95], 95, 9]);
});

test('wrong arguments are named', async (t) => {
  let paginate;
  const app = await bootAction(t, function () {
    ({ paginate } = this.helpers);
    this.response.body = '';
  });
  await app.get('/');
  await assert.rejects(paginate(Promise.resolve([])), coded('ARGUMENT_INVALID', 'a promise', 'without execute()'));
  await assert.rejects(paginate([], { perPage: 0 }), coded('ARGUMENT_INVALID', '0 as perPage'));
  await assert.rejects(paginate([], { perpage: 5 }), coded('ARGUMENT_INVALID', 'perPage'));
  await assert.rejects(paginate([], { style: 'slidng' }), coded('ARGUMENT_INVALID', 'sliding'));
});

test('a page that is an object from the request is the first page', async (t) => {
  const app = await bootAction(t, async function () {
    this.json((await this.helpers.paginate([1, 2], { perPage: 1, page: this.request.query.page })).current);
  });
  for (const query of ['page[a]=2', 'page[toString]=2&page[valueOf]=2'])
    assert.equal((await app.get(`/?${query}`)).body, '1');
});
