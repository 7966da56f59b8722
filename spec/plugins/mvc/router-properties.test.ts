import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withRouter } from '../../support/routing.js';

const anyText = fc.oneof(
  fc.string({ unit: 'grapheme', minLength: 1, maxLength: 6 }),
  fc.string({ unit: fc.constantFrom(...'/\\%+?#&=:@*. \t\na0'), minLength: 1, maxLength: 6 }),
);
const reserved = ['module', 'controller', 'action', 'a', 'b', '@locale', '__proto__'];
const pairs = fc.dictionary(
  anyText.filter((key) => !reserved.includes(key)),
  anyText,
  { maxKeys: 3, noNullPrototype: true },
);
const name = fc.stringMatching(/^[b-z][a-z-]{0,6}$/).filter((it) => it !== 'default');
const rest = { controller: name, id: anyText.filter((id) => id !== 'index' && id !== 'new') };
const withPairs = (params) => fc.tuple(fc.record(params), pairs).map(([own, more]) => ({ ...own, ...more }));

const roundTrips = {
  standard: [{ route: 'å b/:a/:b', defaults: { b: '0' } }, fc.record({ a: anyText, b: anyText })],
  wildcard: [{ route: ':a/*' }, withPairs({ a: anyText })],
  module: [
    { type: 'module' },
    withPairs({ module: fc.constantFrom('default', 'admin'), controller: name, action: name }),
  ],
  regex: [
    { type: 'regex', route: '(?s)n/(\\d+)-(.+)\\.html', map: { a: 1, b: 2 }, reverse: 'n/%d-%s.html' },
    fc.record({ a: fc.nat().map(String), b: anyText }),
  ],
  rest: [
    { type: 'rest' },
    fc.record({ ...rest, module: fc.constantFrom('default', 'admin'), action: fc.constantFrom('get', 'edit') }),
  ],
  'chain-leaf': [{ route: ':a', chains: { leaf: { route: 'x/:b/*' } } }, withPairs({ a: anyText, b: anyText })],
};

for (const [route, [config, params]] of Object.entries(roundTrips)) {
  test(`matching a URL that the ${route} route built gives its params back`, () =>
    withRouter({ routes: { [route.replace('-leaf', '')]: config } }, ({ match, url }) => {
      const comesBack = fc.asyncProperty(params, async (given) => {
        const built = url(route, given);
        assert.match(built, /^[\w%+./-]+$/);
        assert.deepEqual((await match(built))?.params, { ...given });
      });
      return fc.assert(comesBack, { seed: 3, numRuns: 400 });
    }));
}

const word = fc.constantFrom('a', 'A', 'b', 'ab', '1', 'å', 'a b', 'a+b', 'admin');
const joined = (piece, maxLength = 3) => fc.array(piece, { maxLength }).map((pieces) => pieces.join('/'));
const part = fc.oneof(
  { weight: 3, arbitrary: fc.record({ type: fc.constant('static'), route: joined(word) }) },
  {
    weight: 6,
    arbitrary: fc.record({
      route: joined(fc.oneof(word, fc.constantFrom(':x', ':y', ':z', '*'))),
      defaults: fc.constantFrom({}, { y: 'Y' }, { x: null, y: 'Y', z: 'Z' }),
      reqs: fc.constantFrom({}, { x: '\\d+' }, { y: '[ab]+' }),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constant('regex'),
      route: joined(
        fc.constantFrom('a', 'B', 'Å', 'ab?', 'a b', 'a\\+b', '(\\w+)', 'a|b', '^a', '(?-i)A', 'a(.*)', ''),
      ),
    }),
  },
  fc.constantFrom({ type: 'hostname', route: ':sub.site.test' }, { type: 'hostname', route: 'other.test' }),
  fc.constantFrom({ type: 'module' }, { type: 'rest', default: 'a,b' }),
);
const route = fc.oneof(
  part,
  part,
  fc.tuple(part, part).map(([parent, leaf]) => ({ ...parent, chains: { leaf } })),
);
const path = joined(
  fc.oneof(word.map(encodeURIComponent), fc.constantFrom('', 'a+b', 'a%2Fb', '%2Fa', '%C3%85', 'AB')),
  4,
);

/** With this before it, the index knows nothing of a route, and the router has to try it. */
const opaque = { match: () => ({ params: {}, consumed: 0 }) };

test('the indexed matcher agrees with trying each route in turn', async () => {
  let matched = 0;
  const agrees = fc.asyncProperty(
    fc.array(route, { minLength: 1, maxLength: 12 }),
    fc.nat(),
    fc.array(path, { minLength: 40, maxLength: 40 }),
    async (table, gone, paths) => {
      const resultsOf = (hide) =>
        withRouter({ routes: { opaque: { ...opaque, abstract: true } } }, async ({ router, match }) => {
          const named = table.map((config, at) => [`r${at}`, config]);
          for (const [name, config] of named) {
            router.add(name, hide ? { type: 'chain', chain: ['opaque'], chains: { it: config } } : config);
          }
          router.remove(router.names[gone % table.length]);
          const results = [];
          for (const it of paths) results.push(await match(`/${it}`));
          return results.map((result) => result && [result.name.split('-')[0], result.params]);
        });
      const indexed = await resultsOf(false);
      assert.deepEqual(indexed, await resultsOf(true));
      matched += indexed.filter(Boolean).length;
    },
  );
  await fc.assert(agrees, { seed: 3, numRuns: 200 });
  assert.ok(matched > 2000, `only ${matched} of the paths matched a route`);
});

test('no parameter value can make a built path point at another host', () => {
  const routes = {
    standard: { route: ':a/:b', defaults: { b: '' } },
    wildcard: { route: '*' },
    module: { type: 'module' },
    rest: { type: 'rest' },
    regex: { type: 'regex', route: '(.*)/(.*)', map: { 1: 'a', 2: 'b' }, reverse: '%s/%s' },
    slashed: { type: 'regex', route: '(.*)', map: { 1: 'a' }, reverse: '/%s' },
    chain: { route: ':a', chains: { leaf: { route: ':b' } } },
    custom: { match: () => undefined, assemble: ({ params }) => params.a },
    host: { type: 'hostname', route: 'www.site.test', chains: { leaf: { route: ':a/:b' } } },
  };
  const hostile = fc.string({
    unit: fc.constantFrom('/', '\\', '\t', '\n', '\r', ' ', '.', '@', ':', 'http:', 'https://', 'other.test', '\0'),
    maxLength: 4,
  });
  return withRouter({ routes }, ({ url, router }) => {
    const staysHere = fc.property(
      fc.constantFrom(...router.names),
      hostile,
      hostile,
      fc.boolean(),
      (name, a, b, encode) => {
        const built = url(name, { [a]: b, a, b, module: a, controller: b, id: a }, { encode });
        assert.equal(new URL(built, 'https://www.site.test/page').host, 'www.site.test', built);
      },
    );
    fc.assert(staysHere, { seed: 3, numRuns: 5000 });
  });
});

test("a host's variable can only ever fill one label", () =>
  withRouter({ routes: { club: { type: 'hostname', route: 'harbour.:tld' } } }, ({ url }) => {
    const hostile = fc.string({ unit: fc.constantFrom(...'.。/\\@:#?%a', '%2e'), maxLength: 4 });
    const oneLabel = fc.property(hostile, fc.boolean(), (tld, encode) => {
      if (tld === '' || /[.。]/.test(tld))
        assert.throws(() => url('club', { tld }, { encode }), { code: 'ROUTE_PARAM_INVALID' });
      else
        assert.match(
          URL.parse(url('club', { tld }, { encode }))?.href ?? 'http://harbour.unusable/',
          /^http:\/\/harbour\.[^./@:]+\/$/,
        );
    });
    fc.assert(oneLabel, { seed: 3, numRuns: 1000 });
  }));
