import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { asFunction } from 'forecourt';
import { boot, bootAction, controller, form, serve, tempFolder, until } from '../support/app.js';
import { bootIni, warningsOf } from '../support/ini.js';

function fail() {
  this.exchange.services.log.info('about to fail');
  throw new Error('outer', { cause: new Error('inner') });
}

test('an error is logged once, with its cause and without the query', async (t) => {
  const destination = join(tempFolder(t), 'logs', 'site.log');
  const app = await bootAction(t, fail, { resources: { log: { destination } } });
  await app.get('/?token=secret');
  await app.close();
  const text = readFileSync(destination, 'utf8');
  const [note, error, ...more] = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    [note.msg, error.msg, error.err.cause.message, error.path, more],
    ['about to fail', 'outer', 'inner', '/', []],
  );
  assert.doesNotMatch(text, /secret/);
});

test('a 404 is logged only at the debug level', async (t) => {
  for (const [level, lines] of [
    ['info', 0],
    ['debug', 1],
  ]) {
    const app = await bootAction(t, fail, { resources: { log: { level } } });
    await app.get('/nowhere');
    assert.equal(app.logged.length, lines);
  }
});

test("every line has its request's id, a singleton's too, while requests overlap", async (t) => {
  const store = asFunction(({ log }) => ({
    find: (name) => setTimeout(name.length).then(() => log.child({ a: 1 }).info(name)),
  }));
  const index = controller({
    indexAction() {
      this.forward({ action: 'next' });
    },
    async nextAction() {
      await this.exchange.services.store.find(this.getParam('name'));
      throw new Error('failed');
    },
  });
  const app = await boot(t, {
    controllers: { index },
    services: { store: store.singleton() },
    resources: { log: { access: true } },
  });
  const origin = await serve(t, app);
  const names = ['the slower of the two', 'quick'];
  const answers = await Promise.all(
    names.map((name) => fetch(`${origin}/?name=${name}`, { headers: { 'x-request-id': 'mine' } })),
  );
  await until(() => app.logged.length === 6);
  for (const [at, { headers }] of answers.entries()) {
    const [note, error, access] = app.logged.filter(({ requestId }) => requestId === headers.get('x-request-id'));
    assert.deepEqual([note.msg, error.trail], [names[at], ['default/index/index', 'default/index/next']]);
    assert.deepEqual(
      [access.msg, access.method, access.path, access.status, access.ip],
      ['request', 'GET', '/', 500, '127.0.0.1'],
    );
  }
  await app.get('/missing');
  app.services.log.info('outside');
  assert.equal(app.logged.at(-1).requestId, undefined);
});

test("a proxy's request id is taken only if it is trusted and plain", async (t) => {
  const app = await boot(t, { resources: { log: { trustRequestId: true } } });
  const idFor = async (sent) => (await app.get('/', { 'x-request-id': sent })).headers['x-request-id'];
  assert.equal(await idFor('abc-1'), 'abc-1');
  assert.match(await idFor('a "b"'), /^[\da-f]{32}$/);
});

test('no cookie, password or token reaches the log', async (t) => {
  function action() {
    const { services, request, ctx } = this.exchange;
    services.log
      .child({ apiKey: 'hush' })
      .info({ headers: request.headers, raw: ctx.req.rawHeaders, body: request.body }, 'seen');
    const cause = new Error('redis://app:hush@db failed for /a?access_token=hush&b=kept with {"password":"hush"}');
    throw Object.assign(new Error('refused', { cause }), {
      config: new (class {
        Authorization = 'hush';
      })(),
    });
  }
  const routes = { reset: { route: 'reset/:token', defaults: { controller: 'index', action: 'index' } } };
  const app = await bootAction(t, action, { resources: { log: { access: true, level: 'debug' }, router: { routes } } });
  const headers = { cookie: 'session=hush', authorization: 'Bearer hush', 'x-csrf-token': 'hush' };
  for (const url of ['/reset/hush', '/index/index/token/hush?password=hush', '/nothing/here/token/hush'])
    await app.inject(form(url, 'user[password]=hush&password_again=hush&name=kept', 'POST', headers));
  await app.inject(form('/', '{"password": hush}', 'POST', { 'content-type': 'application/json' }));
  await until(() => app.logged.length === 10);
  assert.doesNotMatch(JSON.stringify(app.logged), /hush/);
  assert.deepEqual([app.logged[0].body.name, app.logged[1].path], ['kept', '/reset/***']);
  assert.match(app.logged[1].err.cause.message, /b=kept/);
});

test("ZF1's stream writers are understood, each with its priority", async (t) => {
  const folder = tempFolder(t, { taken: '' });
  const writer = (key, file, priority) => `resources.log.${key}writerName = "Stream"
    resources.log.${key}writerParams.stream = "${join(folder, file)}"
    resources.log.${key}writerParams.mode = "a"
    resources.log.${key}filterName = "Priority"
    resources.log.${key}filterParams.priority = ${priority}\n`;
  const app = await bootIni(
    t,
    `${writer('stream.', 'all.log', 7)}${writer('', 'logs/errors.log', 'Zend_Log::ERR')}resources.log.db.writerName = Db`,
  );
  app.services.log.debug('detail');
  app.services.log.error('fault');
  const messagesIn = (file) =>
    readFileSync(join(folder, file), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg);
  assert.deepEqual([messagesIn('all.log').slice(1), messagesIn('logs/errors.log')], [['detail', 'fault'], ['fault']]);
  assert.match(warningsOf(app).join('\n'), /^\S+application\.ini:12: .*only Stream.*ignored\.$/);
  const unwritable = await bootIni(t, writer('stream.', 'taken/a.log', 0));
  assert.match(warningsOf(unwritable).join(), /cannot be opened/);
});
