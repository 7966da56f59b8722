import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { Agent, createServer } from 'node:http';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { projectRoot, tempFolder } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { controllerOf, page, site, start, workersAt } from '../support/workers.js';

const two = ['--workers', '2'];
const deploy = (cwd, source) => writeFileSync(join(cwd, 'application/controllers/IndexController.js'), source);
const versionsAt = async (origin) => (await workersAt(origin)).map(({ version }) => version);
const broken = 'throw new Error("Leaking");';

/** A controller that says that it is booting, and waits for as long as the file `hold` exists. */
const holding = (version) => `${controllerOf(version)}
import { existsSync } from 'node:fs';
console.error('Booting ${version}');
while (existsSync('hold')) await setTimeout(10);`;

async function untilServing(origin, count, deadPid) {
  for (let tries = 0; tries < 100; tries++) {
    const workers = await workersAt(origin).catch(() => []);
    if (workers.length === count && workers.every(({ pid }) => pid !== deadPid)) return workers;
    await setTimeout(100);
  }
  assert.fail(`${count} workers never served`);
}

for (const count of [1, 3]) {
  test(`reloading ${count} under load fails no request`, async (t) => {
    const cwd = site(t);
    const server = start(t, cwd, ['--workers', String(count)]);
    const origin = await server.listening();
    const agent = new Agent({ keepAlive: true });
    t.after(() => agent.destroy());
    const [failures, versions] = [[], []];
    let isDone = false;
    async function visit(query, options, pause = 0) {
      while (!isDone) {
        await page(origin + query, options).then(
          (body) => versions.push(body.split(' ')[0]),
          (error) => failures.push(error),
        );
        await setTimeout(pause);
      }
    }
    const visitors = [0, 1, 2, 3].flatMap((at) => [
      visit('/', {}),
      visit('/', { agent }),
      visit('/?wait=1500', { agent }),
      visit('/', { agent: new Agent({ keepAlive: true }) }, 900 + at * 70),
    ]);
    try {
      for (const [at, version] of ['two', 'three', 'four'].entries()) {
        deploy(cwd, controllerOf(version));
        server.child.kill('SIGHUP');
        await server.said('Reloaded.', at + 1);
        assert.deepEqual(new Set(await versionsAt(origin)), new Set([version]));
      }
    } finally {
      isDone = true;
      await Promise.all(visitors);
    }
    t.diagnostic(`${versions.length} requests`);
    assert.deepEqual(failures, []);
    assert.deepEqual(new Set(versions), new Set(['one', 'two', 'three', 'four']));
  });
}

test('a reload keeps an idle connection open for as long as its Keep-Alive header says', async (t) => {
  const server = start(t, site(t), ['--workers', '1']);
  const origin = await server.listening();
  const agent = new Agent({ keepAlive: true });
  const before = await page(origin, { agent });
  server.child.kill('SIGHUP');
  await setTimeout(3500);
  assert.equal(await page(origin, { agent }), before);
  await server.said('Reloaded.');
});

test('code that does not boot leaves the old workers, and a dead one is retried with back-off', async (t) => {
  const cwd = site(t);
  const server = start(t, cwd, two);
  const origin = await server.listening();
  const before = await workersAt(origin);
  deploy(cwd, broken);
  server.child.kill('SIGHUP');
  await server.said('Leaking');
  assert.match(server.err, /The reload failed, so 2 of 2 workers keep the old code/);
  assert.deepEqual(new Set(await workersAt(origin)), new Set(before));

  process.kill(before[0].pid, 'SIGKILL');
  await server.said('in 0.4 s');
  assert.match(server.err, /ended with SIGKILL\.\nStarting another worker\.\n[^]*in 0\.1 s[^]*in 0\.2 s/);
  assert.deepEqual(await workersAt(origin), [before[1]]);

  deploy(cwd, controllerOf('two'));
  server.child.kill('SIGHUP');
  await server.said('Reloaded.');
  await setTimeout(2000);
  assert.deepEqual(await versionsAt(origin), ['two', 'two']);
});

test('a crashed worker is replaced while it finishes its requests, on the port that the system picked', async (t) => {
  const server = start(t, site(t), ['--workers', '1']);
  const origin = await server.listening();
  const [{ pid }] = await workersAt(origin);
  const slow = page(`${origin}/?wait=2000`);
  await page(`${origin}/index/crash`);
  await server.said(`Worker ${pid} crashed.`);
  await untilServing(origin, 1, pid);
  assert.equal(await slow, `one ${pid}`);
  assert.equal(server.out.match(/"msg":"A promise was rejected/g).length, 1);
});

test('a worker that gets SIGTERM is replaced while it finishes its requests', async (t) => {
  const server = start(t, site(t), ['--workers', '1']);
  const origin = await server.listening();
  const [{ pid }] = await workersAt(origin);
  const slow = page(`${origin}/?wait=3000`);
  await page(origin);
  process.kill(pid, 'SIGTERM');
  assert.equal(await Promise.race([slow, server.said('Starting another')]), undefined);
  await untilServing(origin, 1, pid);
  assert.equal(await slow, `one ${pid}`);
  assert.equal(server.err, `Worker ${pid} was told to stop.\nStarting another worker.\n`);
});

test('a worker that the system cannot start fails the reload, and the old one serves on', async (t) => {
  const [cwd, current] = [site(t), join(tempFolder(t), 'current')];
  symlinkSync(cwd, current);
  const server = start(t, current, ['--workers', '1'], { env: { PWD: current } });
  const origin = await server.listening();
  const before = await workersAt(origin);
  // Node emits the first error, and throws the second.
  for (const [code, target] of Object.entries({ ENOENT: 'missing', ENOTDIR: 'application/configs/application.ini' })) {
    rmSync(current);
    symlinkSync(join(cwd, target), current);
    server.child.kill('SIGHUP');
    await server.said(code);
    assert.match(server.err, new RegExp(`WORKER_FAILED: A worker could not be run in .*${code}`));
    assert.deepEqual(await workersAt(origin), before);
  }
  server.child.kill();
  assert.equal(await server.closed, 0);
});

for (const by of ['PWD', 'the path of the command']) {
  test(`a reload follows a link in ${by}, and a dead worker returns from the last good release`, async (t) => {
    const current = join(tempFolder(t), 'current');
    function release(source) {
      symlinkSync(site(t, { 'application/controllers/IndexController.js': source }), `${current}.next`);
      renameSync(`${current}.next`, current);
    }
    release(controllerOf('one'));
    const command = join(current, 'node_modules/forecourt/dist/plugins/tools/console/bin.js');
    const server = start(t, current, two, by === 'PWD' ? { env: { PWD: current } } : { command });
    const origin = await server.listening();
    release(controllerOf('two'));
    server.child.kill('SIGHUP');
    await server.said('Reloaded.');
    release(broken);
    server.child.kill('SIGHUP');
    await server.said('Leaking');
    const [{ pid }] = await workersAt(origin);
    process.kill(pid, 'SIGKILL');
    await server.said('Starting another');
    await untilServing(origin, 2, pid);
    assert.deepEqual(await versionsAt(origin), ['two', 'two']);
  });
}

test('signals during a reload lead to one more, which has the latest code', async (t) => {
  const cwd = site(t);
  const server = start(t, cwd, two);
  const origin = await server.listening();
  writeFileSync(join(cwd, 'hold'), '');
  deploy(cwd, holding('two'));
  server.child.kill('SIGHUP');
  await server.said('Booting two');
  deploy(cwd, controllerOf('three'));
  for (let sent = 0; sent < 3; sent++) await setTimeout(50, server.child.kill('SIGHUP'));
  rmSync(join(cwd, 'hold'));
  await server.said('Reloaded.', 2);
  assert.deepEqual(await versionsAt(origin), ['three', 'three']);
  assert.equal(server.err.match(/Reloading/g).length, 2);
});

test('SIGINT during the boot, and SIGTERM during a reload, stop every process', async (t) => {
  const cwd = site(t, { hold: '', 'application/controllers/IndexController.js': holding('one') });
  const booting = start(t, cwd, two);
  await booting.said('Booting one');
  booting.child.kill('SIGINT');
  assert.deepEqual([await booting.closed, booting.out], [0, '']);

  deploy(cwd, controllerOf('one'));
  const server = start(t, cwd, two);
  const origin = await server.listening();
  deploy(cwd, holding('two'));
  server.child.kill('SIGHUP');
  await server.said('Booting two');
  const slow = page(`${origin}/?wait=1000`);
  await page(origin);
  server.child.kill('SIGTERM');
  assert.match(await slow, /^one/);
  assert.equal(await server.closed, 0);
});

test('signals for the whole process group work as those for the primary', async (t) => {
  const server = start(t, site(t), two, { detached: true });
  await server.listening();
  process.kill(-server.child.pid, 'SIGHUP');
  await server.said('Reloaded.');
  process.kill(-server.child.pid, 'SIGINT');
  assert.deepEqual([await server.closed, server.err], [0, 'Reloading.\nReloaded.\n']);
});

test('a killed primary leaves no worker, and running requests finish', async (t) => {
  const server = start(t, site(t), two);
  const origin = await server.listening();
  const slow = page(`${origin}/?wait=1500`);
  await workersAt(origin);
  server.child.kill('SIGKILL');
  assert.match(await slow, /^one/);
  assert.equal(await server.closed, 'SIGKILL');
});

test('a killed primary leaves no worker that is stuck in a loop', { timeout: 30_000 }, async (t) => {
  const stuck = 'console.error("Stuck"); for (const end = Date.now() + 40_000; Date.now() < end; );';
  const server = start(t, site(t, { 'application/controllers/IndexController.js': stuck }), two);
  await server.said('Stuck');
  server.child.kill('SIGKILL');
  assert.equal(await server.closed, 'SIGKILL');
});

test('a first boot that throws, exits or hangs is reported once', async (t) => {
  for (const [source, message, ...args] of [
    [broken, /FILE_FAILED: .*Leaking/g],
    ['process.exit(3);', /WORKER_FAILED: A worker ended with the exit code 3 before it listened/g],
    ['await new Promise(() => {});', /WORKER_FAILED: A worker did not boot in 2000 ms/g, '--boot-timeout=2000'],
  ]) {
    const server = start(t, site(t, { 'application/controllers/IndexController.js': source }), [...two, ...args]);
    assert.deepEqual([await server.closed, server.out], [1, '']);
    assert.equal(server.err.match(message)?.length, 1, server.err);
  }
});

test('a port in use stops the start before anything boots', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  t.after(() => taken.close());
  const cwd = site(t, { 'application/controllers/IndexController.js': holding('one') });
  const server = start(t, cwd, [...two, `--port=${taken.address().port}`]);
  assert.equal(await server.closed, 1);
  assert.match(server.err, /^LISTEN_FAILED: \S+ is in use[^\n]+\n$/);
});

test('bad arguments exit with 2', async (t) => {
  const forecourt = forecourtIn(site(t), { PORT: '0' });
  const counts = ['-1', '1.5', '257', '1e2', 'many', ''].map((it) => [`--workers=${it}`]);
  for (const args of [...counts, ['--workers'], ['--boot-timeout=5'], [...two, '--boot-timeout=0']])
    assert.equal((await forecourt('start', ...args)).code, 2, args.join(' '));
});

test('a new project runs on every core as it is, and one worker may keep state in memory', async (t) => {
  const cwd = tempFolder(t);
  await forecourtIn(cwd)('new', '.', '--from', projectRoot);
  symlinkSync(join(projectRoot, 'node_modules'), join(cwd, 'node_modules'));
  const server = start(t, cwd, ['--workers', 'auto']);
  assert.match(await page(await server.listening()), /Welcome to Forecourt/);
  assert.ok(server.out.includes(`${availableParallelism()} worker`));
  assert.match(await page(await start(t, cwd, two).listening()), /Welcome to Forecourt/);

  const single = start(t, site(t, {}, 'resources.session.store = memory'), ['--workers', '1']);
  assert.match(await page(await single.listening()), /^one/);
});

test('workers share a log file, an SQLite file and session files', async (t) => {
  const counter = `import { Controller } from 'forecourt';
export default class extends Controller {
  async indexAction() {
    const { db, log } = this.exchange.services;
    await db.schema.createTable('visits').ifNotExists().addColumn('number', 'integer').execute();
    const number = await db.transaction().execute(async (trx) => {
      const { length } = await trx.selectFrom('visits').selectAll().execute();
      await trx.insertInto('visits').values({ number: length }).execute();
      return length;
    });
    log.info({ number }, 'word '.repeat(2000));
    this.response.body = String(number);
  }
  async sessionAction() {
    const count = ((await this.exchange.session.get('count')) ?? 0) + 1;
    await this.exchange.session.set('count', count);
    this.response.body = String(count);
  }
}`;
  const ini = `resources.db.adapter = pdo_sqlite
resources.db.params.dbname = data/site.sqlite
resources.log.destination = data/site.log`;
  const cwd = site(t, { 'application/controllers/CountController.js': counter }, ini);
  const origin = await start(t, cwd, ['--workers', '3']).listening();
  const numbers = [];
  async function visit() {
    for (let sent = 0; sent < 25; sent++) numbers.push(Number(await page(`${origin}/count`)));
  }
  await Promise.all(Array.from({ length: 8 }, visit));
  assert.deepEqual(new Set(numbers), new Set(Array(200).keys()));

  const lines = readFileSync(join(cwd, 'data/site.log'), 'utf8').trimEnd().split('\n');
  const logged = lines.map((line) => JSON.parse(line));
  assert.deepEqual(new Set(logged.map(({ number }) => number)), new Set(numbers));
  assert.equal(new Set(logged.map(({ pid }) => pid)).size, 3);
  assert.equal(new Set(logged.map(({ requestId }) => requestId)).size, 200);

  const first = await fetch(`${origin}/count/session`, { headers: { connection: 'close' } });
  const headers = { cookie: first.headers.get('set-cookie').split(';')[0] };
  for (const count of ['2', '3', '4', '5']) assert.equal(await page(`${origin}/count/session`, { headers }), count);
});
