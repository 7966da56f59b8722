import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ActionHelper, Controller, defineAnnotation } from 'forecourt';
import { boot, coded, controller, plugin, sayNames } from '../../support/app.js';

const secret = defineAnnotation('secret');
const role = defineAnnotation('role', (name) => name);

/** A site whose `vault` actions are secret, with a guard that refuses them. */
async function site(t, { refuse = ({ ctx }) => ctx.throw(403), plugins = [], ...options } = {}) {
  const ran = [];
  class Index extends Controller {
    init() {
      if (this.getParam('init')) this.forward({ action: this.getParam('init') });
    }
    preDispatch() {
      if (this.getParam('late')) this.request.action = 'vault';
    }
    indexAction() {
      this.json('index');
    }
    loginAction() {
      this.json('login');
    }
    hopAction() {
      this.forward({ action: 'VAULT' });
    }
    pushAction() {
      this.helpers.viewRenderer.noRender = true;
      this.exchange.actionStack.push({ action: 'vault' });
    }
    failAction() {
      throw new Error('broken');
    }
    @secret()
    vaultAction() {
      ran.push('vault');
    }
  }
  @secret()
  class Vault extends Controller {
    constructor() {
      super();
      ran.push('built');
    }
    indexAction() {}
  }
  const guard = plugin('guard', { guard: (exchange) => secret.of(exchange.target) && refuse(exchange) });
  const app = await boot(t, { controllers: { index: Index, vault: Vault }, plugins: [guard, ...plugins], ...options });
  return Object.assign(app, { ran });
}

const rewrites = (when, names) =>
  plugin('rewrite', { preDispatch: ({ request }) => when(request) && request.rewrite(names) }, { stackIndex: 500 });
class Swaps extends ActionHelper {
  init() {
    if (this.request.action === 'index') this.request.action = 'vault';
  }
}

const attempts = {
  'its URL': ['/index/vault'],
  'an odd spelling': ['/default/INDEX./-Vault..'],
  'a forward': ['/index/hop'],
  'a forward from init': ['/?init=vault'],
  "a rewrite in a helper's init": ['/', { helpers: { swaps: Swaps } }],
  'a stack entry': ['/index/push'],
  'a rewrite in a later preDispatch': [
    '/',
    { plugins: [rewrites(({ action }) => action === 'index', { action: 'vault' })] },
  ],
  'a fallback': [
    '/nowhere',
    { resources: { dispatcher: { useDefaultControllerAlways: true, defaultController: 'vault' } } },
  ],
  'a missing action of a secret controller': ['/vault/other'],
};

for (const [way, [url, options]] of Object.entries(attempts)) {
  test(`a refused action is not reached through ${way}`, async (t) => {
    const app = await site(t, options);
    assert.deepEqual([(await app.get(url)).status, app.ran], [403, []]);
  });
}

test('after init the action is fixed', async (t) => {
  const app = await site(t);
  assert.deepEqual([(await app.get('/?late=1')).body, app.ran], ['"index"', []]);
});

for (const [way, refuse, body] of [
  ['forwards', ({ request }) => request.forward({ controller: 'index', action: 'login' }), '"login"'],
  ['rewrites', ({ request }) => request.rewrite({ controller: 'index', action: 'login' }), '"login"'],
  ['redirects', async ({ response }) => response.redirect('/index/login'), ''],
]) {
  test(`a guard that ${way} skips the controller and the later guards`, async (t) => {
    const later = plugin('later', { guard: ({ target }) => assert.equal(target.action, 'login') });
    const app = await site(t, { refuse, plugins: [later] });
    assert.deepEqual([(await app.get('/vault')).body, app.ran, app.logged], [body, [], []]);
  });
}

for (const [way, refuse, expected] of [
  ['ctx.redirect()', ({ ctx }) => ctx.redirect('/login'), [302, 'Redirecting to /login.']],
  ['a redirect that does not exit', ({ response }) => response.redirect('/login', { exit: false }), [302, '']],
  ['ctx.status and ctx.body', ({ ctx }) => Object.assign(ctx, { status: 403, body: 'no' }), [403, 'no']],
  ['a status alone', async ({ response }) => (response.status = 401), [401, '']],
  ['a body alone', ({ helpers }) => helpers.json('no'), [200, '"no"']],
]) {
  test(`a guard that answers with ${way} has refused`, async (t) => {
    const app = await site(t, { refuse });
    const { status, body } = await app.get('/vault');
    assert.deepEqual([status, body, app.ran], [...expected, []]);
  });
}

test('annotations that lack `static` stop the action', async (t) => {
  class Forgetful extends Controller {
    annotations = { indexAction: [secret()] };
    indexAction() {
      this.json('ran');
    }
  }
  const app = await boot(t, { controllers: { index: Forgetful } });
  assert.equal((await app.get('/')).status, 500);
  coded('ANNOTATION_INVALID', 'Forgetful', '"static"')(app.logged[0].err);
});

test("the error handler's own forward is not guarded", async (t) => {
  const app = await site(t, { plugins: [plugin('denyAll', { guard: ({ ctx }) => ctx.throw(401) })] });
  const { status, body } = await app.get('/');
  assert.deepEqual([status, /<h1>Unauthorized/.test(body)], [401, true]);
});

test('but where that forward is turned aside, it is', async (t) => {
  const rewritten = await site(t, {
    plugins: [rewrites(({ controller }) => controller === 'error', { controller: 'vault', action: 'index' })],
  });
  const fromInit = await site(t, { resources: { errorHandler: { controller: 'index', action: 'login' } } });
  const fallback = await site(t, {
    resources: {
      errorHandler: { defaultPage: false },
      dispatcher: { useDefaultControllerAlways: true, defaultController: 'vault' },
    },
  });
  for (const [app, url] of [
    [rewritten, '/index/fail'],
    [fromInit, '/nowhere?init=vault'],
    [fallback, '/index/fail'],
  ]) {
    assert.deepEqual([(await app.get(url)).status, app.ran], [500, []]);
  }
});

async function rolesOf(t, Class, ...urls) {
  const answer = ({ target, response }) => {
    response.body = role.allOf(target).join();
    response.end();
  };
  const app = await boot(t, { controllers: { index: Class }, plugins: [plugin('reads', { guard: answer })] });
  return Promise.all(urls.map(async (url) => (await app.get(url)).body));
}

test('a subclass inherits annotations, even where it overrides the action, and leaves its base alone', async (t) => {
  @role('base')
  class Base extends Controller {
    @role('base-edit') editAction() {}
    listAction() {}
  }
  class Middle extends Base {}
  @role('child')
  class Child extends Middle {
    @role('first') @role('second') editAction() {}
    @role('any') actionMissing() {}
  }
  const urls = ['/index/edit', '/index/list', '/index/other'];
  assert.deepEqual(await rolesOf(t, Child, ...urls), [
    'first,second,base-edit,child,base',
    'child,base',
    'any,child,base',
  ]);
  assert.deepEqual(await rolesOf(t, Middle, ...urls), ['base-edit,base', 'base', 'base']);
});

test('plain JavaScript says the same in a static field', async (t) => {
  const Base = controller({ editAction: sayNames }, { controller: [role('all')], editAction: [role('editor')] });
  class Child extends Base {
    static annotations = { editAction: [role('chief')] };
  }
  assert.deepEqual(await rolesOf(t, Child, '/index/edit'), ['chief,editor,all']);
});

test('an annotation that would vanish is refused', async (t) => {
  const invalid = (...parts) => coded('ANNOTATION_INVALID', ...parts);
  const Class = controller({ editAction() {} });
  const descriptor = Object.getOwnPropertyDescriptor(Class.prototype, 'editAction');
  assert.throws(() => secret()(Class), invalid('experimentalDecorators'));
  assert.throws(() => secret()(Class.prototype, 'editAction', descriptor), invalid('experimentalDecorators'));
  assert.throws(() => secret(Class), invalid('@secret()'));
  assert.throws(() => secret(Class.prototype, 'editAction', descriptor), invalid('@secret()'));
  assert.throws(
    () =>
      class extends Controller {
        @secret editAction() {}
      },
    invalid('@secret()'),
  );
  assert.throws(
    () =>
      class extends Controller {
        @secret() init() {}
      },
    invalid('init'),
  );
  assert.throws(
    () =>
      class extends Controller {
        @secret() editAction = () => {};
      },
    invalid('editAction'),
  );
  const bootWith = (annotations) => boot(t, { controllers: { index: controller({ editAction() {} }, annotations) } });
  await assert.rejects(bootWith({ edtiAction: [secret()] }), invalid('Did you mean "editAction"?'));
  await assert.rejects(bootWith({ editAction: [secret] }), invalid('list of annotations'));
});
