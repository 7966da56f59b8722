import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import Koa from 'koa';
import mount from 'koa-mount';
import { boot, controller, form, plugin, raw, serve, tempFolder } from '../../support/app.js';

function sayAll() {
  this.json({ ...this.request.params, ...this.request.names });
}
const inKoa = (t, middleware) =>
  serve(
    t,
    new Koa().use(middleware).use((ctx) => {
      if (/health/i.test(ctx.path)) ctx.body = 'koa';
    }),
  );

describe('canonical', () => {
  const actions = controller({ indexAction: sayAll, showAction: sayAll });
  const site = (t, canonical, { router = {}, ...resources } = {}, plugins = []) =>
    boot(t, {
      plugins,
      controllers: { index: actions, wishes: actions, 'car-wash': actions, any: controller({ actionMissing: sayAll }) },
      modules: { admin: { controllers: { index: actions, wishes: actions } } },
      resources: {
        canonical,
        staticFiles: { root: tempFolder(t, { 'docs/index.html': 'docs', 'car-wash/index.html': 'static' }) },
        router: {
          routes: {
            wish: { route: 'wish/:id', defaults: { controller: 'wishes', action: 'show' } },
            local: { route: 'in/:town/:controller/:action', defaults: { action: 'index' } },
            taken: { route: 'admin/wishes', defaults: { controller: 'wishes', action: 'show' } },
          },
          ...router,
        },
        ...resources,
      },
    });
  const assertLeads = async (app, table) => {
    for (const [url, expected] of Object.entries(table)) {
      const { status, headers } = await app.get(url);
      assert.equal(status === 301 ? headers.location : status, expected, url);
    }
  };

  test('other spellings redirect in one hop', async (t) => {
    await assertLeads(await site(t, true), {
      '/index.php': '/',
      '/index.php/Wishes//SHOW/Id/AbC/?b=%2f+&a': '/wishes/show/Id/AbC?b=%2f+&a',
      '/car.wash': '/car-wash',
      '//ADMIN/': '/admin',
      '/wish//AbC/': '/wish/AbC',
      '/in/Rome/Wishes/Show': '/in/Rome/wishes/show',
      '/Wishes/show/a//b/1': '/wishes/show/a//b/1',
      '/wishes/index': 200,
      '/Admin/Wishes': 200,
      '/docs/': 200,
      '/Nothing/': 404,
      '//evil.test/': 404,
    });
  });

  test('the options choose the style', async (t) => {
    await assertLeads(await site(t, { trailingSlash: 'add', dropDefaultNames: 'on' }), {
      '/default/Wishes/index': '/wishes/',
      '/index/index': '/',
      '/admin/wishes/index': '/admin/wishes/index/',
      '/wishes/index/page/2/': 200,
      '/wish/a.xml': 200,
      '/car-wash': 200,
    });
    await assertLeads(await site(t, { trailingSlash: 'keep' }), {
      '/wishes/': 200,
      '/wishes': 200,
      '/Wishes/': '/wishes/',
    });
    await assertLeads(await site(t, true, { router: { baseUrl: '/Shop' } }), {
      '/Shop/index.php/Wishes/': '/Shop/wishes',
      '/Shop': 200,
    });
  });

  test('a POST is routed and never redirected, and nor is a path that a plugin changed', async (t) => {
    const strip = ({ request }) => void (request.path = request.path.replace(/^\/en/, ''));
    const app = await site(t, true, {}, [plugin('language', { routeStartup: strip })]);
    const { body } = await app.inject(form('/index.php/Wishes/show/', 'a=1'));
    assert.deepEqual(JSON.parse(body), { a: '1', module: 'default', controller: 'wishes', action: 'show' });
    await assertLeads(app, { '/en/Wishes/': 200 });
  });

  test('under koa-mount the prefix and the bytes of the query stay', async (t) => {
    const origin = await inKoa(t, mount('/shop', (await site(t, true)).middleware()));
    const send = (line) => raw(origin, `${line} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`);
    for (const method of ['GET', 'HEAD']) {
      const answer = await send(`${method} /shop/index.php/Wishes/?q="<\\>%zz'&&`);
      assert.equal(/^Location: (.*)/m.exec(answer)?.[1], `/shop/wishes?q="<\\>%zz'&&`);
    }
    assert.match(await send('GET /shop/Health/'), /koa$/);
    assert.match(await send('GET /shop'), /^HTTP\/1.1 200/);
  });

  test('a redirect stays on the site, and ends at once at the same action and params', async (t) => {
    const words =
      'index.php index INDEX wishes Wishes SHOW show car.wash Admin admin default any wish in Alice evil.test \\evil.test %2F .. a+B';
    const segment = fc.constantFrom('', '', ...words.split(' '));
    const urls = fc.array(segment, { maxLength: 5, size: 'max' }).map((segments) => `/${segments.join('/')}?q=A`);
    const fallback = {
      modules: { admin: 'default' },
      catchAll: { controller: 'wishes', action: 'show', param: 'user' },
    };
    let redirects = 0;
    for (const trailingSlash of ['remove', 'add', 'keep']) {
      const app = await site(t, { trailingSlash, dropDefaultNames: trailingSlash !== 'keep' }, { fallback });
      const property = fc.asyncProperty(urls, async (url) => {
        const { status, headers } = await app.get(url);
        if (status !== 301) return assert.ok(status === 200 || status === 404);
        redirects++;
        const next = new URL(headers.location, 'http://site.test');
        assert.equal(next.origin, 'http://site.test');
        // A POST is never redirected, and so shows what the first URL means.
        const [meant, reached] = [
          await app.inject({ url, method: 'POST' }),
          await app.get(next.pathname + next.search),
        ];
        assert.equal(reached.status, 200);
        assert.deepEqual(JSON.parse(reached.body), JSON.parse(meant.body));
      });
      await fc.assert(property, { seed: 7, numRuns: 200 });
    }
    assert.ok(redirects > 60, `only ${redirects} redirects`);
  });
});
