import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { ajax, authorize, contexts } from 'forecourt';
import * as z from 'zod';
import { boot, coded, controller, form, plugin } from '../../support/app.js';
import { bootIni } from '../../support/ini.js';

const xhr = { 'x-requested-with': 'XMLHttpRequest' };
const browser = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };
const layouts = { layout: '[{{ content }}]' };
const siteWide = plugin('siteWide', { routeStartup: ({ view }) => view.assign({ user: 'ada', title: 'Site' }) });
const inXml = (content, exception = '<exception/>') =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<response>${exception}${content}</response>\n`;

/** An app whose action at `/` has these annotations. */
function bootOffering(t, annotations, indexAction, { views, actions, ...options } = {}) {
  const index = controller({ indexAction, ...actions }, { indexAction: annotations });
  const scripts = { 'index/index': 'page {{ name }}', ...views };
  return boot(t, { controllers: { index }, views: scripts, layouts, plugins: [siteWide], ...options });
}

test('a context is chosen by format, by Accept, or by X-Requested-With, and Vary says so', async (t) => {
  const app = await bootOffering(t, [contexts('json', 'xml', 'ajax')], () => ({ name: 'Bo' }));
  const [page, json, xml] = ['[page Bo]', '{"name":"Bo"}', inXml('<return><name>Bo</name></return>')];
  const both = 'Accept, X-Requested-With';
  for (const [url, headers, body, type, vary] of [
    ['/', {}, page, 'text/html', both],
    ['/', browser, page, 'text/html', both],
    ['/', { accept: 'image/png' }, page, 'text/html', both],
    ['/?format=json', browser, json, 'application/json', undefined],
    ['/index/index/format/xml', browser, xml, 'application/xml', undefined],
    ['/?format=html', { accept: 'application/json' }, page, 'text/html', 'X-Requested-With'],
    ['/', { accept: 'application/json, text/plain, */*' }, json, 'application/json', both],
    ['/', { accept: 'application/json;q=0.5, text/xml' }, xml, 'application/xml', both],
    ['/', { ...xhr, accept: '*/*' }, json, 'application/json', both],
    ['/', { ...xhr, accept: 'text/html, */*; q=0.01' }, 'page Bo', 'text/html', both],
    ['/?format=html', xhr, 'page Bo', 'text/html', 'X-Requested-With'],
  ]) {
    const answer = await app.get(url, headers);
    const got = [answer.body, answer.headers['content-type'], answer.headers.vary];
    assert.deepEqual(got, [body, `${type}; charset=utf-8`, vary], `${url} ${JSON.stringify(headers)}`);
  }
  const unknown = await app.get('/?format=pdf');
  assert.deepEqual([unknown.status, unknown.body.includes('html, json, xml, ajax')], [406, true]);
  assert.equal((await app.get('/?format[]=json')).status, 406);
  assert.equal((await app.inject(form('/', 'format=json'))).body, json);
  assert.equal((await app.inject(form('/', 'format=paperback'))).body, page);
});

test('with a default context there is no page', async (t) => {
  const app = await bootOffering(t, [contexts('xml', 'json', { default: 'json' })], () => ({ a: 1 }));
  for (const headers of [{}, { accept: 'text/html' }, browser, xhr])
    assert.equal((await app.get('/', headers)).body, '{"a":1}');
  assert.equal((await app.get('/?format=html')).status, 406);
});

test('nothing goes out without opting in, by a forward or an embedded action either', async (t) => {
  const app = await bootOffering(
    t,
    [contexts('json')],
    function () {
      this.forward({ action: 'private' });
    },
    {
      actions: { privateAction: () => ({ secret: 1 }), outerAction: () => ({}) },
      views: { 'index/private': 'private', 'index/outer': "{% action 'index' %}" },
    },
  );
  for (const url of ['/index/private?format=json', '/?format=json'])
    assert.equal((await app.get(url, { accept: 'application/json', ...xhr })).body, '[private]');
  assert.equal((await app.get('/index/outer?format=json')).body, '[]');
});

test("only the action's own variables go out, or those that it lists", async (t) => {
  const actions = {
    init() {
      this.view.assign('fromInit', 1);
    },
    postDispatch() {
      this.view.assign('afterwards', 1);
    },
  };
  async function action() {
    this.view.assign('assigned', Promise.resolve(2));
    this.view.variables.direct = 3;
    await this.render({ action: 'no-such-script' });
    return { title: 'Site' };
  }
  const bodyWith = async (offer) => {
    const app = await bootOffering(t, [offer], action, { actions, resources: { view: { globals: { site: 'x' } } } });
    return JSON.parse((await app.get('/?format=json')).body);
  };
  assert.deepEqual(await bodyWith(contexts('json')), { title: 'Site', assigned: 2, direct: 3 });
  assert.deepEqual(await bodyWith(contexts('json', { expose: ['direct', 'user', 'site'] })), {
    direct: 3,
    user: 'ada',
  });
  assert.deepEqual(await bodyWith(contexts('json', { expose: [] })), {});
});

test("a context's own script is escaped for its format, and has no layout", async (t) => {
  const name = '"A" \\ <b> & \'c\'\n\u0001';
  const views = {
    'index/index.json': `{% capture both %} {{ name }}{% endcapture %}{"a": "{{ name }}", "b": {{ name | json }},
      "c": "{{ both | strip }}", "d": {% partial 'index/row.json', it: name %}, "e": "{% partial 'index/row', it: '<' %}"}`,
    'index/row.json': '["{{ it }}"]',
    'index/row': '<i class="x">{{ it }}</i>',
    'index/index.rss': '{% assign a = 1 %}\n<?xml version="1.0"?><title>{{ name }}</title>',
    'index/index.csv': '{{ name }}',
    'index/index.ajax': '<li>{{ user }}</li>',
  };
  const defined = {
    rss: { type: 'application/rss+xml' },
    csv: { type: 'text/csv' },
    keys: { type: 'text/plain', serialize: (variables) => Object.keys(variables).join() },
  };
  const app = await bootOffering(t, [contexts('json', 'rss', 'csv', 'keys', 'ajax')], () => ({ name }), {
    views,
    resources: { contextSwitch: { contexts: defined, param: 'as' } },
  });
  const body = async (format) => (await app.get(`/?as=${format}`)).body;
  assert.deepEqual(JSON.parse(await body('json')), {
    a: name,
    b: name,
    c: name,
    d: [name],
    e: '<i class="x">&lt;</i>',
  });
  assert.equal(parseXml(await body('rss')).root.text, name.replace('\u0001', '\uFFFD'));
  assert.deepEqual([await body('csv'), await body('keys'), await body('ajax')], [name, 'name', '<li>ada</li>']);
  assert.equal((await app.get('/', { accept: 'text/csv' })).headers['content-type'], 'text/csv; charset=utf-8');

  const broken = await bootOffering(t, [contexts('json')], () => ({}), { views: { 'index/index.json': '[1,]' } });
  assert.equal((await broken.get('/?format=json')).status, 500);
  assert.match(broken.logged[0].msg, /index\/index\.json\.liquid did not give JSON/);
});

test("an action's own answer stands in any context", async (t) => {
  const app = await bootOffering(t, [contexts('xml')], function () {
    if (this.getParam('go')) this.redirect('/there');
    this.json(this.exchange.contextSwitch.current);
  });
  assert.equal((await app.get('/?format=xml')).body, '"xml"');
  assert.equal((await app.get('/?format=xml&go=1')).headers.location, '/there');
});

test('mistakes in @contexts stop the boot', async (t) => {
  await assert.rejects(
    bootOffering(t, [contexts('jsno')], () => {}),
    coded('CONTEXT_INVALID', 'indexAction', '"json"'),
  );
  for (const args of [
    ['json', { exposed: ['a'] }],
    ['json', { default: 'xml' }],
    [['json']],
    ['json', { expose: 'a' }],
  ])
    assert.throws(() => contexts(...args), coded('ANNOTATION_INVALID'));
});

function failing() {
  const how = this.getParam('how');
  this.view.assign('secret', 1);
  if (how === 'taken') this.exchange.ctx.throw(409, 'It is taken', { headers: { 'X-Why': 'taken' } });
  if (how === 'invalid') return this.helpers.validate.require(z.object({ age: z.string('Give an age') }));
  throw Object.assign(new TypeError('password=hunter2'), { code: 'E_DB' });
}

test('errors in the JSON context are problem documents', async (t) => {
  const app = await bootOffering(t, [contexts('json')], failing, { layouts: { layout: '{% broken %}' } });
  const problem = async (request) => {
    const { status, headers, body } = await app.inject({ ...request, headers: { ...request.headers, ...xhr } });
    assert.equal(headers['content-type'], 'application/problem+json');
    const { type, status: stated, ...rest } = JSON.parse(body);
    assert.deepEqual([type, stated], ['about:blank', status]);
    return rest;
  };
  assert.deepEqual(await problem({ url: '/' }), { title: 'Internal Server Error' });
  assert.deepEqual(await problem({ url: '/?how=taken' }), { title: 'Conflict', detail: 'It is taken' });
  assert.equal((await app.get('/?how=taken', xhr)).headers['x-why'], 'taken');
  assert.deepEqual((await problem({ url: '/?how=invalid' })).errors, { age: ['Give an age'] });
  assert.equal((await problem(form('/', 'a=%E9'))).code, 'BODY_MALFORMED');
  assert.equal(app.logged.length, 1);

  const guarded = await bootOffering(t, [contexts('json'), authorize()], failing);
  assert.equal(JSON.parse((await guarded.get('/?format=json')).body).status, 401);
  const shown = await bootOffering(t, [contexts('json')], failing, { env: 'development' });
  assert.match(JSON.parse((await shown.get('/?format=json')).body).trace, /TypeError: password/);
  const unhandled = await bootOffering(t, [contexts('json')], failing, {
    resources: { errorHandler: { enabled: false } },
  });
  assert.equal(JSON.parse((await unhandled.get('/?format=json&how=taken')).body).status, 409);
});

test("an application's error action sets a problem's status, or answers by itself", async (t) => {
  const error = controller({
    errorAction() {
      this.response.status = 418;
      if (this.getParam('own')) this.json('mine');
    },
  });
  const index = controller({ indexAction: failing }, { controller: [contexts('json')] });
  const app = await boot(t, { controllers: { index, error } });
  for (const url of ['/?format=json', '/index/missing?format=json'])
    assert.equal(JSON.parse((await app.get(url)).body).status, 418);
  assert.equal((await app.get('/?format=json&own=1')).body, '"mine"');
});

const shop = controller({
  indexAction() {
    this.view.assign('first', [1, { b: null }, []]);
    this.forward({ action: 'next' });
  },
  nextAction: () => ({
    when: new Date(0),
    big: 10n ** 20n,
    '1 <a>': true,
    map: new Map([['k', new Set('x')]]),
    skip() {},
  }),
  failAction: failing,
  cycleAction() {
    const loop = { list: [] };
    loop.list.push(loop);
    return { loop };
  },
});

test('the XML service answers for chosen modules and controllers, with no change to them', async (t) => {
  const parts = { controllers: { shop, other: shop }, views: { 'other/next': 'page' } };
  const options = { ...parts, modules: { api: parts }, layouts, plugins: [siteWide] };
  const app = await boot(t, { ...options, resources: { xmlService: { modules: 'API', controllers: ['Shop'] } } });
  const expected = inXml(
    '<return><first><item>1</item><item><b/></item><item/></first><when>1970-01-01T00:00:00.000Z</when>' +
      '<big>100000000000000000000</big><entry key="1 &lt;a&gt;">true</entry><map><k><item>x</item></k></map></return>',
  );
  for (const url of ['/shop', '/api/other?format=paperback'])
    assert.equal((await app.get(url, browser)).body, expected);
  assert.equal((await app.get('/other')).body, '[page]');

  const failure = (message, code, type) =>
    inXml('<return/>', `<exception><message>${message}</message><code>${code}</code><type>${type}</type></exception>`);
  for (const [url, status, body] of [
    ['/shop/fail', 500, failure('Internal Server Error', 500, 'Error')],
    ['/shop/cycle', 500, failure('Internal Server Error', 500, 'Error')],
    ['/shop/fail?how=taken', 409, failure('It is taken', 409, 'Error')],
    ['/api/nothing', 404, failure('Not Found', 404, 'Error')],
  ]) {
    const answer = await app.get(url);
    assert.deepEqual([answer.status, answer.body], [status, body]);
  }
  assert.match(app.logged[1].msg, /CONTEXT_VALUE: The variable loop\.list\[0\] leads back/);

  const whole = await boot(t, { ...options, env: 'development', resources: { xmlService: { all: true } } });
  assert.equal((await whole.get('/other/fail')).body, failure('password=hunter2', 'E_DB', 'TypeError'));
  for (const xmlService of [{ modules: 'apy' }, { controllers: 'api:shoe' }, { enabled: true, module: 'api' }])
    await assert.rejects(boot(t, { ...options, resources: { xmlService } }), coded('PLUGIN_OPTIONS'));
});

test("an action keeps its controller's list of variables, and can leave the XML service", async (t) => {
  class Page {
    total = 1;
    *[Symbol.iterator]() {
      yield 'private';
    }
  }
  const give = () => ({ page: new Page(), hash: 'private' });
  const annotations = {
    controller: [contexts('xml', { expose: ['page'] })],
    moreAction: [contexts('json')],
    outAction: [contexts()],
  };
  const index = controller({ moreAction: give, outAction: give }, annotations);
  const app = await boot(t, {
    controllers: { index },
    views: { 'index/out': 'page' },
    resources: { xmlService: { all: true } },
  });
  assert.equal((await app.get('/index/more?format=json')).body, '{"page":{"total":1}}');
  assert.equal((await app.get('/index/out')).body, 'page');
});

test('any data gives well-formed XML, in which text is what it was', async (t) => {
  let variables;
  const app = await bootOffering(t, [contexts('xml')], () => variables);
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'<>&"\r\n\t]:\0\x1b\ufffe', '\ud800'),
      fc.string({ unit: 'binary', maxLength: 1 }),
    ),
  });
  const anything = fc.anything({
    key: text,
    stringUnit: 'binary',
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  });
  const isWellFormed = fc.asyncProperty(text, anything, async (said, data) => {
    variables = { said, data };
    const [, returned] = parseXml((await app.get('/?format=xml')).body).root.children;
    assert.equal(returned.children[0].text, said.toWellFormed().replace(/[^\t\n\r -\ufffd]/g, '\uFFFD'));
  });
  await fc.assert(isWellFormed, { seed: 7, numRuns: 200 });
});

test('the AJAX guard keeps scripts to marked actions, and browsers from those that are only for scripts', async (t) => {
  const forwardingTo = (action) =>
    function () {
      this.forward({ action });
    };
  const index = controller(
    {
      plainAction() {},
      bothAction() {},
      onlyAction() {},
      onAction: forwardingTo('plain'),
      inAction: forwardingTo('only'),
    },
    { bothAction: [ajax()], onAction: [ajax()], onlyAction: [ajax({ only: true })] },
  );
  const views = { 'index/plain': "{% action 'only' %}", 'index/both': "{% action 'plain' %}", 'index/only': 'part' };
  const app = await bootIni(t, 'resources.ajaxGuard = on', {}, { controllers: { index }, views });
  const statuses = async (action) => [
    (await app.get(`/index/${action}`)).status,
    (await app.get(`/index/${action}`, xhr)).status,
  ];
  const expected = {
    plain: [200, 501],
    both: [200, 200],
    only: [400, 200],
    on: [200, 200],
    in: [400, 501],
    none: [404, 404],
  };
  for (const [action, pair] of Object.entries(expected)) assert.deepEqual(await statuses(action), pair, action);
  assert.deepEqual(
    app.logged.map(({ path }) => path),
    ['/index/plain', '/index/in'],
  );
  assert.match(app.logged[0].msg, /TestController\.plainAction.*@ajax\(\)/);
  assert.equal((await app.get('/index/only')).headers.vary, 'X-Requested-With');

  await assert.rejects(
    bootIni(t, 'resources.ajaxGuard = off', {}, { controllers: { index } }),
    coded('ANNOTATION_UNENFORCED'),
  );
  const unguarded = await bootOffering(t, [ajax()], () => {}, {
    actions: { plainAction() {} },
    views: { 'index/plain': '' },
  });
  assert.equal((await unguarded.get('/index/plain', xhr)).status, 200);
});
