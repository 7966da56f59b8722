// Races the cases in cases.ts, then measures growth. For a quick run: npm run bench -- json real --only Forecourt --rounds 1
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cases, checkResponse, logIn } from './cases.js';
import { printGrowth } from './growth.js';
import { load, setting, withServer } from './load.js';
import { createDatabase } from './real-site/database.js';
import { median, ratioOf } from './statistics.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', multiple: true },
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '2' },
  },
});
const [rounds, seconds] = ['rounds', 'seconds'].map((name) => {
  assert.match(flags[name], /^[1-9]\d*$/, `--${name} takes a whole number, 1 or more.`);
  return Number(flags[name]);
});
const parts = [...Object.keys(cases), 'growth'];
const chosen = positionals.length > 0 ? positionals : parts;
const contenders = [...new Set(Object.values(cases).flatMap((it) => it.contenders))];
for (const name of chosen)
  assert.ok(parts.includes(name), `There is no case "${name}". Choose from ${parts.join(', ')}.`);
for (const name of flags.only ?? [])
  assert.ok(contenders.includes(name), `There is no contender "${name}". Choose from ${contenders.join(', ')}.`);

const folder = mkdtempSync(join(tmpdir(), 'forecourt-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const env = { DATABASE: join(folder, 'site.sqlite') };
await createDatabase(env.DATABASE);

/** One round of one contender, in a new process, since two runs of one server can differ by a tenth. */
function measure(race, name) {
  const work = async (origin, _, cpuTime) => {
    const url = origin + race.path;
    const cookie = race.site === 'real' ? await logIn(origin) : undefined;
    await checkResponse(race, origin, cookie);
    load(url, race.warmUp, { cookie });
    const before = await cpuTime();
    const { rate, count, p99 } = load(url, seconds, { cookie });
    const cpu = ((await cpuTime()) - before) / count;
    const alone = load(url, 1, { cookie, connections: 1 }).p50;
    // wrk takes a redirect to the login page for a success.
    await checkResponse(race, origin, cookie);
    return { rate, cpu, p99, alone };
  };
  return withServer([join(import.meta.dirname, 'server.js'), race.site, name], work, { env });
}

async function printRace(race) {
  const names = race.contenders.filter((name) => flags.only?.includes(name) ?? true);
  if (names.length === 0) return;
  const results = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) results.get(name).push(await measure(race, name));
  }

  const all = (name, key) => results.get(name).map((result) => result[key]);
  const columns = {
    [race.title]: (name) => name,
    'Requests a second': (name) => median(all(name, 'rate')).toFixed(0),
    'Against the first': (name) => ratioOf(all(name, 'rate'), all(names[0], 'rate')),
    'p99, ms': (name) => (median(all(name, 'p99')) / 1000).toFixed(1),
    'CPU a request, µs': (name) => median(all(name, 'cpu')).toFixed(1),
    'A lone request, µs': (name) => median(all(name, 'alone')).toFixed(0),
    'Its time against the first': (name) => ratioOf(all(name, 'alone'), all(names[0], 'alone')),
  };
  const titles = Object.keys(columns);
  const rows = names.map((name) => titles.map((title) => columns[title](name)));
  console.log();
  for (const cells of [titles, titles.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}

console.log(setting);
console.log(`Medians of ${rounds} interleaved rounds of ${seconds} s. A ratio has its lowest and highest round.`);
for (const name of chosen) {
  if (name === 'growth') printGrowth(rounds);
  else await printRace(cases[name]);
}
