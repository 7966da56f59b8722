import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ajax, allowCrossOrigin, allowGuests, authorize, methods } from 'forecourt';
import Koa from 'koa';
import { boot, coded, controller, form, plugin, sayNames, serve } from '../../support/app.js';
import { auth, logIn } from '../../support/role-login.js';
import { visitorOf } from '../../support/visitor.js';

function fail() {
  throw new Error('the database is down');
}
function sayAll() {
  this.json({ ...this.request.params, ...this.request.names });
}

describe('fallback', () => {
  const site = (t, resources = {}, plugins = []) =>
    boot(t, {
      plugins,
      controllers: {
        auth,
        wishes: controller(
          {
            listAction() {},
            showAction() {},
            ownAction: fail,
            namesAction: sayNames,
            openAction: sayNames,
            secretAction: sayNames,
          },
          { secretAction: [authorize()], openAction: [allowGuests(), allowCrossOrigin()] },
        ),
        about: controller({ indexAction: sayNames }),
        locked: controller({ indexAction: sayNames }),
        profile: controller({ showAction: sayAll }),
      },
      views: { 'wishes/list': 'list', 'wishes/show': 'show', 'wishes/own': 'own' },
      layouts: { layout: 'D({{ content }})' },
      modules: {
        mobile: {
          controllers: {
            locked: controller({}, { controller: [authorize()] }),
            wishes: controller({
              init() {
                if (this.request.action === 'early') this.forward({ action: 'names' });
              },
              earlyAction() {},
              ownAction() {},
              hopAction() {
                this.forward({ controller: 'about', action: 'index' });
              },
            }),
          },
          views: { 'wishes/show': 'small show' },
          layouts: { layout: 'M({{ content }})' },
        },
        watch: { views: { 'wishes/list': 'tiny list' } },
      },
      resources: {
        fallback: {
          modules: { mobile: 'default', watch: 'Mobile' },
          catchAll: { controller: 'profile', action: 'show', param: 'user' },
        },
        ...resources,
      },
    });
  const statuses = (app, urls, headers?) => Promise.all(urls.map(async (url) => (await app.get(url, headers)).status));

  test('actions, scripts and layouts come from the nearest module that has them', async (t) => {
    const app = await site(t);
    const pages = {
      '/mobile/about': 'default/about/index',
      '/mobile/wishes/hop': 'default/about/index',
      '/mobile/wishes/early': 'default/wishes/names',
      '/mobile/wishes/list': 'M(list)',
      '/mobile/wishes/show': 'M(small show)',
      '/mobile/wishes/own': 'M(own)',
      '/watch/wishes/own': 'M(own)',
      '/watch/wishes/list': 'M(tiny list)',
      '/wishes/show': 'D(show)',
    };
    for (const [url, body] of Object.entries(pages)) assert.equal((await app.get(url)).body, body, url);
    assert.deepEqual(await statuses(app, ['/mobile/nothing', '/mobile/wishes/nothing']), [404, 404]);
  });

  test("borrowing lifts neither module's protection", async (t) => {
    assert.deepEqual(
      await statuses(await site(t), ['/mobile/wishes/secret', '/mobile/locked', '/locked']),
      [401, 401, 200],
    );
    const urls = ['/about', '/mobile/about', '/watch/about', '/mobile/wishes/open'];
    assert.deepEqual(await statuses(await site(t, { auth: { protect: 'default' } }), urls), [401, 401, 401, 200]);
    const app = await site(t, { auth: { protect: { mobile: 'staff' } } });
    assert.deepEqual(await statuses(app, urls), [200, 401, 401, 401]);
    assert.deepEqual(await statuses(app, urls, await logIn(app, 'staff')), [200, 200, 200, 200]);

    for (const module of ['mobile', 'default']) {
      const refuse = ({ response }) => void (response.status = 403);
      const guarded = await site(t, {}, [plugin('own', { guard: refuse }, { modules: [module] })]);
      const { status, body } = await guarded.get('/mobile/about');
      assert.deepEqual([status, body], [403, '']);
    }
  });

  test('a borrowed action keeps its rule for other origins', async (t) => {
    const app = await site(t);
    const post = async (url) => (await app.inject(form(url, '', 'POST', { 'sec-fetch-site': 'cross-site' }))).status;
    assert.deepEqual([await post('/mobile/wishes/open'), await post('/mobile/about')], [200, 403]);
  });

  test('a borrowed action keeps its @ajax and @methods', async (t) => {
    const parts = controller({ indexAction: sayNames }, { controller: [ajax(), methods('GET')] });
    const resources = { ajaxGuard: true, fallback: { modules: { mobile: 'default' } } };
    const app = await boot(t, { controllers: { parts }, modules: { mobile: {} }, resources });
    assert.equal((await app.get('/mobile/parts', { 'x-requested-with': 'XMLHttpRequest' })).status, 200);
    assert.equal((await app.inject(form('/mobile/parts', 'a=1'))).status, 405);
  });

  test('a borrowed action gets its upload', async (t) => {
    const parts = controller({
      async indexAction() {
        this.json(await this.exchange.uploads.get('file')?.text());
      },
    });
    const resources = { fallback: { modules: { mobile: 'default' } } };
    const app = await boot(t, { controllers: { parts }, modules: { mobile: {} }, resources });
    assert.equal((await visitorOf(app).upload('/mobile/parts', { file: new File(['hello'], 'a') })).body, '"hello"');
  });

  test('a borrowed URL is not offered to Koa', async (t) => {
    const app = await site(t);
    const origin = await serve(
      t,
      new Koa().use(app.middleware()).use((ctx) => void (ctx.body = 'koa')),
    );
    assert.equal(await (await fetch(`${origin}/watch/about`)).text(), 'default/about/index');
    assert.equal(await (await fetch(`${origin}/watch/nothing`)).text(), 'koa');
  });

  test('catchAll takes one segment that names nothing', async (t) => {
    const app = await site(t);
    assert.deepEqual(JSON.parse((await app.get('/Zo%C3%AB.B/?user=x&action=y&controller=z')).body), {
      module: 'default',
      controller: 'profile',
      action: 'show',
      user: 'Zoë.B',
    });
    const others = ['/alice/more', '/wishes', '/WISHES', '/%77ishes', '/wishes/alice', '/mobile', '/mobile/alice', '/'];
    assert.deepEqual(
      await statuses(app, others),
      others.map(() => 404),
    );
  });

  test('mistakes stop the boot', async (t) => {
    const refused = (fallback, part) => assert.rejects(site(t, { fallback }), coded('PLUGIN_OPTIONS', part));
    await refused({ modules: { mobile: 'watch', watch: 'mobile' } }, 'mobile → watch → mobile');
    await refused({ modules: { mobil: 'default' } }, 'Did you mean "mobile"');
    await refused({ catchAll: { controller: 'nobody', param: 'user' } }, 'default/nobody/index');
    await refused({ catchAll: { controller: 'about', param: 'action' } }, 'param');
  });
});
