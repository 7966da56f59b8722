import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { load } from 'cheerio';
import { project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

const controller = `import { readFileSync } from 'node:fs';
import { Controller } from 'forecourt';
const pages = JSON.parse(readFileSync('pages.json', 'utf8'));
export default class extends Controller {
  actionMissing() {
    const page = pages[this.request.path.slice(3)] ?? '';
    const { status = 200, type = 'text/html', location, body = '' } = typeof page === 'string' ? { body: page } : page;
    this.response.status = status;
    this.response.setHeader('Content-Type', type + '; charset=utf-8');
    if (location) this.response.setHeader('Location', location);
    this.response.body = body.replace('HOST', this.exchange.ctx.host).replace('COOKIE', this.exchange.ctx.get('Cookie'));
  }
}`;

/** Serves each of `pages`, which are [PHP's, Forecourt's], at /p/NAME. A function gets the number of the request. */
async function site(t, pages, files = {}) {
  const requests = [];
  const server = createServer((req, res) => {
    const count = requests.filter(({ url }) => url === req.url).length;
    requests.push(req);
    const given = pages[req.url.split('?')[0].slice(3)]?.[0] ?? '';
    const page = typeof given === 'function' ? given(count, req) : given;
    if (page === undefined) return;
    const { status = 200, type = 'text/html', body, ...headers } = typeof page === 'string' ? { body: page } : page;
    res.writeHead(status, { 'content-type': type, ...headers }).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => server.close().closeAllConnections();
  t.after(stop);
  const folder = dirname(
    project(t, {
      'application/configs/application.ini': `[production]\nresources.legacy.url = "http://127.0.0.1:${server.address().port}"\n[development : production]\n`,
      'application/controllers/PController.js': controller,
      'pages.json': JSON.stringify(Object.fromEntries(Object.entries(pages).map(([name, [, ours]]) => [name, ours]))),
      ...files,
    }),
  );
  const run = (...args) => forecourtIn(folder)('legacy', 'compare', ...args);
  async function json(...args) {
    const { code, out, err } = await run('--json', ...args);
    const report = JSON.parse(Buffer.from(out, 'latin1').toString());
    const byName = Object.fromEntries(report.pages?.map((page) => [page.url.replace('/p/', ''), page]) ?? []);
    return { exitCode: code, err, ...report, byName };
  }
  return { run, json, requests, folder, stop, urls: Object.keys(pages).map((name) => `/p/${name}`) };
}

const asJson = (body) => ({ type: 'application/json', body: typeof body === 'string' ? body : JSON.stringify(body) });
const list = (...items) => `<ul>${items.map((item) => `<li>${item}</li>`).join('\n')}</ul>`;
const rows = Array.from({ length: 2000 }, (_, at) => `row ${at}`);
const brief = ({ differences }) => differences.map(({ place, php, forecourt }) => [place, php, forecourt]);

describe('legacy compare', { concurrency: 2 }, () => {
  test('other spellings of a page, and what changes in PHP, are equal', async (t) => {
    const latin1 = Buffer.from('<meta charset="iso-8859-1"><p>caf\xe9 \x80', 'latin1');
    const pages = {
      spelling: [`<P class='a  b' id=x>&eacute;<!-- c -->t&#233;<br/>`, '<p id="x" class="a b">été<br></p>'],
      blocks: ['<div>\n  <p> a\n b </p>\n</div>', '<div><p>a b</p></div>'],
      types: ['<link type="text/css"><script type="text/javascript"></script>', '<link><script></script>'],
      checked: ['<input checked="checked">', '<input checked>'],
      script: ['<script>\n  a();\n\n  b();\n</script>', '<script nonce="abc">a();\nb();</script>'],
      latin1: [{ body: gzipSync(latin1), 'content-encoding': 'gzip' }, '<meta charset="utf-8"><p>café €'],
      host: [(_, req) => `<a href="//${req.headers.host}/">x</a>`, '<a href="//HOST/">x</a>'],
      additions: [
        '<img src="/a.png"><form></form>',
        '<img src="/a.png?v=0123456789ab"><form><input type=hidden name=_form></form>',
      ],
      redirect: [
        (_, req) => ({ status: 302, location: `http://${req.headers.host}/a` }),
        { status: 302, location: '/a' },
      ],
      login: [
        { status: 302, location: '/login' },
        { status: 302, location: '/login?return=%2Fadmin' },
      ],
      json: [asJson('{"b":1.0,"a":"\\/"}'), asJson({ a: '/', b: 1 })],
      counter: [(n) => `<p id=n title="t${n}">Visit ${n} of many`, '<p id=n title="t77">Visit 77 of many'],
      clock: [(n) => `<p>12:00:0${n >> 1}`, '<p>12:00:07'],
      shuffled: [(n) => (n ? list('c', 'a', 'b') : list('a', 'b', 'c')), list('b', 'c', 'a')],
      member: [(n) => asJson({ took: n + 0.5, id: 1 }), asJson({ took: 9, id: 1 })],
    };
    const { json, urls, requests } = await site(t, pages);
    const { exitCode, byName, totals } = await json(...urls, '/contact');
    for (const name of Object.keys(pages)) assert.deepEqual([name, byName[name].differences], [name, []]);
    assert.deepEqual(totals, { equal: urls.length, different: 0, failed: 0, 'not-ported': 1, skipped: 0 });
    assert.equal(exitCode, 0);
    const ignored = (name) => byName[name].ignored.map(({ place, attribute }) => attribute ?? place);
    assert.deepEqual(['counter', 'shuffled', 'member', 'additions'].map(ignored), [
      ['title', '#n'],
      ['body > ul'],
      ['$.took'],
      ['src', 'body > form > input'],
    ]);
    assert.deepEqual(
      new Set(requests.map(({ method, url }) => `${method} ${url}`)),
      new Set(urls.map((it) => `GET ${it}`)),
    );
  });

  test('each difference is found once, and its place can be given to --ignore', async (t) => {
    const pages = {
      inserted: [list('a', 'b', 'c'), list('a', 'new', 'b', 'c')],
      long: [`<ol>${list('x', ...rows, 'z')}`, `<ol>${list('x', ...rows.toSpliced(9, 1).toSpliced(1900, 1), 'z')}`],
      inline: ['<nav><a>1</a> <a>2</a></nav>', '<nav><a>1</a> <b>x</b> <a>2</a></nav>'],
      space: ['<h2><b>a</b> <i>b</i></h2>', '<h2><b>a</b><i>b</i></h2>'],
      pre: ['<pre>a  b</pre>', '<pre>a b</pre>'],
      attribute: ['<p class=old>a', '<p class=new>a'],
      tag: ['<h3>a</h3>', '<h4>a</h4>'],
      narrow: [(n) => `<h5>Visit ${n} of many`, '<h5>Visit 7 of few'],
      shuffled: [(n) => `<menu>${n ? list('b', 'a') : list('a', 'b')}`, `<menu>${list('b', 'x')}`],
      json: [asJson('{"a b":[1,3],"id":9007199254740993}'), asJson('{"a b":[1,2,3],"id":9007199254740992}')],
    };
    const { json, urls } = await site(t, pages);
    const { exitCode, pages: results } = await json(...urls);
    assert.equal(exitCode, 1);
    assert.deepEqual(results.flatMap(brief), [
      ['body > ul > li:nth-of-type(2)', undefined, '<li>new</li>'],
      ['body > ol > ul > li:nth-of-type(11)', '<li>row 9</li>', undefined],
      ['body > ol > ul > li:nth-of-type(1903)', '<li>row 1901</li>', undefined],
      ['body > nav > b', undefined, '<b>x</b>'],
      ['body > h2', '(a space)', undefined],
      ['body > pre', 'a  b', 'a b'],
      ['body > p.old, body > p.new', 'class="old"', 'class="new"'],
      ['body > h3, body > h4', '<h3>a</h3>', '<h4>a</h4>'],
      ['body > h5', 'Visit 0 of many', 'Visit 7 of few'],
      ['body > menu > ul > li:nth-of-type(1), body > menu > ul > li:nth-of-type(2)', 'a', 'x'],
      ['$["a b"][1]', undefined, '2'],
      ['$.id', '9007199254740993', '9007199254740992'],
    ]);
    const again = await json(...urls, ...results.flatMap(brief).flatMap(([place]) => ['--ignore', place]));
    assert.deepEqual([again.pages.flatMap(brief), again.exitCode], [[], 0]);
  });

  test('a change in PHP hides nothing beside it, or between it and another', async (t) => {
    const script = (n, middle) => `<script>token = 'a${n}';\n${middle}\ntook = ${n};</script>`;
    const { json, urls } = await site(t, {
      between: [(n) => script(n, 'admin = false;'), script(9, 'admin = true;\nmore();')],
      beside: [(n) => `<p>Visits: ${n}`, '<p>Visits: 7 and an error'],
    });
    const { pages } = await json(...urls);
    assert.deepEqual(
      pages.map(({ result }) => result),
      ['different', 'different'],
    );
  });

  test('status, redirect, type and text differ, and a page that cannot be read fails', async (t) => {
    const { json, urls } = await site(t, {
      status: [{ status: 404, body: 'a' }, 'b'],
      redirect: [
        { status: 302, location: '/a' },
        { status: 302, location: '/b' },
      ],
      type: ['{}', asJson({})],
      text: [
        { type: 'text/plain', body: 'a\nb' },
        { type: 'text/plain', body: 'a\nc' },
      ],
      large: [{ body: gzipSync(Buffer.alloc(11e6)), 'content-encoding': 'gzip' }, ''],
      deep: ['<div>'.repeat(1100), ''],
      unstable: [(n) => ({ status: n ? 404 : 200 }), ''],
      silent: [() => undefined, ''],
    });
    const { pages, exitCode } = await json(...urls, '--origin', 'https://shop.test', '--timeout', '1500');
    assert.deepEqual(pages.flatMap(brief), [
      ['status', '404', '200'],
      ['redirect', 'https://shop.test/a', 'https://shop.test/b'],
      ['content type', 'text/html', 'application/json'],
      ['line 2', 'b', 'c'],
    ]);
    const codes = pages.slice(4).map(({ code }) => code);
    assert.deepEqual(codes, ['COMPARE_TOO_LARGE', 'COMPARE_UNREADABLE', 'COMPARE_UNSTABLE', 'COMPARE_TIMEOUT']);
    assert.equal(exitCode, 1);
  });

  test('a log and a crawl stay on the site, and skip what is excluded or may delete', async (t) => {
    const links = ['b#top', 'b', '/p/delete/1', '/p/Vote?x', '/contact', '//localhost/p/other', 'mailto:a@b.test'];
    const page = links.map((href) => `<a href="${href}">x</a>`).join('');
    const line = (request) => `127.0.0.1 - - [10/Oct/2026:13:55:36 +0000] "${request} HTTP/1.1" 200 5 "-" "a \\"b\\""`;
    const log = ['GET /p/a', 'GET /p/a', 'POST /p/post', 'GET http://localhost/p/proxy', 'GET /p/c?q=\\xc3\\xa9'].map(
      line,
    );
    const files = { 'access.log.gz': gzipSync([...log, 'noise'].join('\r\n')) };
    const { json, requests } = await site(t, { a: [page, page] }, files);
    const { pages, notes } = await json('--log', 'access.log.gz', '--crawl', '--exclude', '/p/vote');
    assert.deepEqual(
      pages.map(({ url, result }) => `${result} ${url}`),
      [
        'equal /p/a',
        'equal /p/c?q=%C3%A9',
        'equal /p/b',
        'skipped /p/delete/1',
        'skipped /p/Vote?x',
        'not-ported /contact',
      ],
    );
    assert.deepEqual([...new Set(requests.map(({ url }) => url))], ['/p/a', '/p/c?q=%C3%A9', '/p/b']);
    assert.match(notes.join('\n'), /not log entries: 1\. The first is line 6\.\n.*other hosts: 1/);
    const limited = await json('/p/a', '--crawl', '--limit', '1');
    assert.deepEqual([limited.pages.length, /Raise --limit/.test(limited.notes[0])], [1, true]);
  });

  test('a crawl also skips a word for deleting inside a name', async (t) => {
    const page = ['doLogout', 'userDelete/1', 'blog-outline'].map((href) => `<a href="${href}">x</a>`).join('');
    const { json, requests } = await site(t, { a: [page, page] });
    await json('/p/a', '--crawl');
    assert.deepEqual([...new Set(requests.map(({ url }) => url))], ['/p/a', '/p/blog-outline']);
  });

  test("a page's content stays text, and the cookie is sent and never shown", async (t) => {
    const php = (_, req) => `<p>\x1b[2J&lt;script>alert(1)&lt;/script> ${req.headers.cookie}`;
    const { run, folder } = await site(t, { a: [php, '<p>ours COOKIE'] });
    const { out, err } = await run('/p/a', '--cookie', 'SID=s3cr3t-value', '--report', 'out/report.html');
    const html = readFileSync(join(folder, 'out/report.html'), 'utf8');
    const shown = '\\u001b[2J<script>alert(1)</script> SID=[cookie]';
    const expected = `different   /p/a\n  body > p\n    - PHP        ${shown}\n    + Forecourt  ours SID=[cookie]\n\n1 different. 1 of 1 page differs.\n`;
    assert.equal(out, expected);
    assert.doesNotMatch(err + html, /s3cr3t/);
    const $ = load(html);
    assert.deepEqual([$('script').length, $('.old pre').text()], [0, shown]);
  });

  test('a mistake, a run that compares nothing and PHP being down are failures', async (t) => {
    const { json, requests, stop, folder } = await site(t, {});
    writeFileSync(join(folder, 'error.log'), 'PHP Warning: no such thing\n');
    for (const [args, exitCode, message] of [
      [['//localhost/p/a'], 2, /is not on http:\/\/127/],
      [['/p/a', '--ignore', 'p['], 2, /--ignore cannot use "p\["/],
      [['--log', 'error.log'], 1, /no line in the common or combined/],
    ]) {
      const result = await json(...args);
      assert.deepEqual([result.exitCode, message.test(result.error)], [exitCode, true], result.error);
    }
    const nothing = await json('--crawl');
    assert.deepEqual([nothing.exitCode, nothing.ok, nothing.byName['/'].result], [1, false, 'not-ported']);
    assert.equal(requests.length, 0);
    stop();
    assert.equal((await json('/p/a', '--env', 'development')).code, 'LEGACY_UNAVAILABLE');
  });
});

test('huge malformed pages and log lines do not stall a run', async (t) => {
  const quotes = asJson('\\"'.repeat(500_000));
  const pages = { deep: ['<div>'.repeat(500_000), '<p>'], quotes: [quotes, asJson('[]')], fine: ['a', 'a'] };
  const line = (target) => `192.0.2.1 - - [10/Oct/2026:13:55:36 +0000] "GET ${target} HTTP/1.1" 200 1\n`;
  const log = line(`/left-out${' '.repeat(60_000)}x`).repeat(100) + line('/p/fine');
  const { json } = await site(t, pages, { 'access.log': log });
  const { byName } = await json('/p/deep', '/p/quotes', '--log', 'access.log', '--exclude', '/left-out*');
  assert.match(JSON.stringify(byName.deep), /nested over 1000 levels/);
  assert.ok(byName.quotes.differences.length > 0);
  assert.deepEqual(byName.fine.differences, []);
});
