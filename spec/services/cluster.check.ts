// Needs nginx, Redis and PostgreSQL to be installed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { rateLimit } from 'forecourt';
import { boot, controller, sayNames } from '../support/app.js';
import { eventually, startCluster } from '../support/cluster.js';

const password = 'long enough for it';

async function ask({ origin }, path, { cookie = '', fields = undefined, headers = {} } = {}) {
  const post = fields && { method: 'POST', body: new URLSearchParams(fields) };
  const answer = await fetch(origin + path, { redirect: 'manual', headers: { cookie, ...headers }, ...post });
  const given = answer.headers.getSetCookie()[0]?.split(';')[0];
  return { status: answer.status, headers: answer.headers, body: await answer.text(), cookie: given };
}

/** Eight visitors, each of whom reads a page that needs a login and adds a wish, in turn and with short pauses. */
async function underLoad(nginx, cookie, label, disturb) {
  const [acknowledged, failures] = [[], []];
  let [sent, isOver] = [0, false];
  async function visit() {
    while (!isOver) {
      const title = `${label} ${sent++}`;
      const read = await ask(nginx, '/wishes/add', { cookie });
      if (read.status !== 200) failures.push(`GET ${read.status}`);
      const written = await ask(nginx, '/api/wishes', { cookie, fields: { title } });
      if (written.status === 201) acknowledged.push(title);
      else failures.push(`POST ${written.status}`);
      await setTimeout(5);
    }
  }
  const visitors = Promise.all(Array.from({ length: 8 }, visit));
  const progress = (from = sent) => Promise.race([visitors, eventually(() => sent > from + 100)]);
  await progress()
    .then(() => disturb(progress))
    .finally(() => (isOver = true));
  await visitors;
  const titles = JSON.parse((await ask(nginx, '/api/wishes')).body).wishes.map(({ title }) => title);
  return { acknowledged, failures, requests: sent * 2, stored: titles.filter((it) => it.startsWith(label)) };
}

test('two processes of the example behind nginx', { timeout: 120_000 }, async (t) => {
  const { redis, redisUrl, sites, nginx, nginxErrors } = await startCluster(t);
  const [one, other] = sites;
  const logIn = (site, fields = {}) => ask(site, '/auth/login', { fields: { name: 'ada', password, ...fields } });
  const statuses = (path, options?) => Promise.all(sites.map(async (site) => (await ask(site, path, options)).status));
  const allAnswer = (status, path) => eventually(async () => (await statuses(path)).every((it) => it === status));
  await ask(nginx, '/auth/sign-up', { fields: { name: 'ada', password } });
  const { cookie } = await logIn(one);

  await t.test('a login on one is known on the other, and so is a logout', async () => {
    assert.deepEqual(await statuses('/wishes/add', { cookie }), [200, 200]);
    const second = await logIn(other);
    await ask(one, '/auth/logout', { cookie: second.cookie, fields: {} });
    assert.deepEqual(await statuses('/wishes/add', { cookie: second.cookie }), [401, 401]);
  });

  await t.test('failed logins and rate limits count across both, whatever address a client claims', async () => {
    const guesses = await Promise.all(Array.from({ length: 12 }, (_, at) => logIn(sites[at % 2], { name: 'bo' })));
    assert.deepEqual(guesses.map(({ status }) => status).sort(), [...Array(5).fill(422), ...Array(7).fill(429)]);

    const direct = await Promise.all(Array.from({ length: 24 }, (_, at) => ask(sites[at % 2], '/auth/sign-up')));
    // The sign-up above was the first of 20.
    assert.equal(direct.filter(({ status }) => status === 200).length, 19);
    const refused = await ask(nginx, '/auth/sign-up', { headers: { 'x-forwarded-for': '192.0.2.1' } });
    assert.equal(refused.status, 429);
    assert.match(refused.headers.get('retry-after'), /^\d+$/);
  });

  await t.test('a script throws the maintenance switch for both, and they stay ready', async (t) => {
    const { services } = await boot(t, { steps: [], resources: { redis: { url: redisUrl }, maintenance: true } });
    await services.maintenance.down();
    await allAnswer(503, '/auth/login');
    assert.deepEqual(JSON.parse((await ask(one, '/health/ready')).body).checks, { db: 'ok', redis: 'ok' });
    await services.maintenance.up();
    await allAnswer(200, '/auth/login');
  });

  await t.test('a rolling restart fails no request', async (t) => {
    const load = await underLoad(nginx, cookie, 'rolling', async (progress) => {
      for (const site of sites) {
        assert.equal(await site.stop(), 0);
        await site.start();
        await progress();
      }
    });
    t.diagnostic(`${load.requests} requests while both restarted`);
    assert.deepEqual(load.failures, [], nginxErrors().replace(/.*Connection refused.*\n/g, ''));
    assert.deepEqual(load.stored.sort(), load.acknowledged.sort());
    assert.doesNotMatch(one.output + other.output, /CLOSE_TIMEOUT/);
  });

  await t.test('killing one loses no acknowledged write and no login', async (t) => {
    const own = await logIn(one);
    const load = await underLoad(nginx, own.cookie, 'killed', (progress) => one.stop('SIGKILL').then(() => progress()));
    await one.start();
    t.diagnostic(`${load.requests} requests, of which ${load.failures.length} failed`);
    const stored = new Set(load.stored);
    assert.deepEqual([load.acknowledged.filter((it) => !stored.has(it)), stored.size], [[], load.stored.length]);
    // Only a POST that the process had in hand can fail: nginx repeats a GET.
    assert.ok(load.failures.length <= 16 && load.failures.every((it) => it === 'POST 502'), String(load.failures));
    assert.deepEqual(await statuses('/wishes/add', { cookie: own.cookie }), [200, 200]);
  });

  await t.test('Redis restarts, and the site recovers with its logins', async () => {
    await redis.stop();
    assert.deepEqual(await statuses('/wishes/add', { cookie }), [503, 503]);
    assert.deepEqual([(await logIn(nginx)).status, (await logIn(nginx, { password: 'wrong' })).status], [503, 503]);
    assert.deepEqual([await statuses('/health/ready'), await statuses('/health/live')].flat(), [503, 503, 200, 200]);
    assert.deepEqual(await statuses('/auth/sign-up'), [200, 200]);
    await redis.start();
    await allAnswer(200, '/health/ready');
    assert.deepEqual(await statuses('/wishes/add', { cookie }), [200, 200]);
    assert.deepEqual([(await logIn(nginx)).status, await statuses('/auth/sign-up')], [303, [429, 429]]);
  });

  await t.test('a Redis that has frozen holds up no request for good', async (t) => {
    const index = controller({ indexAction: sayNames }, { indexAction: [rateLimit({ limit: 1 })] });
    const app = await boot(t, { controllers: { index }, resources: { redis: { url: redisUrl, timeout: 300 } } });
    const run = (command) => app.services.redisConnection.run(command);
    await assert.rejects(
      run((client) => client.call('nonsense')),
      { name: 'ReplyError' },
    );
    redis.signal('SIGSTOP');
    assert.deepEqual([(await app.get('/')).status, (await app.get('/')).status], [200, 429]);
    await assert.rejects(
      run((client) => client.ping()),
      { code: 'REDIS_UNAVAILABLE', status: 503 },
    );
    redis.signal('SIGCONT');
    assert.equal(await run((client) => client.ping()), 'PONG');
  });
});
