import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot, tempFolder, until } from '../support/app.js';

// Each writer prints the name of a row once it is committed. Every transaction also counts its row in `total`.

const forecourt = `
  import { createApp } from 'forecourt';
  const [dbname, writer, count] = process.argv.slice(1);
  const app = await createApp({ config: { resources: { db: { adapter: 'pdo_sqlite', params: { dbname } } } } });
  const add = (name, isLast) => app.container.cradle.db.transaction().execute(async (trx) => {
    const { n } = await trx.selectFrom('total').select('n').executeTakeFirst();
    await trx.insertInto('boats').values({ name, filler: Buffer.alloc(isLast ? 4e6 : 3000) }).execute();
    await trx.updateTable('total').set({ n: n + 1 }).execute();
    if (isLast) process.kill(process.pid, 'SIGKILL');
  });
  await new Promise((go) => { process.stdin.once('data', go); console.error('ready'); });
  for (let i = 0; i < count; i += 2) {
    await Promise.all([writer + i, writer + (i + 1)].map((name) => add(name).then(() => console.log(name))));
    await new Promise((go) => setTimeout(go, 5));
  }
  // The row is larger than the cache, so part of the transaction is on disk.
  if (writer === 'killed') await add('uncommitted', true);
  await app.close();`;

const php = `
  $db = new PDO("sqlite:$argv[1]", null, null, [PDO::ATTR_TIMEOUT => 30]);
  fwrite(STDERR, 'ready'); fgets(STDIN);
  for ($i = 0; $i < 100; $i++) {
    $db->exec("begin immediate; insert into boats values ('php$i', zeroblob(3000)); update total set n = n + 1; commit");
    echo "php$i\\n";
    usleep(5000);
  }`;

const shell = Array.from(
  { length: 100 },
  (
    _,
    i,
  ) => `begin immediate; insert into boats values ('shell${i}', zeroblob(3000)); update total set n = n + 1; commit;
    select 'shell${i}';\n.system sleep 0.005\n`,
).join('');

function start(t, command, args) {
  const child = spawn(command, args, { cwd: projectRoot });
  t.after(() => child.kill('SIGKILL'));
  const writer = { child, output: '', errors: '', closed: once(child, 'close') };
  child.stdout.on('data', (chunk) => (writer.output += chunk));
  child.stderr.on('data', (chunk) => (writer.errors += chunk));
  return writer;
}

for (const mode of ['delete', 'wal']) {
  test(`PHP, the shell and two applications write at once in ${mode} mode, and one is killed`, {
    timeout: 120_000,
  }, async (t) => {
    const file = join(tempFolder(t), 'site.db');
    const query = (sql) => execFileSync('sqlite3', [file, sql], { encoding: 'utf8' }).trim();
    query(
      `pragma journal_mode = ${mode}; create table boats (name text primary key, filler); create table total as select 0 n`,
    );
    const node = (...args) => start(t, process.execPath, ['--input-type=module', '-e', forecourt, file, ...args]);
    const programs = [node('killed', '30'), node('node', '100'), start(t, 'php', ['-r', php, file])];
    await until(() => programs.every(({ errors }) => errors.includes('ready')));
    const writers = [...programs, start(t, 'sqlite3', ['-bail', '-cmd', '.timeout 30000', file])];
    for (const writer of writers) writer.child.stdin.end(programs.includes(writer) ? '\n' : shell);

    const ends = await Promise.all(writers.map(({ closed }) => closed));
    assert.deepEqual(
      ends.map(([code, signal]) => signal ?? code),
      ['SIGKILL', 0, 0, 0],
      writers.map((it) => it.errors).join('\n'),
    );
    const acknowledged = writers.flatMap(({ output }) => output.trim().split('\n'));
    assert.equal(acknowledged.length, 330);
    const names = query('select name from boats order by rowid').split('\n');
    assert.deepEqual(names.toSorted(), acknowledged.toSorted());
    const turns = names.filter((name, at) => name[0] !== names[at - 1]?.[0]);
    assert.ok(turns.length > writers.length, 'the writers did not overlap');
    assert.equal(query('select n from total; pragma integrity_check; pragma journal_mode'), `330\nok\n${mode}`);
  });
}
