import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runRouting } from './drivers/routing.js';
import { readCases } from './runner.js';

const noRoute = 'no route';

// The sensible result of each case of a kind, in the file's order: a URL, an error, or the action and other params.
const sensible = {
  'module-pair-sets-module': ['default/berths/list', 'default/tides/show id=2'],
  'module-empty-key': ['default/boats/index', 'default/boats/list'],
  'module-odd-repeated-key': ['default/boats/list tag=a', 'default/boats/list t=1,2'],
  'module-zero-name': ['default/0/index', 'default/boats/0 id=4'],
  'module-invalid-utf8': ['default/boats/find q=\uFFFD', 'default/boats/find q=caf\uFFFD'],
  'module-build-twice-encoded': ['/caf%C3%A9/menu', '/boats/show+all/p/2'],
  'requirement-alternation-leak': [noRoute, noRoute],
  'requirement-newline': [noRoute, noRoute],
  'requirement-hash': ['/x/show v=abc', '/x/show v=#fff'],
  'standard-literal-as-pattern': ['/x/a id=1', '/x/b'],
  'standard-empty-variable': [noRoute, noRoute],
  'empty-result': ['//', '//'],
  'target-from-query': ['// id=4', '// id=4'],
  'wildcard-sets-module': ['/search/run kind=sail per=20', '/search/run kind=row a=1 per=20'],
  'standard-build-number-default': ['/list', '/top'],
  'wildcard-build-list': ['/find/all/t/a/t/b', '/find/row/id/1'],
  'translated-default': ['/boote', '/boote'],
  'static-not-decoded': ['/pages/de', '/pages/sea', '/%C3%BCber-uns'],
  'static-numeric': [noRoute, noRoute],
  'regex-skipped-group': ['/boats/list sort=year page=1', '/boats/list sort=name page=1'],
  'regex-alternation-leak': [noRoute, noRoute],
  'regex-bytes': [noRoute, '/tags/oil'],
  'regex-broken': ['/rooms/show 1=4', noRoute],
  'regex-build-too-few': ['missing-param', 'missing-param'],
  'regex-build-reset': ['/archive/2012/01', '/archive/2012/02'],
  'regex-build-constant': ['/sitemap.xml', '/sitemap.xml'],
  'regex-build-target-leak': ['missing-param', 'missing-param'],
  'hostname-case': ['/clubs/home club=oban', '/clubs/home club=oban'],
  'hostname-build-port': ['http://oban.harbour.test:8080', 'http://wick.harbour.test:3000'],
  'chain-empty-parent': ['admin/berths/show id=4', 'admin/berths/show id=x'],
  'chain-regex-not-decoded': ['/docs/show path=a b', '/docs/show path=å'],
  'rest-override-any-action': ['METHOD_UNKNOWN', 'METHOD_UNKNOWN'],
  'rest-query-sets-module': ['default/berths/get id=7', 'default/tides/index'],
  'rest-edit-without-id': ['default/boats/get id=edit', 'api/boats/get id=edit'],
  'rest-build-unencoded-id': ['/boats/a+b', '/boats/x%2F..%2Fy%3Fz'],
  'base-url-prefix': ['default/marinas/list', 'default/marina-old/index'],
  'base-url-hostname-build': ['http://oban.harbour.test/marina/page/fees', 'http://www.harbour.test/marina/page/x'],
};

function inBrief({ url, error, params }) {
  if (!params) return url ?? error ?? noRoute;
  const { module = '', controller = '', action = '', ...others } = params;
  return [`${module}/${controller}/${action}`, ...Object.entries(others).map((pair) => pair.join('='))].join(' ');
}

const { cases, tables } = readCases(fileURLToPath(new URL('./cases', import.meta.url)), 'routing');
const quirks = cases.filter(({ quirk }) => quirk);
const kindOf = ({ id }) => id.replace(/-\w+$/, '');

for (const kind of new Set(quirks.map(kindOf))) {
  const ofKind = quirks.filter((it) => kindOf(it) === kind);
  test(ofKind[0].quirk, async () => {
    const results = await Promise.all(ofKind.map((it) => runRouting(it, tables)));
    assert.deepEqual(results.map(inBrief), sensible[kind]);
  });
}
