import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { asFunction } from 'forecourt';
import { boot, bootAction, controller, form, serve, tempFolder, until } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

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

const linesIn = (file) => readFileSync(file, 'utf8').trim().split('\n');
const messagesOf = (file) => linesIn(file).map((line) => JSON.parse(line).msg);

test('a log file that is renamed or deleted is opened again', async (t) => {
  const destination = join(tempFolder(t), 'logs', 'site.log');
  const { log } = (await boot(t, { resources: { log: { destination } } })).services;
  log.info('one');
  renameSync(destination, `${destination}.1`);
  log.info('two');
  renameSync(destination, `${destination}.2`);
  writeFileSync(destination, '');
  log.info('three');
  assert.deepEqual(
    ['.1', '.2', ''].map((suffix) => messagesOf(destination + suffix)),
    [['one'], ['two'], ['three']],
  );
  rmSync(dirname(destination), { recursive: true });
  log.info('four');
  assert.deepEqual(messagesOf(destination), ['four']);
});

test('work that outlives the app can still log', async (t) => {
  const destination = join(tempFolder(t), 'site.log');
  let exchange;
  function action() {
    exchange = this.exchange;
    this.json(1);
  }
  const app = await bootAction(t, action, { resources: { log: { destination } } });
  const { log } = app.services;
  await app.get('/');
  await app.close();
  log.info('late');
  exchange.services.log.fatal('later');
  assert.deepEqual(messagesOf(destination), ['late', 'later']);
});

test('a frozen error is logged, and so is one that holds itself', async (t) => {
  const ring = new AggregateError([], 'ring');
  ring.errors.push(ring);
  const frozen = Object.freeze(Object.assign(new Error('frozen', { cause: Object.freeze(ring) }), { code: 'ICE' }));
  const app = await bootAction(t, () => Promise.reject(frozen));
  assert.equal((await app.get('/')).status, 500);
  const [{ err }] = app.logged;
  assert.deepEqual(
    [err.type, err.message, err.code, err.cause.type, err.cause.aggregateErrors],
    ['Error', 'frozen', 'ICE', 'AggregateError', ['[Circular]']],
  );
});

test('numbers keep every digit in a line that is masked', async (t) => {
  const lines = [];
  const { log } = (await boot(t, { resources: { log: { destination: { write: (it) => lines.push(it) } } } })).services;
  const fields = { id: 9007199254740993n, in: [-12345678901234567891n], part: 0.12345678901234566, big: 1e21 };
  log.info({ ...fields, text: '"9007199254740993"', token: 9007199254740993n }, 'ada@harbour.test');
  assert.ok(
    lines[0].endsWith(
      '"id":9007199254740993,"in":[-12345678901234567891],"part":0.12345678901234566,"big":1e+21,' +
        '"text":"\\"9007199254740993\\"","token":"***","msg":"ada@harbour.test"}\n',
    ),
    lines[0],
  );
});

// These have the fields that the real drivers gave in services/driver-errors.check.ts.
const mysqlError = (errno, sqlState, sqlMessage) =>
  Object.assign(new Error(sqlMessage), { code: 'ER', errno, sqlState, sqlMessage, sql: "update `u` set `n` = 'hush'" });
const postgresError = (code, message) =>
  Object.assign(new Error(message), { length: 9, severity: 'ERROR', code, detail: 'Row (hush).', where: '{hush' });
const redisError = (message) => Object.assign(new Error(message), { command: { name: 'set', args: ['a', 'hush'] } });

test("a driver's error is logged and shown without its values, however it is wrapped", async (t) => {
  for (const [error, shown = error.message] of [
    [mysqlError(1062, '23000', "Duplicate entry 'a'\nhush' for key 'n'"), "Duplicate entry '***' for key 'n'"],
    [mysqlError(1411, 'HY000', "Falscher Wert: 'hush'"), "Falscher Wert: '***'"],
    [mysqlError(1054, '42S22', "Unknown column 'nope' in 'field list'")],
    [postgresError('22003', 'value "hush" is out of range'), 'value "***" is out of range'],
    [postgresError('22008', 'date field value out of range: hush'), 'date field value out of range: ***'],
    [postgresError('23505', 'duplicate key value violates unique constraint "u_n_key"')],
    [redisError("ERR unknown subcommand 'hush'"), "ERR unknown subcommand '***'"],
    [redisError("OOM command not allowed when used memory > 'maxmemory'.")],
  ]) {
    const { message } = error;
    const wrapped = new Error(`Not saved: ${message}`, { cause: new AggregateError([error]) });
    const app = await bootAction(t, () => Promise.reject(wrapped), { env: 'development' });
    const page = await app.get('/', { accept: 'text/html', host: 'localhost' });
    const plain = await app.get('/');
    const timeline = await app.get('/_forecourt/requests/1', { host: 'localhost' });
    const { log } = app.services;
    log.error(error);
    log.error({ error }, message);
    log.child({ error }).error('%s %j', error, error);
    log.error({ ...error });
    // The page lists the source of this file.
    const shownPage = page.body.replace(/<figure[^]*?<\/figure>/g, '');
    assert.doesNotMatch(JSON.stringify([app.logged, shownPage, plain.body, timeline.body]), /hush/);
    assert.deepEqual([app.logged[0].msg, error.message], [`Not saved: ${shown}`, message]);
    assert.match(plain.body, /Not saved/);
  }
});

test('as text, an entry is readable, and no text in it can control the terminal or forge an entry', async (t) => {
  const attack = 'a\x1b[2J\x9b\r\u202e\n09:00:00 INFO forged';
  const fail = () => Promise.reject(Object.assign(new TypeError(attack, { cause: new Error('inner') }), { code: 7 }));
  const app = await bootAction(t, fail, { resources: { log: { destination: 'php://stderr', format: 'text' } } });
  const write = t.mock.method(process.stderr, 'write', () => true);
  await app.get('/');
  app.services.log.warn({ [attack]: attack, id: 9007199254740993n, token: 'hush', err: 'a word' }, attack);
  write.mock.restore();
  const text = write.mock.calls.map((call) => call.arguments[0].replace(/\p{Cc}\[(?:3\d|90)m/gu, '')).join('');
  assert.match(text, /^\d\d:\d\d:\d\d ERROR GET \/ a\\u001b\[2J\\u009b\\u000d\\u202e\n/);
  assert.match(text, /\n {2}TypeError: a[^]*code=7\n {4}at .*log\.test\.ts:\d+[^]*\n {2}Caused by Error: inner\n/);
  assert.match(text, /WARN .* id=9007199254740993 token=\*\*\*\n {2}a word\n$/s);
  assert.doesNotMatch(text, /(?!\n)[\p{Cc}\u202e]/u);
  assert.equal(text.match(/^\S/gm).length, 2);
});
