// Needs PostgreSQL, MariaDB and redis-server.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { sql } from 'kysely';
import { bootAction, tempFolder, until } from '../support/app.js';
import { freePort, startMariaDb, startPostgres } from '../support/databases.js';

const secret = /hush|98765/;

/** `shown` fails a request with some work, and returns the log's entry after checking all that shows the error. */
async function site(t, resources) {
  let work;
  function action() {
    return work(this.exchange);
  }
  const app = await bootAction(t, action, { env: 'development', resources });
  const shown = async (failing) => {
    work = failing;
    app.logged.length = 0;
    const pages = [await app.get('/', { accept: 'text/html', host: 'localhost' }), await app.get('/')];
    assert.ok(pages.every(({ status }) => status >= 500));
    // The page lists the source of this file.
    const bodies = pages.map(({ body }) => body.replace(/<figure[^]*?<\/figure>/g, ''));
    const { body: timeline } = await app.get('/_forecourt/', { host: 'localhost' });
    const entries = app.logged.map(({ msg, err }) => ({ msg, err }));
    assert.doesNotMatch(JSON.stringify([entries, bodies, timeline]), secret);
    return entries[0];
  };
  return { app, shown };
}

for (const [name, start] of Object.entries({ PostgreSQL: startPostgres, MariaDB: startMariaDb })) {
  test(`${name}'s errors are shown without values, and with the names that explain them`, async (t) => {
    const { app, shown } = await site(t, { db: await start(t) });
    const { db } = app.services;
    await sql`create table u (n varchar(9) unique, i int, d date, j json, r int not null default 1 check (r < 5))`.execute(
      db,
    );
    const insert = (row) => db.insertInto('u').values(row).execute();
    await insert({ n: `'"\nhush` });
    for (const [row, said] of [
      [{ n: `'"\nhush` }, /for key 'n'|"u_n_key"/],
      [{ i: `a"'\nhush` }, /integer/],
      [{ d: 'hush' }, /date/],
      [{ j: '{hush' }, /json|u\.j/],
      [{ r: null, n: 'hush' }, /["']r["']/],
      [{ r: 98765 }, /constraint/i],
      [{ i: '9876598765987' }, /out of range/i],
      [{ n: 'hush hush hush' }, /too long/],
      [{ nope: 'hush' }, /nope/],
    ]) {
      assert.match((await shown(() => insert(row))).msg, said);
      const wrap = (error) =>
        Promise.reject(new Error(`Lost: ${error.message}`, { cause: new AggregateError([error]) }));
      assert.match((await shown(() => insert(row).catch(wrap))).msg, said);
    }
    assert.match((await shown(() => sql`select 1 a ${sql.lit('hush')}`.execute(db))).msg, /syntax/);
    // The application's own code still gets the whole error.
    await assert.rejects(insert({ d: 'hush' }), secret);
  });
}

test("Redis's errors are shown without the command's arguments", async (t) => {
  const port = await freePort();
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], {
    cwd: tempFolder(t),
  });
  let output = '';
  server.stdout.on('data', (text) => (output += text));
  await until(() => /ready to accept/i.test(output));
  const url = `redis://127.0.0.1:${port}`;
  const { app, shown } = await site(t, { redis: { url }, session: { store: 'redis', url } });
  t.after(() => server.kill() && once(server, 'exit'));
  const redis = await app.services.redisConnection.run(async (client) => client);

  assert.match((await shown(() => redis.call('nope', 'hush'))).msg, /unknown command 'nope'/);
  assert.match((await shown(() => redis.call('client', 'hush'))).msg, /unknown subcommand/);
  await redis.config('SET', 'maxmemory', '1');
  assert.equal((await shown(() => redis.set('a', 'hush'))).err.command.name, 'set');
  assert.match((await shown(() => redis.multi().set('a', 'hush').exec())).msg, /EXECABORT/);
  const remember = async ({ session, response }) => {
    await session.set('a', 'hush');
    response.body = 'saved';
  };
  assert.match((await shown(remember)).msg, /OOM/);
});
