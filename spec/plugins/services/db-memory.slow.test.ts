import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { projectRoot } from '../../support/app.js';

test('SQLite inserts of many different sizes do not fill the memory', async () => {
  // In a process of its own, so that no other test counts.
  const script = `import { setImmediate } from 'node:timers/promises';
    import { createApp } from 'forecourt';
    import { db } from 'forecourt/plugins/db';
    import { CompiledQuery } from 'kysely';
    const app = await createApp({ plugins: [db({ adapter: 'pdo_sqlite', params: { dbname: ':memory:' } })] });
    const run = (...query) => app.services.db.executeQuery(CompiledQuery.raw(...query));
    await run('create table notes (a, b, c, d, e)');
    const before = process.resourceUsage().maxRSS;
    for (let rows = 2000; rows < 2500; rows++) {
      await run('insert into notes values ' + Array(rows).fill('(?, ?, ?, ?, ?)').join(', '), Array(rows * 5).fill('x'));
      await run('delete from notes');
      await setImmediate();
    }
    console.log((process.resourceUsage().maxRSS - before) / 1024);`;
  const args = ['--input-type=module', '-e', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: projectRoot });
  assert.ok(Number.parseFloat(stdout) < 400, `The process grew by ${stdout.trim()} MB`);
});
