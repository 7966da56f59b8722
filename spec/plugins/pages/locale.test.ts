import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, bootAction, coded, controller, project } from '../../support/app.js';

const languages = {
  'application/languages/de.json':
    '\uFEFF{ "boats": "boote", "ships": "boote", "sale": "verkauf", "menu": { "home": "Start" } }',
  'application/languages/de_AT.json': '{ "sale": "abverkauf" }',
  'application/languages/fr.json': Buffer.from('\uFEFF{ "boats": "bateaux", "sale": "à vendre" }', 'utf16le'),
};

const index = controller({
  indexAction() {
    this.json(this.exchange.locale.name);
  },
  plainAction() {
    this.json('plain');
  },
  dealAction() {
    this.json([
      this.getParam('deal'),
      this.exchange.locale.translate('menu.home'),
      this.url(),
      this.url(null, { locale: 'fr' }),
    ]);
  },
  switchAction() {
    this.exchange.locale.name = this.requireParam('to');
    this.exchange.locale.remember();
    this.json(this.url('short', { deal: 'sale' }));
  },
});

function site(t, locale = { default: 'en' }) {
  const deal = { route: '@boats/:@deal', defaults: { action: 'deal' } };
  const routes = {
    short: deal,
    ships: { route: '@ships', defaults: { action: 'index' } },
    long: { route: ':locale', reqs: { locale: '[a-z]{2}(-[a-z]{2})?' }, chains: { home: { route: '' }, deal } },
  };
  return boot(t, { root: project(t, languages), controllers: { index }, resources: { locale, router: { routes } } });
}

test('the locale comes from the route, then the cookie, then Accept-Language, and is always one of the site', async (t) => {
  const app = await site(t);
  for (const [url, cookie, accepted, expected, vary] of [
    ['/fr', 'de', 'de', 'fr', undefined],
    ['/DE-at', '', '', 'de_AT', undefined],
    ['/es', 'fr', 'de', 'fr', 'Cookie'],
    ['/?locale=fr', '../x', 'es, de;q=0.8, fr;q=0.5', 'de', 'Cookie, Accept-Language'],
    ['/', '', 'fr-CA', 'fr', 'Cookie, Accept-Language'],
    ['/', '', 'de-AT', 'de_AT', 'Cookie, Accept-Language'],
    ['/', '', 'es', 'en', 'Cookie, Accept-Language'],
    ['/', '', '*', 'en', 'Cookie, Accept-Language'],
    ['/', '', ';;;q=x,', 'en', 'Cookie, Accept-Language'],
  ]) {
    const { body, headers } = await app.get(url, { cookie: `locale=${cookie}`, 'accept-language': accepted });
    assert.deepEqual([JSON.parse(body), headers.vary], [expected, vary], `${url} ${cookie} ${accepted}`);
  }
});

test('`locales` limits the choice, and a language stands for its first region', async (t) => {
  const app = await site(t, { locales: 'en_GB, de_AT', cookie: false });
  const chosen = async (accepted) =>
    JSON.parse((await app.get('/', { 'accept-language': accepted, cookie: 'locale=de' })).body);
  assert.deepEqual([await chosen('fr'), await chosen('de-CH')], ['en_GB', 'de_AT']);
});

test("translated segments follow the URL's own locale, whatever the browser asks for", async (t) => {
  const app = await site(t);
  const english = { 'accept-language': 'en' };
  const french = '/fr/bateaux/%C3%A0+vendre';
  assert.deepEqual(JSON.parse((await app.get('/de/boote/verkauf', english)).body), [
    'sale',
    'Start',
    '/de/boote/verkauf',
    french,
  ]);
  assert.deepEqual(JSON.parse((await app.get('/de-at/boote/abverkauf', english)).body), [
    'sale',
    'Start',
    '/de-at/boote/abverkauf',
    french,
  ]);
  assert.equal((await app.get('/fr/boote/verkauf', english)).status, 404);
});

test("with none in the URL, they follow the visitor's, and two ids can share a text", async (t) => {
  const app = await site(t);
  const statusOf = async (url, language) => (await app.get(url, { 'accept-language': language })).status;
  assert.deepEqual(
    [await statusOf('/boote/verkauf', 'de'), await statusOf('/boote', 'de'), await statusOf('/boote/verkauf', 'fr')],
    [200, 200, 404],
  );
});

test('a locale can be chosen and remembered, but only one of the site', async (t) => {
  const app = await site(t);
  const { body, headers } = await app.get('/index/switch?to=de');
  assert.equal(body, '"/boote/verkauf"');
  assert.match(headers['set-cookie'][0], /^locale=de; path=\/; expires=/);
  assert.equal((await app.get('/index/switch?to=xx')).status, 400);
});

test('mistakes in messages and locales are named', async (t) => {
  const withFile = (text) => boot(t, { root: project(t, { 'application/languages/de.json': text }) });
  await assert.rejects(withFile('{\n"a": "b",\n}'), coded('MESSAGES_INVALID', 'de.json', 'line 3'));
  await assert.rejects(withFile('{ "a": { "b": 1 } }'), coded('MESSAGES_INVALID', 'de.json', 'a.b'));
  await assert.rejects(withFile(Buffer.from('{ "a": "ü" }', 'latin1')), coded('FILE_ENCODING', 'de.json'));
  await assert.rejects(
    boot(t, { resources: { locale: { locales: ['de fr'] } } }),
    coded('PLUGIN_OPTIONS', 'locale.locales'),
  );
  await assert.rejects(
    boot(t, { resources: { router: { routes: { it: { route: '@a' } } } } }),
    coded('ROUTE_NO_TRANSLATOR', '"it"'),
  );
  const idle = await bootAction(t, index.prototype.indexAction);
  await idle.get('/');
  coded('PLUGIN_OPTIONS', 'resources.locale.locales')(idle.logged[0].err);
});

for (const defaults of [{}, { locale: 'en' }]) {
  test(`a :locale that is not given is the URL's own, with the defaults ${JSON.stringify(defaults)}`, async (t) => {
    const routes = {
      boats: { route: ':locale/@boats/*', defaults, reqs: { locale: '[a-z]{2}(-[a-z]{2})?' } },
      news: { type: 'regex', route: 'news-(\\w+)', map: { 1: 'locale' }, reverse: 'news-%s', defaults },
      find: { route: 'find/*' },
    };
    const app = await bootAction(t, () => ({}), {
      root: project(t, languages),
      views: {
        'index/index': "{% locale %} {% url 'boats' %} {% url 'news' %} {% url 'find' %} {% menu %}",
        mail: "{% locale %} {% url 'boats' %} {% url 'boats', locale: 'fr' %}",
      },
      resources: {
        locale: { default: 'en' },
        router: { routes },
        navigation: { pages: [{ label: 'B', route: 'boats' }] },
      },
    });
    const linksOn = async (url, language) =>
      (await app.get(url, { 'accept-language': language })).body.replace(/<ul.*href="(.*?)".*/s, '$1');
    assert.equal(await linksOn('/de/boote', 'fr'), 'de /de/boote /news-de /find /de/boote');
    assert.equal(await linksOn('/', 'de-AT'), 'de-AT /de-AT/boote /news-de_AT /find /de-AT/boote');
    assert.equal(
      await app.services.views.render({ script: 'mail' }, { locale: 'de', serverUrl: 'https://site.test' }),
      'de https://site.test/de/boote https://site.test/fr/bateaux',
    );
    assert.equal(app.services.router.url('boats', { '@locale': 'fr' }), '/fr/bateaux');
  });
}

test('canonical keeps the final slash of a link that a route builds', async (t) => {
  const pages = controller({
    indexAction() {
      this.json(this.url());
    },
  });
  for (const [last, baseUrl] of [
    [{ route: '' }, ''],
    [{ type: 'module' }, '/shop'],
  ]) {
    const routes = {
      lang: { route: ':locale', reqs: { locale: 'en|de' }, chains: { page: last } },
      old: { type: 'regex', route: 'old/(\\d+)' },
    };
    const resources = { canonical: true, locale: { locales: 'en, de' }, router: { routes, baseUrl } };
    const app = await boot(t, { controllers: { index: pages, boats: pages }, resources });
    app.on('routeShutdown', ({ globalParams, request }) => void (globalParams.locale = request.getParam('as')));
    const outcome = async (path) => {
      const { status, headers, body } = await app.get(baseUrl + path);
      return `${status} ${(headers.location ?? JSON.parse(body)).slice(baseUrl.length)}`;
    };
    for (const [path, expected] of Object.entries({
      '/en/': '200 /en/',
      '/en': '200 /en/',
      '/en/?as=de': '200 /de/',
      '/index.php/de/': '301 /de/',
      '/boats/': '301 /boats',
      '/old/1/': '301 /old/1',
      ...(last.type && { '/en/boats/': '301 /en/boats' }),
    }))
      assert.equal(await outcome(path), expected, path);
  }
});
