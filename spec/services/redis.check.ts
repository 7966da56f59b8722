import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { after, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { asValue, rateLimit } from 'forecourt';
import { RedisStore, session } from 'forecourt/plugins/session';
import { sessionStoreContract } from 'forecourt/plugins/session/contract';
import { Redis } from 'ioredis';
import { boot, bootAction, controller, tempFolder } from '../support/app.ts';
import { freePort } from '../support/databases.ts';

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
const url = `redis://127.0.0.1:${port}`;

function start(onPort = port, ...options) {
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${onPort}`, '--save', '', ...options]);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code) => reject(new Error(`redis-server exited with ${code}`)));
    child.stdout.on(
      'data',
      (text) => /ready to accept/i.test(text) && resolve(() => child.kill('SIGKILL') && once(child, 'exit')),
    );
  });
}
let stop = await start();
after(() => stop());

sessionStoreContract('redis', () => new RedisStore({ url }));

test('an outage is a 503, and service resumes', async (t) => {
  async function action() {
    await this.exchange.session.set('a', 1);
    this.response.body = 'ok';
  }
  const app = await bootAction(t, action, { plugins: [session({ store: 'redis', url })] });
  const cookie = (await app.get('/')).headers['set-cookie'][0].split(';')[0];
  await stop();
  for (const headers of [{ cookie }, {}]) assert.equal((await app.get('/', headers)).status, 503);
  stop = await start();
  assert.equal((await app.get('/', { cookie })).body, 'ok');
});

test('a database that the server lacks is an error, and one that it has is used', async (t) => {
  const [zero, one, absent] = ['0', '1', '99'].map((number) => new RedisStore({ url: `${url}/${number}` }));
  t.after(() => Promise.all([zero, one, absent].map((store) => store.close())));
  const entry = { text: 'a', expires: Date.now() + 60_000 };
  await assert.rejects(absent.swap('key', undefined, entry), /out of range/);
  await one.swap('key', undefined, entry);
  assert.deepEqual([await zero.read('key'), await one.read('key')], [undefined, 'a']);
});

/** Repeats a command until it fails with this reply. */
async function untilRefused(client, reply) {
  for (let tries = 0; tries < 200; tries++) {
    if (
      await client.set('probe', 1).then(
        () => false,
        ({ message }) => message.startsWith(reply),
      )
    )
      return;
    await setTimeout(25);
  }
  assert.fail(`Redis never said ${reply}`);
}

const configured = (name, bad, good) => async (admin) => {
  await admin.config('SET', name, bad);
  return () => admin.config('SET', name, good);
};

// Each makes the server refuse writes, and returns the function that undoes that.
const faults = {
  OOM: configured('maxmemory', '1', '0'),
  NOREPLICAS: configured('min-replicas-to-write', '1', '0'),
  async READONLY(admin) {
    // Its primary is the other server of this file.
    await admin.replicaof('127.0.0.1', port);
    return () => admin.replicaof('NO', 'ONE');
  },
  async MISCONF(admin, folder) {
    await admin.config('SET', 'save', '3600 1');
    rmSync(folder, { recursive: true });
    await admin.bgsave();
    return () => admin.config('SET', 'save', '');
  },
  async BUSY(admin) {
    await admin.config('SET', 'lua-time-limit', '10');
    const other = admin.duplicate();
    const script = other.eval('while true do end', 0).catch(() => other.disconnect());
    return () => admin.script('KILL').then(() => script);
  },
};

const index = controller(
  {
    async indexAction() {
      await this.exchange.session.set('at', Math.random());
      this.json('saved');
    },
    limitedAction() {
      this.json('counted');
    },
    async loginAction() {
      this.json((await this.exchange.auth.login({ identity: 'ann', credential: 'secret' })) ?? null);
    },
    async logoutAction() {
      await this.exchange.auth.logout();
      this.json('bye');
    },
    async whoAction() {
      this.json((await this.exchange.auth.identity()) ?? null);
    },
    async multiAction() {
      await this.exchange.services.redisConnection.run((client) => client.multi().incr('a').exec());
      this.json('done');
    },
    async downAction() {
      await this.exchange.services.maintenance.down();
      this.json(await this.exchange.services.maintenance.up());
    },
  },
  { limitedAction: [rateLimit({ limit: 100, window: 60 })] },
);

async function bootOnOwnServer(t) {
  const [folder, ownPort] = [tempFolder(t), await freePort()];
  const stopOwn = await start(ownPort, '--dir', folder);
  const url = `redis://127.0.0.1:${ownPort}`;
  const admin = new Redis(url);
  const services = { authAdapter: asValue({ authenticate: async () => ({ name: 'ann' }) }) };
  const shared = { redis: { url }, health: true, maintenance: {}, rateLimiter: { onOutage: 'refuse' } };
  const app = await boot(t, { controllers: { index }, services, resources: shared });
  const sessionsOnly = await boot(t, { resources: { health: true, session: { store: 'redis', url } } });
  t.after(() => (admin.disconnect(), stopOwn()));
  return { app, sessionsOnly, admin, folder };
}

for (const [reply, cause] of Object.entries(faults)) {
  test(`while Redis says ${reply}, the site is not ready and whatever writes gets a 503`, async (t) => {
    const { app, sessionsOnly, admin, folder } = await bootOnOwnServer(t);
    async function statuses() {
      const found = [(await sessionsOnly.get('/health/ready')).status];
      for (const url of ['/health/ready', '/', '/index/limited', '/index/login', '/index/multi', '/index/down'])
        found.push((await app.get(url)).status);
      return found;
    }
    assert.deepEqual(await statuses(), Array(7).fill(200));
    const undo = await cause(admin, folder);
    await untilRefused(admin, reply);
    assert.deepEqual(await statuses(), Array(7).fill(503));
    assert.equal((await app.get('/health/live')).status, 200);
    await undo();
    assert.deepEqual(await statuses(), Array(7).fill(200));
  });
}

test('a full Redis still reads a login and ends it', async (t) => {
  const { app, admin } = await bootOnOwnServer(t);
  const cookie = (await app.get('/index/login')).headers['set-cookie'][0].split(';')[0];
  await faults.OOM(admin);
  const bodies = [];
  for (const action of ['who', 'logout', 'who']) bodies.push((await app.get(`/index/${action}`, { cookie })).body);
  assert.deepEqual(bodies, ['{"name":"ann"}', '"bye"', 'null']);
});

test("a caller's own mistake is no outage", async (t) => {
  const { redisConnection } = (await boot(t, { resources: { redis: { url } } })).services;
  const createGroup = () => redisConnection.run((client) => client.xgroup('CREATE', 's', 'g', '$', 'MKSTREAM'));
  await createGroup();
  await assert.rejects(createGroup(), { name: 'ReplyError', message: /^BUSYGROUP/ });
});
