// The JSON action and the page, from each contender in server.js. Arguments name others than the usual ones, the yardstick first.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load, setting, withServer } from './load.js';
import { median, ratioOf } from './statistics.js';

const [rounds, warmUp, seconds] = [Number(process.env.ROUNDS ?? 5), 2, 3];
const usual = [
  'Bare Koa',
  'Forecourt',
  'Forecourt inside Koa',
  'Koa + @koa/router + liquidjs',
  'Fastify + liquidjs',
  'Fastify + Eta',
  'NestJS on Fastify + liquidjs',
];
const names = process.argv.length > 2 ? process.argv.slice(2) : usual;
const cases = [
  { title: 'JSON', path: '/api/hello', type: 'application/json', body: '{"hello":"world"}' },
  {
    title: 'The page',
    path: '/wishes/list?page=2',
    type: 'text/html',
    body: readFileSync(join(import.meta.dirname, 'expected-page.html'), 'utf8'),
  },
].map((it) => ({ ...it, results: new Map(names.map((name) => [name, []])) }));

// A new process for each round, since two runs of one server can differ by a tenth.
for (let round = 0; round < rounds; round++) {
  for (const name of names) {
    await withServer([join(import.meta.dirname, 'server.js'), name], async (origin) => {
      for (const { path, type, body, results } of cases) {
        const answer = await fetch(origin + path, { headers: { connection: 'close' } });
        assert.deepEqual(
          [answer.headers.get('content-type'), await answer.text()],
          [`${type}; charset=utf-8`, body],
          name,
        );
        load(origin + path, warmUp);
        results.get(name).push(load(origin + path, seconds));
      }
    });
  }
}

console.log(`${setting}, medians of ${rounds} interleaved rounds of ${seconds} s`);
for (const { title, results } of cases) {
  const ratesOf = (name) => results.get(name).map(({ rate }) => rate);
  console.log(
    `\n| ${title} | Requests a second | Share of the first (lowest to highest round) | p99, ms |\n| --- | --- | --- | --- |`,
  );
  for (const name of names) {
    const p99 = median(results.get(name).map((it) => it.p99)).toFixed(1);
    console.log(
      `| ${name} | ${median(ratesOf(name)).toFixed(0)} | ${ratioOf(ratesOf(name), ratesOf(names[0]))} | ${p99} |`,
    );
  }
  if (names === usual)
    console.log(
      `Forecourt against Fastify + liquidjs: ${ratioOf(ratesOf('Forecourt'), ratesOf('Fastify + liquidjs'))}`,
    );
}
