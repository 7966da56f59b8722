import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { bootAction, serve } from '../../support/app.js';
import { ask } from '../../support/wire.js';

async function site(t, action, resources = {}, options = {}) {
  const all = { etag: true, session: { store: 'memory' }, ...resources };
  return serve(t, await bootAction(t, action, { resources: all, ...options }));
}

function say() {
  this.response.body = this.getParam('say') ?? 'hello';
}

test('a page has no ETag until the config turns the plugin on', async (t) => {
  assert.equal((await (await bootAction(t, say)).get('/')).headers.etag, undefined);
});

test('If-None-Match is a list, compared weakly', async (t) => {
  const url = await site(t, say);
  const { etag } = (await ask(url)).headers;
  assert.match(etag, /^W\/"[\w-]+"$/);
  for (const method of ['GET', 'HEAD']) {
    for (const sent of [etag, etag.slice(2), `"a,b", ${etag} , "c"`, '*']) {
      const { status, headers, text } = await ask(url, { 'if-none-match': sent }, method);
      assert.deepEqual([status, headers.etag, headers['content-type'], text], [304, etag, undefined, ''], sent);
    }
  }
  for (const sent of ['"other"', etag.slice(0, -1), ','])
    assert.equal((await ask(url, { 'if-none-match': sent })).text, 'hello');
  assert.equal((await ask(`${url}?say=changed`, { 'if-none-match': etag })).text, 'changed');
  // The development server adds a script to the page.
  assert.notEqual((await ask(await site(t, say, {}, { env: 'development' }))).headers.etag, etag);
});

test('the tag follows JSON, bytes and bodies that are set through Koa', async (t) => {
  const bodies = {
    json: (it, word) => it.json({ word }),
    bytes: (it, word) => (it.response.body = Buffer.from(word)),
    koaText: (it, word) => (it.exchange.ctx.body = word),
    koaJson: (it, word) => (it.exchange.ctx.body = { word }),
  };
  const url = await site(t, function () {
    bodies[this.getParam('kind')](this, this.getParam('word'));
  });
  for (const kind of Object.keys(bodies)) {
    const headers = { 'if-none-match': (await ask(`${url}?kind=${kind}&word=one`)).headers.etag };
    assert.equal((await ask(`${url}?kind=${kind}&word=one`, headers)).status, 304, kind);
    assert.match((await ask(`${url}?kind=${kind}&word=two`, headers)).text, /two/, kind);
  }
});

test('other methods and statuses, streams, long bodies and no-store get no tag and no 304', async (t) => {
  const kinds = {
    created: ({ response }) => (response.status = 201),
    stream: ({ response }) => (response.body = Readable.from(['hello'])),
    long: ({ response }) => (response.body = Buffer.alloc(4 * 2 ** 20 + 1)),
    secret: ({ response }) => response.setHeader('Cache-Control', 'private, no-store'),
    failed: () => assert.fail('boom'),
    post: () => {},
  };
  const url = await site(t, function () {
    this.response.body = 'hello';
    kinds[this.getParam('kind')](this);
  });
  for (const kind of Object.keys(kinds)) {
    const method = kind === 'post' ? 'POST' : 'GET';
    const { status, headers } = await ask(`${url}?kind=${kind}`, { 'if-none-match': '*' }, method);
    assert.deepEqual([status, headers.etag], [{ created: 201, failed: 500 }[kind] ?? 200, undefined], kind);
  }
});

test("an action's own tag is kept, and a 304 keeps cookies and caching headers", async (t) => {
  const streams = [];
  const action = function () {
    this.response.setHeader('ETag', '"v1"');
    this.response.setHeader('Content-Type', 'text/plain');
    this.response.setHeader('Cache-Control', 'max-age=5');
    this.response.setHeader('Vary', 'Cookie');
    this.response.setCookie('seen', 'yes');
    streams.push((this.response.body = Readable.from(['hello'])));
  };
  const url = await site(t, action, { compression: true });
  for (const [encoding, tag] of Object.entries({ identity: '"v1"', br: 'W/"v1"' })) {
    const first = await ask(url, { 'accept-encoding': encoding });
    const second = await ask(url, { 'accept-encoding': encoding, 'if-none-match': tag });
    assert.deepEqual([first.headers.etag, first.text, second.status, second.encoding], [tag, 'hello', 304, undefined]);
    for (const name of ['etag', 'cache-control', 'vary', 'set-cookie'])
      assert.deepEqual(second.headers[name], first.headers[name] ?? 'missing', name);
  }
  assert.ok(streams.every(({ destroyed }) => destroyed));
});

test('a nonce does not change the tag and is not in the 304, but a new policy does change it', async (t) => {
  const views = { 'index/index': '<script nonce="{% csp_nonce %}"></script>' };
  const siteWith = (securityHeaders) => site(t, () => ({}), { securityHeaders }, { views });
  for (const reportOnly of [false, true]) {
    const name = `content-security-policy${reportOnly ? '-report-only' : ''}`;
    const url = await siteWith({ csp: true, reportOnly });
    const { headers, text } = await ask(url);
    assert.ok(headers[name].includes(`'nonce-${/nonce="(.+?)"/.exec(text)[1]}'`));
    assert.equal(headers['cache-control'], 'private, no-cache');
    const known = { 'if-none-match': headers.etag };
    const again = await ask(url, known);
    assert.deepEqual([again.status, again.headers[name]], [304, undefined]);
    assert.equal((await ask(await siteWith({ csp: { imgSrc: 'none' }, reportOnly }), known)).status, 200);
  }
});

test('a flash message is shown once to a visitor who has the page cached', async (t) => {
  const action = async function () {
    if (this.getParam('add')) await this.helpers.flashMessenger('Saved');
    this.json(this.getParam('add') ? 'added' : await this.helpers.flashMessenger.getMessages());
  };
  const url = await site(t, action);
  const empty = await ask(url);
  const cookie = (await ask(`${url}?add=1`)).headers['set-cookie'].map((it) => it.split(';')[0]).join('; ');
  const shown = await ask(url, { cookie, 'if-none-match': empty.headers.etag });
  const gone = await ask(url, { cookie, 'if-none-match': shown.headers.etag });
  assert.deepEqual([empty.text, shown.text, gone.text], ['[]', '["Saved"]', '[]']);
});
