import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { bootAction, bootKernel, coded, plugin, serve, until } from '../../support/app.js';

const answering = (t, dispatch) => bootKernel(t, [plugin('site', { dispatch })]);

test('segments are sent in order, as HTML', async (t) => {
  const app = await answering(t, ({ response }) => {
    response.write('b');
    response.write('old', 'foot');
    response.prepend('a', 'head');
    response.write('c');
    response.append('d', 'foot');
    response.setHeader('X-Segments', [...response.segments.keys()].join());
  });
  const { body, headers } = await app.get('/');
  assert.deepEqual([body, headers['x-segments']], ['abcd', 'head,default,foot']);
  assert.equal(headers['content-type'], 'text/html; charset=utf-8');
});

test('cookies carry any text both ways, with safe defaults', async (t) => {
  const app = await answering(t, ({ request, response }) => {
    response.setCookie('note', 'å; b=\r\n');
    response.setCookie('theme', 'dark', { httpOnly: false, sameSite: 'strict' });
    response.setCookie('old', null);
    response.write(JSON.stringify(['note', 'bad', 'none'].map((name) => request.getCookie(name))));
  });
  const cookies = (await app.get('/')).headers['set-cookie'];
  assert.deepEqual(cookies.slice(0, 2), [
    'note=%C3%A5%3B%20b%3D%0D%0A; path=/; samesite=lax; httponly',
    'theme=dark; path=/; samesite=strict',
  ]);
  assert.match(cookies[2], /^old=; .*expires=Thu, 01 Jan 1970/);
  const { body } = await app.get('/', { cookie: `${cookies[0].split(';')[0]}; bad=100%` });
  assert.deepEqual(JSON.parse(body), ['å; b=\r\n', '100%', null]);
});

const bodies = {
  text: () => 'whole',
  'a Buffer': () => Buffer.from('whole'),
  'part of a Uint8Array': () => new TextEncoder().encode('a whole b').subarray(2, 7),
  'a stream': () => Readable.from(['wh', 'ole']),
};

for (const [kind, make] of Object.entries(bodies)) {
  test(`${kind} as the body is the whole answer`, async (t) => {
    const footer = plugin('footer', { postDispatch: ({ response }) => response.append('footer', 'foot') });
    const options = { layouts: { layout: '<{{ content }}>' }, views: { 'index/index': 'page' }, plugins: [footer] };
    const app = await bootAction(
      t,
      function () {
        this.response.body = make();
      },
      options,
    );
    const { status, body } = await app.get('/');
    assert.deepEqual([status, body], [200, 'whole']);
  });
}

test('HEAD has the length but not the body, and 204 has neither', async (t) => {
  const app = await answering(t, ({ request, response }) => {
    response.status = Number(request.getParam('status'));
    response.write('four');
  });
  const head = await app.inject({ method: 'HEAD', url: '/?status=200' });
  assert.deepEqual([head.body, head.headers['content-length']], ['', '4']);
  const empty = await app.get('/?status=204');
  assert.deepEqual([empty.status, empty.body, empty.headers['content-length']], [204, '', undefined]);
});

for (const [mistake, make] of Object.entries({
  status: ({ response }) => (response.status = 42),
  body: ({ response }) => (response.body = { a: 1 }),
  'redirect status': ({ response }) => response.redirect('/', { status: 200 }),
})) {
  test(`a wrong ${mistake} is a clear error`, async (t) => {
    const app = await answering(t, make);
    assert.equal((await app.get('/')).status, 500);
    coded('RESPONSE_INVALID')(app.errors[0]);
  });
}

test('an unhandled error is a 500 with none of the page, but with its cookies', async (t) => {
  const app = await answering(t, ({ response }) => {
    response.write('secret');
    response.setHeader('Content-Disposition', 'attachment');
    response.setHeader('Cache-Control', 'max-age=999');
    response.setCookie('id', '1');
    throw new Error('secret');
  });
  const { status, body, headers } = await app.get('/');
  assert.deepEqual(
    [status, body, headers['content-type']],
    [500, 'Internal Server Error', 'text/plain; charset=utf-8'],
  );
  assert.deepEqual(
    [headers['content-disposition'], headers['cache-control'], headers['set-cookie'].length],
    [undefined, undefined, 1],
  );
});

const failingStreams = {
  'has failed already': () => new PassThrough().destroy(new Error('broken')),
  'is a missing file': () => createReadStream(new URL('./no-such-file', import.meta.url)),
  'holds objects': () => Readable.from([{ a: 1 }]),
  'fails on its first read': () =>
    Readable.from(
      (async function* () {
        yield await Promise.reject(new Error('broken'));
      })(),
    ),
};

for (const [fault, make] of Object.entries(failingStreams)) {
  test(`a stream that ${fault} is a 500, reported once, and harmless on HEAD`, async (t) => {
    const app = await answering(t, ({ response }) => (response.body = make()));
    assert.equal((await app.get('/')).status, 500);
    assert.equal(app.errors.length, 1);
    assert.equal((await app.inject({ method: 'HEAD', url: '/' })).body, '');
  });
}

test('a stream that fails halfway breaks the connection, and the server goes on', async (t) => {
  const stream = new PassThrough();
  stream.write('half');
  const app = await answering(t, ({ request, response }) => (response.body = request.path === '/' ? stream : 'alive'));
  const origin = await serve(t, app);
  const answer = await fetch(origin);
  stream.destroy(new Error('broken'));
  await assert.rejects(answer.text());
  assert.deepEqual(app.errors.map(String), ['Error: broken']);
  assert.equal(await (await fetch(`${origin}/again`)).text(), 'alive');
});

test('a stream that is never sent is destroyed', async (t) => {
  const stream = new PassThrough();
  const app = await answering(t, ({ response }) => {
    response.body = stream;
    response.redirect('/');
  });
  assert.equal((await app.get('/')).status, 302);
  await until(() => stream.destroyed);
});

test("an answer given through Koa's ctx stands", async (t) => {
  const byKoa = await answering(t, ({ ctx }) => Object.assign(ctx, { status: 201, body: { a: 1 } }));
  const { status, body } = await byKoa.get('/');
  assert.deepEqual([status, body], [201, '{"a":1}']);
  const byNode = await answering(t, ({ ctx }) => {
    ctx.respond = false;
    setImmediate(() => ctx.res.writeHead(202).end('raw'));
  });
  assert.equal((await byNode.get('/')).body, 'raw');
});

test('an error after the headers have left breaks the connection', async (t) => {
  const app = await answering(t, ({ ctx }) => {
    ctx.flushHeaders();
    throw new Error('late');
  });
  await assert.rejects(app.get('/'));
  assert.equal(app.errors.length, 1);
});

test('a redirect leaves this host only with `external`', async (t) => {
  let target;
  const app = await answering(t, ({ response }) => response.redirect(...target));
  const locationFor = async (...args) => {
    target = args;
    return (await app.get('/', { host: 'site.test' })).headers.location;
  };
  assert.equal(await locationFor('wishes?q=å b'), '/wishes?q=%C3%A5%20b');
  assert.equal(await locationFor('/a%20b#top'), '/a%20b#top');
  assert.equal(await locationFor('https://SITE.test/a'), 'https://site.test/a');
  assert.equal(await locationFor('https://other.test/', { external: true }), 'https://other.test/');
  for (const url of [
    '//other.test',
    'https://site.test@other.test',
    'https:other.test',
    'javascript:alert(1)',
    'http://',
  ]) {
    assert.equal(await locationFor(url), undefined);
    coded('REDIRECT_EXTERNAL', 'external: true')(app.errors.pop());
  }

  const piece = fc.constantFrom(
    '/',
    '\\',
    '\t',
    '\n',
    ' ',
    ':',
    '@',
    '.',
    '#',
    '?',
    'http',
    'https:',
    'other.test',
    'site.test',
    '\ud800',
  );
  const staysHere = fc.asyncProperty(fc.array(piece, { maxLength: 6 }), async (pieces) => {
    const location = await locationFor(pieces.join(''));
    if (location === undefined) coded('REDIRECT_EXTERNAL')(app.errors.pop());
    else assert.equal(new URL(location, 'https://site.test/page').hostname, 'site.test');
  });
  await fc.assert(staysHere, { seed: 2, numRuns: 400 });
});

test('an event stream is recognised by a type that was only passed to writeHead', async (t) => {
  const seen = [];
  const app = await answering(t, ({ ctx, response }) => {
    ctx.respond = false;
    seen.push(response.isEventStream);
    ctx.res.writeHead(200, { 'Content-Type': 'text/event-stream' });
    seen.push(response.getHeader('Content-Type'), response.isEventStream);
    ctx.res.end();
  });
  await app.get('/');
  assert.deepEqual(seen, [false, undefined, true]);
});

test('any number of plugins can wait for the close with one listener', async (t) => {
  let [added, waiting] = [0, []];
  const app = await answering(t, (exchange) => {
    const before = exchange.ctx.res.listenerCount('close');
    waiting = Array.from({ length: 20 }, () => exchange.closed());
    added = exchange.ctx.res.listenerCount('close') - before;
    exchange.response.body = 'done';
  });
  await app.get('/');
  assert.deepEqual([added, (await Promise.all(waiting)).length], [1, 20]);
});
