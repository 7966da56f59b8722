import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { contexts, ForbiddenError, NotFoundError } from 'forecourt';
import { boot, bootAction, coded, controller, serve } from '../../support/app.js';

test('a returned Response is sent with its status, cookies and stream, and no layout', async (t) => {
  const action = function () {
    this.response.setCookie('own', '1');
    const cookies = ['a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT', 'b=2'].map((it) => ['set-cookie', it]);
    const body = Readable.toWeb(Readable.from([Buffer.from('one '), Buffer.from('two')]));
    return new Response(body, { status: 201, headers: [...cookies, ['content-type', 'text/html']] });
  };
  const app = await bootAction(t, action, { layouts: { layout: '[{{ content }}]' } });
  const { status, headers, body } = await app.get('/');
  assert.deepEqual([status, headers['content-type'], body], [201, 'text/html', 'one two']);
  assert.deepEqual(
    headers['set-cookie'].map((it) => it.split(';')[0]),
    ['own=1', 'a=1', 'b=2'],
  );
});

test('a Response may have no body', async (t) => {
  const results = [
    new Response(null, { status: 204 }),
    Response.redirect('http://harbour.test/a', 303),
    new Response(),
  ];
  const app = await bootAction(t, () => results.shift());
  for (const expected of [[204], [303, 'http://harbour.test/a'], [200]]) {
    const { status, headers, body } = await app.get('/');
    assert.deepEqual([status, headers.location, body], [expected[0], expected[1], '']);
  }
});

test('what fetch decompressed is not labelled as compressed', async (t) => {
  const upstream = createServer((_, res) => res.setHeader('content-encoding', 'gzip').end(gzipSync('tea '.repeat(99))));
  const origin = await serve(t, upstream);
  const { headers, body } = await (await bootAction(t, () => fetch(origin))).get('/');
  assert.deepEqual([headers['content-encoding'], body], [undefined, 'tea '.repeat(99)]);
});

for (const hook of ['init', 'preDispatch']) {
  test(`a Response from ${hook} is sent in place of the action`, async (t) => {
    const index = controller({ [hook]: () => new Response('No', { status: 403 }), indexAction: assert.fail });
    const app = await boot(t, { controllers: { index } });
    const { status, body } = await app.get('/');
    assert.deepEqual([status, body, app.logged], [403, 'No', []]);
  });
}

test('the error for any other output says what was returned and what to write', async (t) => {
  const used = new Response('x');
  await used.text();
  let result;
  const app = await bootAction(t, () => result);
  for (const [value, ...parts] of [
    ['', 'indexAction returned a string', 'this.response.body = text'],
    [[1], 'returned an array', 'this.json(items)'],
    [new Map(), 'returned a Map', 'return { items }'],
    [Buffer.from('x'), 'returned a Buffer', 'download.content'],
    [Readable.from([]), 'returned a Readable', 'download.content'],
    [new Blob([]), 'returned a Blob', 'new Response'],
    [(async function* () {})(), 'an async iterator', 'eventStream'],
    [used, 'has been read already'],
  ]) {
    result = value;
    assert.equal((await app.get('/')).status, 500);
    coded('ACTION_RESULT', ...parts)(app.logged.pop().err);
  }
});

test('returning the stream that was made the body is no mistake', async (t) => {
  const app = await bootAction(t, function () {
    return (this.response.body = Readable.from(['sent']));
  });
  assert.equal((await app.get('/')).body, 'sent');
});

test('NotFoundError and ForbiddenError have pages and codes that fit', async (t) => {
  const index = controller(
    {
      indexAction() {
        throw this.getParam('own') ? new ForbiddenError('not the author') : new NotFoundError();
      },
    },
    { controller: [contexts('json')] },
  );
  const page = await (await boot(t, { controllers: { index } })).get('/?own=1');
  assert.equal(page.status, 403);
  assert.match(page.body, /You are not allowed to do this/);
  assert.doesNotMatch(page.body, /author/);

  const app = await boot(t, { controllers: { index }, resources: { errorHandler: { displayExceptions: true } } });
  assert.equal(JSON.parse((await app.get('/?format=json')).body).code, 'NOT_FOUND');
  assert.equal(JSON.parse((await app.get('/?format=json&own=1')).body).code, 'ACCESS_DENIED');
});

test("a redirect to a scheme that runs code is refused however it is spelt, and an app's scheme is sent", async (t) => {
  let url;
  const app = await bootAction(t, function () {
    this.redirect(url, { external: true });
  });
  const scripts = ['javascript:void(0)', 'JaVaScRiPt://x/%0a1', ' \x01javascript:1', 'java\tscr\nipt:1', 'vbscript:1'];
  for (url of [...scripts, 'data:text/html,x', 'blob:http://a.test/1', 'view-source:javascript:1']) {
    const { status, headers } = await app.get('/');
    assert.deepEqual([status, headers.location], [500, undefined], url);
    coded('REDIRECT_EXTERNAL', 'could run code')(app.logged.pop().err);
  }
  for (url of ['myapp://done', 'mailto:crew@harbour.test', '/javascript:1', 'database:1']) {
    assert.equal((await app.get('/')).headers.location, url);
  }
});
