// What the router costs as its table and the path grow.
import assert from 'node:assert/strict';
import { withRouter } from '../support/routing.js';
import { ratioOf, spreadOf } from './statistics.js';

const rounds = 9;
const defaults = { controller: 'pages', action: 'show' };
const label = (at) => String(at).padStart(5, '0');

const tables = {
  'static and standard': {
    route: (at) =>
      at % 2
        ? { type: 'static', route: `site/page${label(at)}/info`, defaults }
        : { route: `site/page${label(at)}/:id`, reqs: { id: '\\w+' }, defaults },
    path: (at) => `/site/page${label(at)}/info`,
  },
  'regex with a prefix': {
    route: (at) => ({ type: 'regex', route: `site/page${label(at)}-(\\d+)\\.html`, map: { 1: 'id' }, defaults }),
    path: (at) => `/site/page${label(at)}-7.html`,
  },
};

const routesOf = (table, size) => Array.from({ length: size }, (_, at) => ({ name: `r${at}`, ...table.route(at) }));

async function microseconds(match, path, times) {
  const start = performance.now();
  for (let done = 0; done < times; done++) await match(path);
  return ((performance.now() - start) * 1000) / times;
}

/** The rounds of two measurements, taken in turns. */
async function interleaved(small, large) {
  const samples = [];
  for (let round = 0; round < rounds; round++) samples.push([await small(), await large()]);
  return [0, 1].map((side) => samples.map((pair) => pair[side]));
}

function print(title, [small, large], unit) {
  console.log(
    `${title.padEnd(30)} ${spreadOf(small, 1)}, ${spreadOf(large, 1)} ${unit}, ratio ${ratioOf(large, small)}`,
  );
}

console.log(
  `Node ${process.version}, medians of ${rounds} interleaved rounds\n\nA match with 10 routes, and with 10,000`,
);
for (const [kind, table] of Object.entries(tables)) {
  await withRouter({ routes: routesOf(table, 10) }, (few) =>
    withRouter({ routes: routesOf(table, 10_000) }, async (many) => {
      for (const [position, inFew, inMany] of [
        ['first', 0, 0],
        ['last', 9, 9999],
        ['miss', 99_999, 99_999],
      ]) {
        assert.equal((await many.match(table.path(inMany)))?.name, position === 'miss' ? undefined : `r${inMany}`);
        const timing = (side, at) => () => microseconds(side.match, table.path(at), 50_000);
        print(`${kind}, ${position}`, await interleaved(timing(few, inFew), timing(many, inMany)), 'µs');
      }
    }),
  );
}

console.log('\nBoot with 1,000 routes, and with 10,000');
for (const [kind, table] of Object.entries(tables)) {
  const booting = (size) => async () => {
    const routes = routesOf(table, size);
    const start = performance.now();
    return withRouter({ routes }, () => performance.now() - start);
  };
  print(kind, await interleaved(booting(1000), booting(10_000)), 'ms');
}

console.log('\nA path of 1 KB, and of 8 KB, through every type of route');
const everyType = {
  default: { type: 'module' },
  wildcard: { route: ':a/*', chains: { never: { route: 'never' } } },
  rest: { type: 'rest', chains: { never: { route: 'never' } } },
  regex: { type: 'regex', route: '(.*)', chains: { never: { route: 'never' } } },
  host: { type: 'hostname', route: 'other.test' },
  about: { type: 'static', route: 'about' },
};
const fillers = {
  slashes: (size) => `/a${'/'.repeat(size)}b`,
  'one key repeated': (size) => '/k/v'.repeat(size / 4),
  'different keys': (size) =>
    Array.from({ length: size / 8 }, (_, at) => `/k${String(at).padStart(4, '0')}/v`).join(''),
  escapes: (size) => `/a/b/q/${'%C3%A5%z'.repeat(size / 8)}`,
};
await withRouter({ routes: everyType }, async ({ match }) => {
  for (const [kind, fill] of Object.entries(fillers)) {
    const timing = (size) => () => microseconds(match, fill(size), 200);
    print(kind, await interleaved(timing(1024), timing(8192)), 'µs');
  }
});
