// Runs every *.test.ts under spec/ in a few processes, two at a time. One for each file would spend half of the time on starting up.
// Files named *.slow.test.ts start many processes or the compiler, and run only with --all.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { before } from 'node:test';
import { parseArgs } from 'node:util';

const { values: flags } = parseArgs({ options: { all: { type: 'boolean' }, shard: { type: 'string' } } });
const files = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith('.test.ts') && !file.includes('node_modules'))
  .filter((file) => flags.all || !file.endsWith('.slow.test.ts'))
  .map((file) => `./${file}`)
  .sort();
const shards = [0, 1, 2, 3, 4, 5];
const { shard } = flags;

if (shard !== undefined) {
  const { now } = Date;
  process.on('exit', () => assert.equal(Date.now, now, 'A test left the clock mocked, which disturbs later files.'));
  // Node runs the top-level `after` hooks once no test is waiting, even if another file is still loading.
  let startTests;
  const loaded = new Promise((resolve) => (startTests = resolve));
  before(() => loaded);
  for (const file of files.filter((_, at) => at % shards.length === Number(shard))) await import(file);
  startTests();
} else {
  const args = [...process.execArgv, '--test-reporter=spec', import.meta.filename, ...process.argv.slice(2)];
  const [waiting, results] = [[...shards], []];
  const work = async () => {
    while (waiting.length > 0) {
      const child = spawn(process.execPath, [...args, `--shard=${waiting.shift()}`], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const [report, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
      process.stdout.write(report);
      results.push({ report, code });
    }
  };
  await Promise.all([work(), work()]);
  for (const kind of ['tests', 'pass', 'fail']) {
    const counts = results.map(({ report }) => Number(new RegExp(`^ℹ ${kind} (\\d+)`, 'm').exec(report)?.[1]));
    console.log(`# ${kind} ${counts.reduce((sum, count) => sum + count)}`);
  }
  process.exitCode = results.every(({ code }) => code === 0) ? 0 : 1;
}
