import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { MemoryStore } from 'forecourt/plugins/session';
import { boot, coded, controller, tempFolder } from '../../support/app.js';
import { warningsOf } from '../../support/ini.js';
import { visitorOf } from '../../support/visitor.js';

const index = controller({
  async indexAction() {
    this.json((await this.exchange.session.get('note')) ?? null);
  },
  idleAction() {
    this.json('idle');
  },
  async setAction() {
    await this.exchange.session.set('note', 'kept');
    if (this.getParam('remember')) await this.exchange.session.rememberMe(1000);
    this.redirect('/');
  },
  async forgetAction() {
    await this.exchange.session.forgetMe();
    this.json('forgotten');
  },
  async mapAction() {
    await this.exchange.session.set('note', new Map());
  },
  async flashAction() {
    for (const message of ['<one>', 'two']) await this.helpers.flashMessenger(message);
    this.redirect('/');
  },
  messagesAction() {},
});
const views = { 'index/messages': "{{ 'default' | flash_messages | join: ',' }}" };

async function bootSessions(t, session = {}, resources = {}) {
  const app = await boot(t, {
    controllers: { index },
    views,
    resources: { session: { store: 'memory', ...session }, ...resources },
  });
  const visitor = visitorOf(app);
  return { app, visitor, note: async () => JSON.parse((await visitor.get('/')).body) };
}

/** Gives the function that moves the clock on by some seconds. */
function clockOf(t) {
  let now = Date.now();
  t.mock.method(Date, 'now', () => now);
  return (seconds) => void (now += seconds * 1000);
}

test('an unused session costs no store call, an unchanged one no write, and neither sets a cookie', async (t) => {
  const store = new MemoryStore();
  const [read, swap] = ['read', 'swap'].map((name) => t.mock.method(store, name).mock);
  const { visitor, note } = await bootSessions(t, { store });
  assert.deepEqual([await note(), read.callCount(), visitor.jar.size], [null, 0, 0]);
  await visitor.get('/index/set');
  const idle = await visitor.get('/index/idle');
  assert.deepEqual(
    [idle.headers['set-cookie'], idle.headers['cache-control'], read.callCount()],
    [undefined, undefined, 0],
  );
  assert.deepEqual([await note(), read.callCount(), swap.callCount()], ['kept', 1, 1]);
});

test('the cookie is HttpOnly and Lax, Secure over HTTPS, and never an id that the server did not issue', async (t) => {
  const invented = `session=${'a'.repeat(43)}`;
  for (const proxy of [{}, { publicUrl: 'https://shop.test' }]) {
    const { app } = await bootSessions(t, {}, { proxy });
    const [cookie] = (await app.get('/index/set', { cookie: invented })).headers['set-cookie'];
    assert.deepEqual(
      [
        /; httponly/i.test(cookie),
        /; samesite=lax/i.test(cookie),
        /; secure/i.test(cookie),
        cookie.startsWith(invented),
      ],
      [true, true, 'publicUrl' in proxy, false],
    );
    assert.equal((await app.get('/', { cookie: invented })).body, 'null');
  }
});

test('a session ends when it is left idle, and at its absolute limit however much it is used', async (t) => {
  const wait = clockOf(t);
  const { visitor, note } = await bootSessions(t, { gc_maxlifetime: '100', absolute_lifetime: '250' });
  const after = (seconds) => (wait(seconds), note());
  await visitor.get('/index/set');
  assert.deepEqual([await after(90), await after(90), await after(90)], ['kept', 'kept', null]);
  await visitor.get('/index/set');
  assert.equal(await after(101), null);
});

test('a remembered session lasts its term, or until it is forgotten', async (t) => {
  const wait = clockOf(t);
  const { visitor, note } = await bootSessions(t, { gc_maxlifetime: 100, absolute_lifetime: 250 });
  const after = (seconds) => (wait(seconds), note());
  assert.match((await visitor.get('/index/set?remember=1')).headers['set-cookie'][0], /max-age=1000|expires=/i);
  assert.deepEqual([await after(999), await after(2)], ['kept', null]);
  await visitor.get('/index/set?remember=1');
  assert.doesNotMatch((await visitor.get('/index/forget')).headers['set-cookie'][0], /max-age|expires/i);
  assert.deepEqual([await after(1), await after(101)], ['kept', null]);
});

test('flash messages are shown once, in order and as text', async (t) => {
  const { visitor } = await bootSessions(t);
  await visitor.get('/index/flash');
  assert.equal((await visitor.get('/index/messages')).body, '&lt;one&gt;,two');
  assert.equal((await visitor.get('/index/messages')).body, '');
});

test('a full memory store drops the session that was used least recently', async (t) => {
  const { app } = await bootSessions(t, { max_sessions: 2 });
  const visitors = [visitorOf(app), visitorOf(app), visitorOf(app)];
  for (const visitor of visitors) await visitor.get('/index/set');
  const answers = await Promise.all(visitors.map((it) => it.get('/')));
  assert.deepEqual(
    answers.map(({ body }) => body),
    ['null', '"kept"', '"kept"'],
  );
});

test('files are private, one of a later version is left alone, and only expired ones are swept', async (t) => {
  const wait = clockOf(t);
  const folder = tempFolder(t, { sess_php: 'theirs' });
  const { app, visitor, note } = await bootSessions(t, { store: 'files', save_path: folder });
  const own = () => readdirSync(folder).filter((name) => name.endsWith('.session'));
  await visitor.get('/index/set');
  const file = join(folder, own()[0]);
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.ok(!file.includes(visitor.jar.get('session')));

  const later = readFileSync(file, 'utf8').replace('"version":1', '"version":2');
  writeFileSync(file, later);
  assert.deepEqual([await note(), readFileSync(file, 'utf8')], [null, later]);
  await app.close();

  wait(2000);
  const next = await bootSessions(t, { store: 'files', save_path: folder });
  await next.visitor.get('/index/set');
  await next.app.close();
  assert.deepEqual(
    [own().length, own().includes(file.split('/').at(-1)), readdirSync(folder).includes('sess_php')],
    [1, false, true],
  );
});

test('a value that is not JSON and a PHP save handler are refused', async (t) => {
  const { app } = await bootSessions(t);
  assert.equal((await app.get('/index/map')).status, 500);
  assert.match(app.logged[0].msg, /^SESSION_INVALID/);
  await assert.rejects(
    bootSessions(t, { saveHandler: { class: 'Shop_Session' } }),
    coded('PLUGIN_OPTIONS', 'saveHandler'),
  );
});

test('a cookie that needs Secure gets it, and options that cannot work together are reported', async (t) => {
  for (const session of [{ cookie_samesite: 'None' }, { name: '__Host-id' }, { name: '__Secure-id' }]) {
    const { app } = await bootSessions(t, session);
    assert.match((await app.get('/index/set')).headers['set-cookie'][0], /; Secure/);
    assert.deepEqual(warningsOf(app), []);
  }
  for (const [session, warning] of [
    [{ cookie_samesite: 'None', cookie_secure: false }, /not Secure/],
    [{ name: '__Host-id', cookie_path: '/shop' }, /__Host- cookie with a path/],
    [{ url: 'redis://cache.test' }, /store = redis/],
    [{ store: 'redis', url: 'redis://cache.test/sessions' }, /database 0/],
  ])
    assert.match(warningsOf((await bootSessions(t, session)).app).join(), warning);
  await assert.rejects(bootSessions(t, { cookie_samesite: '' }), coded('PLUGIN_OPTIONS', 'quotes'));
});
