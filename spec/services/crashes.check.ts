// Needs `script`, from util-linux, for a terminal.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { until } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { bin, crashingSite, serving } from '../support/serving.js';

const ownServer = (lines = '') => ({
  'server.js': `import { closeOnSignals, createApp } from 'forecourt';
    const app = await createApp({ root: 'application' });
    ${lines}
    const server = await app.listen({ port: 0, host: '127.0.0.1' });
    console.log('Listening on http://127.0.0.1:' + server.address().port + ' now');`,
});

test("a late rejection names its own request, and a timer's exception the latest ones", async (t) => {
  const folder = crashingSite(t, '', ownServer('closeOnSignals(app);'));
  const rejecting = await serving(t, folder, ['server.js']);
  await rejecting.get('/index/reject');
  await rejecting.get('/').catch(() => {});
  assert.deepEqual(await rejecting.exited, [1, null]);
  assert.deepEqual(
    rejecting.entries().map(({ path, err }) => [path, err.code]),
    [['/index/reject', 'NON_ERROR_THROWN']],
  );

  const throwing = await serving(t, folder, ['server.js']);
  const slow = throwing.get('/index/slow');
  await until(() => throwing.out.includes('slow began'));
  await throwing.get('/index/timer');
  assert.deepEqual([await (await slow).json(), await throwing.exited], ['finished', [1, null]]);
  const [{ recentRequests, err }] = throwing.entries();
  assert.deepEqual([recentRequests, err.message, throwing.err], [['GET /index/timer', 'GET /index/slow'], 'boom', '']);
});

for (const setting of ['log.level = silent', 'log.destination = site.log', 'log.enabled = false']) {
  test(`with ${setting}, a crash is explained on standard error`, async (t) => {
    const server = await serving(t, crashingSite(t, `resources.${setting}`), [bin, 'start']);
    await server.get('/save/hush');
    assert.deepEqual(await server.exited, [1, null]);
    assert.match(server.err, /^A promise was rejected[^]*no such table: boats/);
    assert.ok(server.err.length < 4000 && !server.err.includes('hush'), server.err);
  });
}

for (const [name, lines, flags] of [
  ['an unhandledRejection listener', "process.on('unhandledRejection', () => console.error('mine'));", []],
  ['an uncaughtException listener', "process.on('uncaughtException', () => console.error('mine'));", []],
  ['--unhandled-rejections=warn', '', ['--unhandled-rejections=warn']],
]) {
  test(`a program with ${name} keeps running`, async (t) => {
    const server = await serving(t, crashingSite(t, '', ownServer(`closeOnSignals(app); ${lines}`)), [
      ...flags,
      'server.js',
    ]);
    await server.get('/save/1');
    await until(() => /mine|Warning/.test(server.err));
    assert.deepEqual([(await server.get('/')).status, server.entries()], [200, []]);
  });
}

test('a left-out await in a command or during the boot is reported, and fails it', async (t) => {
  const inBoot = `export default { name: 'early', hooks: () => ({ boot({ db }) {
    db.selectFrom('boats').selectAll().execute();
    return new Promise((done) => setTimeout(done, 2000));
  } }) };`;
  const { code, err } = await forecourtIn(crashingSite(t, '', { 'application/plugins/early.js': inBoot }))('routes');
  assert.match(err, /^A promise was rejected[^]*no such table: boats/);
  assert.deepEqual([code, err.length < 4000], [1, true]);
});

test('dev comes back after a crash, and requests wait for it', async (t) => {
  const dev = await serving(t, crashingSite(t), [bin, 'dev']);
  for (const [path, entry] of [
    ['/save/1', /FATAL GET \/save\/\*\*\* A promise was rejected.*\n {2}\w*Error: .*no such table/],
    ['/index/timer', /FATAL GET \/index\/timer An exception.*\n {2}Error: boom\n {4}at .*IndexController\.js/],
  ]) {
    const pid = await (await dev.get('/')).json();
    await dev.get(path);
    await until(() => entry.test(dev.out));
    await until(() => dev.err.includes('Restarting'));
    dev.err = '';
    assert.notEqual(await (await dev.get('/')).json(), pid);
  }
});

test('dev does not restart an application that crashes by itself at once', async (t) => {
  const doomed = `export default { name: 'doomed', hooks: () => ({ postBoot() { setTimeout(() => { throw new Error('doom'); }, 300); } }) };`;
  const dev = await serving(t, crashingSite(t, '', { 'application/plugins/doomed.js': doomed }), [bin, 'dev']);
  await until(() => dev.err.includes('Waiting for a change'));
  assert.match(await (await dev.get('/')).text(), /doom/);
  assert.doesNotMatch(dev.err, /Restarting/);
});

for (const [command, destination] of [
  ['start', 'stdout'],
  ['dev', 'stdout'],
  ['dev', 'stderr'],
]) {
  test(`on a terminal, ${command} logs coloured text to ${destination}, and each warning once`, async (t) => {
    const folder = crashingSite(t, `resources.log.destination = "php://${destination}"\nresources.log.levl = 1`);
    const args = ['-qec', `exec "${process.execPath}" "${bin}" ${command}`, '/dev/null'];
    const server = await serving(t, folder, args, { command: 'script', env: { TERM: 'xterm-256color' } });
    await server.get('/');
    await until(() => server.out.includes('\x1b[33mWARN'));
    server.child.stdin.write('\x03');
    await server.exited;
    assert.equal(stripVTControlCharacters(server.out).match(/has no option "levl"/g).length, 1);
  });
}

for (const [name, args, destination] of [
  ['a server of its own', ['server.js'], 'php://stdout'],
  ['a server of its own', ['server.js'], 'php://stderr'],
  ['a server of its own', ['server.js'], '/dev/full'],
  ['start', [bin, 'start'], 'php://stdout'],
  ['dev', [bin, 'dev'], 'php://stderr'],
]) {
  test(`${name} goes on serving when ${destination} takes no more`, async (t) => {
    const folder = crashingSite(
      t,
      `resources.log.access = on\nresources.log.destination = "${destination}"`,
      ownServer(),
    );
    const server = await serving(t, folder, args);
    await server.get('/');
    if (destination === '/dev/full') await until(() => /ENOSPC.*\n.*"msg":"request"/.test(server.err));
    server.child.stdout.destroy();
    server.child.stderr.destroy();
    for (let count = 0; count < 20; count++) assert.equal((await server.get('/')).status, 200);
  });
}

test('a full disk behind standard output does not end the process', async (t) => {
  const files = ownServer('console.log = console.error;');
  const args = ['-c', `exec "${process.execPath}" server.js 2>&1 >/dev/full`];
  const server = await serving(t, crashingSite(t, 'resources.log.access = on', files), args, { command: 'sh' });
  for (let count = 0; count < 5; count++) assert.equal((await server.get('/')).status, 200);
});
