import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Controller } from 'forecourt';
import { boot, bootAction, coded, controller, raw, sayNames, serve } from '../../support/app.js';

const bodyOf = async (app, url) => (await app.get(url)).body;

test('odd URLs are 404s in which no action ran', async (t) => {
  let ran = 0;
  const action = () => ran++;
  const app = await boot(t, { controllers: { index: controller({ indexAction: action, xAction: action }) } });
  const origin = await serve(t, app);
  const urls =
    '/constructor /index/to-string /__proto__/x /..%2f..%2fx /!index /index/!index /index/constructor /index/init /index/__proto__ /.. /-/- /index/. /%69ndex /index%00 /index/index-action /_index /error/error';
  for (const url of urls.split(' ')) {
    assert.match(
      await raw(origin, `GET ${url} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`),
      /^HTTP\/1.1 404 /,
      url,
    );
  }
  assert.deepEqual([ran, app.logged], [0, []]);
});

test('a malformed escape is never a 500', async (t) => {
  const app = await bootAction(t, function () {
    this.json(this.getParam('q'));
  });
  for (const url of ['/%', '/%zz/%E0%A4%A', '/index/%C0%AF']) assert.equal((await app.get(url)).status, 404);
  for (const url of ['/index/index/q/%zz%41%', '/?q=%zz%41%&%=%']) assert.equal(await bodyOf(app, url), '"%zzA%"');
});

test('a misspelt name is answered with the near miss', async (t) => {
  const controllers = { wishes: controller({ showAllAction: sayNames }) };
  const app = await boot(t, { controllers, env: 'development' });
  assert.match(await bodyOf(app, '/wihses'), /NO_CONTROLLER: .*Did you mean &#34;wishes&#34;/);
  assert.match(await bodyOf(app, '/wishes/showAll'), /NO_ACTION: .*Did you mean &#34;show-all&#34;/);
  assert.match(await bodyOf(app, '/wishes/other'), /Known: show-all\./);
});

test('the defaults and delimiters can be set, and scripts keep their dashes and folders', async (t) => {
  const dispatcher = {
    defaultModule: 'site',
    defaultController: 'home',
    defaultAction: 'welcome',
    wordDelimiter: ['_', '~'],
    pathDelimiter: '.',
  };
  const app = await boot(t, {
    resources: { dispatcher },
    controllers: {
      home: controller({ welcomeAction: sayNames }),
      'office.night_shift': controller({
        deepCleanAction() {
          return this.request.names;
        },
      }),
    },
    views: { 'office/night-shift/deep-clean': '{{ controller }}/{{ action }}' },
  });
  assert.equal(await bodyOf(app, '/'), 'site/home/welcome');
  assert.equal(await bodyOf(app, '/Office.night~shift/deep__clean'), 'office.night_shift/deep_clean');
  assert.equal((await app.get('/office.night_shift/deep-clean')).status, 404);
  await assert.rejects(
    boot(t, { resources: { dispatcher: { pathDelimiter: '-' } } }),
    coded('PLUGIN_OPTIONS', 'pathDelimiter'),
  );
});

test('a digit needs no delimiter, and plugins see one name for both spellings', async (t) => {
  const app = await boot(t, { controllers: { mp3: controller({ step2Action: sayNames, actionMissing: sayNames }) } });
  assert.equal(await bodyOf(app, '/mp-3/step-2'), 'default/mp3/step2');
  assert.equal(await bodyOf(app, '/mp3/top-10'), 'default/mp3/top-10');
});

test('useCaseSensitiveActions lets camelCase URLs reach the canonical action', async (t) => {
  const controllers = { wash: controller({ deepCleanAction: sayNames, setUpAction: sayNames, setupAction: sayNames }) };
  const app = await boot(t, { controllers, resources: { dispatcher: { useCaseSensitiveActions: 'On' } } });
  const seen = new Set();
  app.on('routeShutdown', ({ request }) => seen.add(request.action));
  for (const action of ['deepClean', 'deepclean', 'DEEPCLEAN', 'deep-clean']) {
    assert.equal(await bodyOf(app, `/wash/${action}`), 'default/wash/deep-clean');
  }
  assert.deepEqual([...seen], ['deep-clean']);
  assert.deepEqual(
    [await bodyOf(app, '/wash/setUp'), await bodyOf(app, '/wash/setup')],
    ['default/wash/set-up', 'default/wash/setup'],
  );
});

test("useDefaultControllerAlways gives a module with no default controller the default module's, and its script", async (t) => {
  const app = await boot(t, {
    resources: { dispatcher: { useDefaultControllerAlways: true } },
    controllers: {
      index: controller({
        indexAction() {
          return { id: this.getParam('id') };
        },
      }),
    },
    views: { 'index/index': 'home {{ id }}' },
    modules: { depot: { controllers: { tank: controller({}) }, views: { 'index/index': 'wrong' } } },
  });
  assert.equal(await bodyOf(app, '/depot/nowhere/x/id/7'), 'home 7');
});

test('isDispatchable checks the action as well as the controller', async (t) => {
  const controllers = { wishes: controller({ showAction: sayNames }), pages: controller({ actionMissing: sayNames }) };
  const { dispatcher } = (await boot(t, { controllers })).services;
  const asked = [['WISHES', 'Show.'], ['wishes', 'other'], ['wishes'], ['pages', 'any'], ['none', 'show']];
  assert.deepEqual(
    asked.map(([controller, action]) => dispatcher.isDispatchable({ controller, action })),
    [true, false, false, true, false],
  );
  assert.equal(dispatcher.isDispatchable({ module: 'none', controller: 'wishes', action: 'show' }), false);
});

test("a base controller's actions and hooks are inherited", async (t) => {
  class Base extends Controller {
    init() {
      this.view.assign('site', 'Wishes');
    }
    listAction() {
      return { kind: this.kind };
    }
  }
  class Books extends Base {
    kind = 'books';
  }
  const app = await boot(t, { controllers: { books: Books }, views: { 'books/list': '{{ site }}: {{ kind }}' } });
  assert.equal(await bodyOf(app, '/books/list'), 'Wishes: books');
});

test('requireParam answers 400, and a fallback replaces an absent or empty param', async (t) => {
  const app = await bootAction(t, function () {
    this.json([this.requireParam('id'), this.getParam('page', 1), this.getParam('page')]);
  });
  assert.equal(await bodyOf(app, '/?id=0&page='), '["0",1,""]');
  assert.equal(await bodyOf(app, '/?id=7&page=0'), '["7","0","0"]');
  for (const url of ['/', '/?id[]=7']) {
    const { status, body } = await app.get(url);
    assert.deepEqual([status, body.includes('The parameter &#34;id&#34; is required')], [400, true]);
  }
});

test('a redirect takes effect whatever the catch that swallows it does', async (t) => {
  const app = await bootAction(t, function () {
    try {
      this.redirect('/first', { status: 303 });
    } catch (cause) {
      this.response.status = 500;
      this.response.write('oops');
      this.json('oops');
      this.forward({ action: 'other' });
      if (this.getParam('again')) this.redirect('/second');
      if (this.getParam('wrap')) throw new Error('wrapped', { cause });
    }
  });
  app.on('postDispatch', () => assert.fail('the lifecycle went on'));
  for (const url of ['/', '/?again=1', '/?wrap=1']) {
    const { status, headers, body } = await app.get(url);
    assert.deepEqual([status, headers.location, body], [303, '/first', '']);
  }
  assert.deepEqual(
    app.logged.map(({ msg }) => msg),
    ['wrapped'],
  );
});

test('json() turns off view and layout, and the lifecycle goes on', async (t) => {
  const app = await bootAction(
    t,
    function () {
      this.json({ a: '<' });
    },
    { layouts: { layout: 'layout' } },
  );
  app.on('dispatchLoopShutdown', ({ response }) => response.setHeader('X-After', 'yes'));
  const { body, headers } = await app.get('/');
  assert.deepEqual(
    [body, headers['content-type'], headers['x-after']],
    ['{"a":"<"}', 'application/json; charset=utf-8', 'yes'],
  );
});

test('mistakes in a controller are named', async (t) => {
  class Eager extends Controller {
    id = this.getParam('id');
    indexAction() {}
  }
  const controllers = {
    eager: Eager,
    text: controller({ indexAction: () => 'hello' }),
    list: controller({ indexAction: () => [] }),
  };
  const app = await boot(t, { controllers });
  for (const url of ['/eager', '/text', '/list']) assert.equal((await app.get(url)).status, 500);
  assert.deepEqual(
    app.logged.map(({ err }) => err.code),
    ['TOO_EARLY', 'ACTION_RESULT', 'ACTION_RESULT'],
  );
  await assert.rejects(boot(t, { controllers: { plain: class {} } }), coded('CONTROLLER_INVALID', '"plain"'));
});

test("ZF1's positional arguments are refused, not ignored", async (t) => {
  const habits = [
    (it) => it.forward('other'),
    (it) => it.render('other'),
    (it) => it.redirect('/x', 301),
    (it) => it.helpers.redirector('other'),
    (it) => it.exchange.actionStack.push('other'),
  ];
  for (const habit of habits) {
    const app = await bootAction(t, function () {
      habit(this);
    });
    assert.equal((await app.get('/')).status, 500);
    coded('ARGUMENT_INVALID', 'Write ')(app.logged[0].err);
  }
});

test('an action written as a field is pointed out', async (t) => {
  class Arrows extends Controller {
    indexAction = () => {};
  }
  const app = await boot(t, { controllers: { index: Arrows }, env: 'development' });
  assert.match(await bodyOf(app, '/'), /indexAction is a field/);
});

test("an action needs no script when it answers 204 or sets Koa's body, and an error still replaces that", async (t) => {
  const app = await bootAction(
    t,
    function () {
      if (this.getParam('empty')) this.response.status = 204;
      else this.exchange.ctx.body = { a: 1 };
      if (this.getParam('fail')) throw new Error('broken');
    },
    { layouts: { layout: '<{{ content }}>' } },
  );
  assert.equal((await app.get('/?empty=1')).status, 204);
  assert.equal(await bodyOf(app, '/'), '{"a":1}');
  assert.match(await bodyOf(app, '/?fail=1'), /^<<h1>Internal Server Error/);
});
